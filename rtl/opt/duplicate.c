/* Finds the loops that are runs of blocks, and copies runs of blocks without disturbing the rest.
 */
#include "rtl/opt/duplicate.h"

#include "rtl/loops.h"

static bool span_holds(Span span, int block)
{
    return span.first <= block && block <= span.last;
}

int span_instr_count(const Function *function, Span span)
{
    int count = 0;
    for (int b = span.first; b <= span.last; b++)
        count += function->blocks.at[b].instrs.count;
    return count;
}

static bool has_other_cycle(const LoopNest *nest, Span span)
{
    for (int b = span.first + 1; b <= span.last; b++)
        VEC_EACH (const int, from, nest->cfg->predecessors[b])
            if (*from >= b)
                return true;
    return false;
}

Spans innermost_loop_spans(Arena *arena, const Cfg *all_edges)
{
    Arena *scratch = arena_new();
    const LoopNest *nest = loop_nest_new(scratch, all_edges->function);
    Spans spans = {0};
    for (int b = 1; b < all_edges->block_count; b++) {
        const Loop *loop = nest->of_block[b];
        if (!loop || loop->header != b || loop->first != b || !loop->is_innermost)
            continue;
        Span span = {b, VEC_LAST(all_edges->predecessors[b])};
        if (span.last >= loop->last && !has_other_cycle(nest, span))
            VEC_PUSH(arena, spans, span);
    }
    arena_free(scratch);
    return spans;
}

bool span_can_be_copied(const Cfg *all_edges, Span span)
{
    const Block *blocks = all_edges->function->blocks.at;
    for (int b = span.first; b <= span.last; b++) {
        if (blocks[b].unique || blocks[b].label)
            return false;
        VEC_EACH (const int, from, all_edges->predecessors[b])
            if (!span_holds(span, *from) &&
                (b != span.first || block_end(&blocks[*from])->op == OP_SWITCH))
                return false;
    }
    return true;
}

typedef struct {
    BlockList original_of;
    int *kept_at, *copied_at; /* for each old block, its new number and that of its copy */
    const Copy **copy_of;     /* for each old block, the copy that it is part of, or NULL */
} Layout;

static Layout lay_out(Arena *arena, int count, Copies copies)
{
    Layout layout = {.kept_at = ARENA_ARRAY(arena, int, count),
                     .copied_at = ARENA_ARRAY(arena, int, count),
                     .copy_of = ARENA_ARRAY(arena, const Copy *, count)};
    for (int b = 0, next = 0; b <= count; b++) {
        if (next < copies.count && copies.at[next].before == b) {
            const Copy *copy = &copies.at[next++];
            for (int source = copy->span.first; source <= copy->span.last; source++) {
                layout.copy_of[source] = copy;
                layout.copied_at[source] = layout.original_of.count;
                VEC_PUSH(arena, layout.original_of, source);
            }
        }
        if (b < count) {
            layout.kept_at[b] = layout.original_of.count;
            VEC_PUSH(arena, layout.original_of, b);
        }
    }
    return layout;
}

/* Whether the edge of new block `block` that led to old block `to` now leads to its copy. */
static bool enters_copy(const Layout *layout, int block, int to)
{
    const Copy *copy = layout->copy_of[to];
    int from = layout->original_of.at[block];
    if (!copy)
        return false;
    if (to != copy->span.first)
        return span_holds(copy->span, from) && block == layout->copied_at[from];
    return copy->only_from == NO_BLOCK ? !span_holds(copy->span, from) : from == copy->only_from;
}

Duplication duplicate_spans(Arena *arena, const Function *function, Copies copies)
{
    if (!copies.count)
        return (Duplication){0};
    Layout layout = lay_out(arena, function->blocks.count, copies);
    Function repeated = *function;
    repeated.blocks.count = layout.original_of.count;
    repeated.blocks.at = g_new(Block, repeated.blocks.count);
    for (int b = 0; b < repeated.blocks.count; b++)
        repeated.blocks.at[b] = function->blocks.at[layout.original_of.at[b]];
    Function *result = function_copy(arena, &repeated);
    g_free(repeated.blocks.at);

    for (int b = 0; b < result->blocks.count; b++)
        VEC_EACH (int, to, result->blocks.at[b].successors)
            *to = enters_copy(&layout, b, *to) ? layout.copied_at[*to] : layout.kept_at[*to];
    return (Duplication){result, layout.original_of.at, copies.count};
}
