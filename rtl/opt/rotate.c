/*
 * Loop rotation: `while (c) b` becomes `if (c) do b while (c)`. The condition is copied to the end
 * of the loop, and the back edge goes to the copy.
 */
#include "rtl/opt/cost.h"
#include "rtl/opt/duplicate.h"

#include <stdlib.h>

/* The one way back is a plain jump. */
static bool has_plain_latch(const Cfg *cfg, Span loop)
{
    const BlockList *entries = &cfg->predecessors[loop.first];
    return loop.last > loop.first && entries->count >= 2 &&
           entries->at[entries->count - 2] < loop.first &&
           block_end(&cfg->function->blocks.at[loop.last])->op == OP_JUMP;
}

/*
 * The condition is the longest run of blocks that ends by branching out of the loop, and that
 * leads only to that one exit and to the block after it. A backend is served by the shortest.
 */
static int find_condition_end(const Function *function, Span loop, bool wants_longest)
{
    int end = NO_BLOCK, exit = NO_BLOCK, furthest = loop.first;
    bool can_leave = false;
    for (int b = loop.first; b < loop.last && (wants_longest || end == NO_BLOCK); b++) {
        const Block *block = &function->blocks.at[b];
        Op op = block_end(block)->op;
        bool leaves = false;
        if (op != OP_BRANCH && op != OP_JUMP)
            break;
        for (int i = 0; i < block->successors.count; i++) {
            int to = block->successors.at[i];
            if (to <= b || (to > loop.last && (op == OP_JUMP || (exit != NO_BLOCK && to != exit))))
                return end;
            if (to > loop.last) {
                exit = to;
                leaves = true;
                can_leave |= block_takes_edge(function, block, i);
            } else {
                furthest = MAX(furthest, to);
            }
        }
        if (leaves && can_leave && furthest == b + 1)
            end = b;
    }
    return end;
}

int rotation_condition_end(const Cfg *all_edges, Span loop, const PassOptions *options)
{
    const Function *function = all_edges->function;
    if (!options->rotate || !has_plain_latch(all_edges, loop))
        return NO_BLOCK;
    int end = find_condition_end(function, loop, options->consumer != FOR_BACKEND);
    if (end == NO_BLOCK)
        return NO_BLOCK;
    Span condition = {loop.first, end}, body = {end + 1, loop.last};
    return span_can_be_copied(all_edges, condition) &&
                   cost_rotation_pays(options, function, condition, body)
               ? end
               : NO_BLOCK;
}

static int by_place(const void *a, const void *b)
{
    return ((const Copy *)a)->before - ((const Copy *)b)->before;
}

Duplication rotate_loops(Arena *arena, const Function *function, const PassOptions *options)
{
    Arena *scratch = arena_new();
    const Cfg *cfg = cfg_new(scratch, function, EDGES_ALL);
    Spans loops = cost_rotates_outer_loops(options) ? loop_spans(scratch, cfg)
                                                    : innermost_loop_spans(scratch, cfg);
    Copies copies = {0};
    VEC_EACH (const Span, loop, loops) {
        int end = rotation_condition_end(cfg, *loop, options);
        if (end != NO_BLOCK)
            VEC_PUSH(scratch, copies, (Copy){{loop->first, end}, loop->last + 1, loop->last});
    }
    if (copies.count)
        qsort(copies.at, copies.count, sizeof(Copy), by_place);
    Duplication result = duplicate_spans(arena, function, copies);
    arena_free(scratch);
    return result;
}
