/*
 * Finds loops from the inside out, by walking back from the latches of each header. A union-find
 * forest collapses a finished loop into its header, so that each block is walked once.
 */
#include "rtl/loops.h"

typedef struct {
    Arena *arena;
    LoopNest *nest;
    int *collapsed_into;
    BlockList pending;
} Finder;

static int representative(const Finder *finder, int block)
{
    int *into = finder->collapsed_into;
    while (into[block] != block) {
        into[block] = into[into[block]];
        block = into[block];
    }
    return block;
}

static void absorb(Finder *finder, Loop *loop, int block)
{
    Loop *inner = finder->nest->of_block[block];
    if (inner) {
        inner->parent = loop;
        loop->is_innermost = false;
    } else {
        finder->nest->of_block[block] = loop;
    }
    loop->first = MIN(loop->first, inner ? inner->first : block);
    loop->last = MAX(loop->last, inner ? inner->last : block);
    finder->collapsed_into[block] = loop->header;
}

static void find_loop(Finder *finder, int header)
{
    LoopNest *nest = finder->nest;
    Loop found = {.header = header, .first = header, .last = header, .is_innermost = true};
    VEC_EACH (const int, from, nest->cfg->predecessors[header])
        if (dominates(nest->dominators, header, *from)) {
            VEC_PUSH(finder->arena, found.latches, *from);
            VEC_PUSH(finder->arena, finder->pending, *from);
        }
    if (!found.latches.count)
        return;

    Loop *loop = arena_copy(finder->arena, &found, sizeof found);
    VEC_PUSH(finder->arena, nest->loops, loop);
    nest->of_block[header] = loop;
    while (finder->pending.count) {
        int block = representative(finder, finder->pending.at[--finder->pending.count]);
        if (block == header)
            continue;
        absorb(finder, loop, block);
        VEC_EACH (const int, from, nest->cfg->predecessors[block])
            if (cfg_reaches(nest->cfg, *from))
                VEC_PUSH(finder->arena, finder->pending, *from);
    }
}

LoopNest *loop_nest_new(Arena *arena, const Function *function)
{
    const Cfg *cfg = cfg_new(arena, function, EDGES_TAKEN);
    LoopNest *nest = ARENA_NEW(arena, LoopNest);
    nest->cfg = cfg;
    nest->dominators = dominators_new(arena, cfg);
    nest->of_block = ARENA_ARRAY(arena, Loop *, cfg->block_count);

    Finder finder = {arena, nest, ARENA_ARRAY(arena, int, cfg->block_count), {0}};
    for (int b = 0; b < cfg->block_count; b++)
        finder.collapsed_into[b] = b;
    for (int i = cfg->preorder.count - 1; i >= 0; i--)
        find_loop(&finder, cfg->preorder.at[i]);
    for (int i = nest->loops.count - 1; i >= 0; i--) {
        Loop *loop = nest->loops.at[i];
        loop->depth = loop->parent ? loop->parent->depth + 1 : 1;
    }
    return nest;
}

bool loop_contains(const LoopNest *nest, const Loop *loop, int block)
{
    const Loop *around = nest->of_block[block];
    while (around && around->depth > loop->depth)
        around = around->parent;
    return around == loop;
}
