/* Finds the loops that are runs of blocks; copies or adds blocks without disturbing the rest. */
#include "rtl/opt/duplicate.h"

#include "rtl/loops.h"

int span_instr_count(const Function *function, Span span)
{
    int count = 0;
    for (int b = span.first; b <= span.last; b++)
        count += function->blocks.at[b].instrs.count;
    return count;
}

bool span_calls(const Function *function, Span span, bool ignores_tame)
{
    for (int b = span.first; b <= span.last; b++)
        VEC_EACH (const Instr, instr, function->blocks.at[b].instrs) {
            if (instr->op != OP_CALL && instr->op != OP_TEXT_EFFECT)
                continue;
            const Symbol *callee =
                instr->op == OP_CALL ? value_info(function, instr->args[0])->symbol : NULL;
            if (!ignores_tame || !callee || !callee->is_tame)
                return true;
        }
    return false;
}

static bool has_other_cycle(const LoopNest *nest, Span span)
{
    for (int b = span.first + 1; b <= span.last; b++)
        VEC_EACH (const int, from, nest->cfg->predecessors[b])
            if (*from >= b)
                return true;
    return false;
}

static Spans find_spans(Arena *arena, const Cfg *all_edges, bool only_innermost)
{
    Arena *scratch = arena_new();
    const LoopNest *nest = loop_nest_new(scratch, all_edges->function);
    Spans spans = {0};
    for (int b = 1; b < all_edges->block_count; b++) {
        const Loop *loop = nest->of_block[b];
        if (!loop || loop->header != b || loop->first != b ||
            (only_innermost && !loop->is_innermost))
            continue;
        Span span = {b, VEC_LAST(all_edges->predecessors[b])};
        if (span.last >= loop->last && !(loop->is_innermost && has_other_cycle(nest, span)))
            VEC_PUSH(arena, spans, span);
    }
    arena_free(scratch);
    return spans;
}

Spans innermost_loop_spans(Arena *arena, const Cfg *all_edges)
{
    return find_spans(arena, all_edges, true);
}

Spans loop_spans(Arena *arena, const Cfg *all_edges)
{
    return find_spans(arena, all_edges, false);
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

bool span_is_entered_from_before(const Cfg *all_edges, Span span)
{
    const BlockList *entries = &all_edges->predecessors[span.first];
    return entries->at[0] == span.first - 1 && entries->at[1] >= span.first &&
           span_can_be_copied(all_edges, span);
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

static int add_inserted(Function *function, const Insertion *insertion)
{
    int added = function_add_block(function);
    Block *blocks = function->blocks.at;
    VEC_EACH (const Instr, instr, insertion->code.instrs) {
        Instr copy = *instr;
        copy.args = arena_copy(function->arena, instr->args, instr->arg_count * sizeof(Value));
        VEC_PUSH(function->arena, blocks[added].instrs, copy);
    }
    VEC_PUSH(function->arena, blocks[added].instrs,
             instr_make(function, OP_JUMP, NO_VALUE, NULL, 0,
                        block_end(&blocks[insertion->before - 1])->origin));
    VEC_PUSH(function->arena, blocks[added].successors, insertion->before);
    for (int b = insertion->from; b < insertion->before; b++)
        VEC_EACH (int, to, blocks[b].successors)
            *to = *to == insertion->before ? added : *to;
    return added;
}

Duplication insert_blocks(Arena *arena, const Function *function, Insertions insertions)
{
    if (!insertions.count)
        return (Duplication){0};
    Function *result = function_copy(arena, function);
    BlockList order = {0}, original_of = {0};
    for (int b = 0, next = 0; b < function->blocks.count; b++) {
        if (next < insertions.count && insertions.at[next].before == b) {
            VEC_PUSH(arena, order, add_inserted(result, &insertions.at[next++]));
            VEC_PUSH(arena, original_of, NO_BLOCK);
        }
        VEC_PUSH(arena, order, b);
        VEC_PUSH(arena, original_of, b);
    }
    function_reorder_blocks(result, order.at, order.count);
    return (Duplication){result, original_of.at, insertions.count};
}
