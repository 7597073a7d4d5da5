/*
 * Checks that instructions were only removed, and only harmless ones, by matching each block with
 * its original from the end.
 *
 * For dead code the witness names the live registers at the start of each block. They must include
 * all that the remaining code reads. The two functions then agree on every live register.
 */
#include "rtl/check/check.h"
#include "rtl/check/frame.h"
#include "rtl/live_walk.h"
#include "rtl/verify.h"

/* With no walk, only moves from a register to itself may be missing. */
static const char *check_block(Arena *arena, const Function *before, const Function *after, int b,
                               LiveWalk *walk)
{
    const Block *old = &before->blocks.at[b], *new = &after->blocks.at[b];
    int unmatched = new->instrs.count;
    for (int i = old->instrs.count - 1; i >= 0; i--) {
        const Instr *instr = &old->instrs.at[i];
        if (unmatched && instr_is_unchanged(instr, &new->instrs.at[unmatched - 1])) {
            unmatched--;
            if (walk)
                live_walk_step(walk, instr);
        } else if (walk ? live_walk_needs(walk, instr) : !instr_is_self_move(instr)) {
            return rtl_fault_at(arena, before, b, i, "it is needed, but is gone");
        }
    }
    return unmatched ? rtl_fault_at(arena, after, b, unmatched - 1, "it was added") : NULL;
}

const char *check_self_move_removal(Arena *arena, const Function *before, const Function *after)
{
    const char *fault = check_same_graph(arena, before, after);
    for (int b = 0; b < before->blocks.count && !fault; b++)
        fault = check_block(arena, before, after, b, NULL);
    return fault;
}

const char *check_dead_code_removal(Arena *arena, const Function *before, const Function *after,
                                    IntSets *sets, const IntSet *live_in)
{
    const char *fault = check_same_graph(arena, before, after);
    LiveWalk *walk = live_walk_new(arena, before, sets);
    for (int b = 0; b < before->blocks.count && !fault; b++) {
        IntSet live_out = INTSET_EMPTY;
        VEC_EACH (const int, to, before->blocks.at[b].successors)
            live_out = intset_union(sets, live_out, live_in[*to]);
        live_walk_start(walk, live_out);
        fault = check_block(arena, before, after, b, walk);
        if (!fault && !intset_is_subset(sets, live_walk_set(walk), live_in[b]))
            fault = arena_printf(arena, "block %d needs a register that is said to be dead", b);
    }
    return fault;
}
