/*
 * Removes moves from a register to itself, and instructions whose results nothing needs. A load or
 * a division goes too if it is unused, though it might have trapped. Unreachable blocks are kept.
 */
#include "rtl/opt/cleanup.h"

#include <string.h>

/* With no walk, only self-moves go. *result is copied from `function` at the first removal. */
static void clean_block(Arena *arena, const Function *function, int b, LiveWalk *walk,
                        Function **result)
{
    const Block *old = &function->blocks.at[b];
    int removed = 0;
    for (int i = old->instrs.count - 1; i >= 0; i--) {
        const Instr *instr = &old->instrs.at[i];
        if (walk ? !live_walk_needs(walk, instr) : instr_is_self_move(instr)) {
            *result = *result ? *result : function_copy(arena, function);
            removed++;
            continue;
        }
        if (walk)
            live_walk_step(walk, instr);
        if (removed)
            (*result)->blocks.at[b].instrs.at[i + removed] = (*result)->blocks.at[b].instrs.at[i];
    }
    if (removed) {
        Block *new = &(*result)->blocks.at[b];
        new->instrs.count -= removed;
        memmove(new->instrs.at, new->instrs.at + removed, new->instrs.count * sizeof(Instr));
    }
}

static Function *clean(Arena *arena, const Function *function, const Liveness *liveness)
{
    Arena *scratch = arena_new();
    const Cfg *cfg = cfg_new(scratch, function, EDGES_ALL);
    LiveWalk *walk = liveness ? live_walk_new(scratch, function, liveness->sets) : NULL;
    Function *result = NULL;
    VEC_EACH (const int, block, cfg->preorder) {
        if (liveness)
            live_walk_start(walk, liveness->live_out[*block]);
        clean_block(arena, function, *block, walk, &result);
    }
    arena_free(scratch);
    return result;
}

Function *remove_self_moves(Arena *arena, const Function *function)
{
    return clean(arena, function, NULL);
}

Function *remove_dead_code(Arena *arena, const Function *function, const Liveness *liveness)
{
    return clean(arena, function, liveness);
}
