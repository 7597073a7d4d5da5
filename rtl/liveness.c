/* Liveness as a backward fixed point over hash-consed sets, which nearby blocks mostly share. */
#include "rtl/liveness.h"

static IntSet walk_block(LiveWalk *walk, const Block *block, IntSet live_out, bool all_reads_count)
{
    live_walk_start(walk, live_out);
    for (int i = block->instrs.count - 1; i >= 0; i--)
        if (all_reads_count || live_walk_needs(walk, &block->instrs.at[i]))
            live_walk_step(walk, &block->instrs.at[i]);
    return live_walk_set(walk);
}

Liveness *liveness_new(Arena *arena, const Function *function, LivenessKind kind)
{
    int count = function->blocks.count;
    IntSets *sets = intsets_new(arena);
    Liveness *liveness = ARENA_NEW(arena, Liveness);
    *liveness =
        (Liveness){sets, ARENA_ARRAY(arena, IntSet, count), ARENA_ARRAY(arena, IntSet, count)};

    Arena *scratch = arena_new();
    const Cfg *cfg = cfg_new(scratch, function, EDGES_ALL);
    LiveWalk *walk = live_walk_new(scratch, function, sets);
    bool *settled = ARENA_ARRAY(scratch, bool, count);
    for (bool again = true; again;) {
        again = false;
        for (int b = count - 1; b >= 0; b--) {
            if (settled[b])
                continue;
            settled[b] = true;
            IntSet in = walk_block(walk, &function->blocks.at[b], liveness->live_out[b],
                                   kind == LIVE_IF_READ || !cfg_reaches(cfg, b));
            if (in == liveness->live_in[b])
                continue;
            liveness->live_in[b] = in;
            VEC_EACH (const int, from, cfg->predecessors[b]) {
                IntSet out = intset_union(sets, liveness->live_out[*from], in);
                if (out != liveness->live_out[*from]) {
                    liveness->live_out[*from] = out;
                    settled[*from] = false;
                    again |= *from >= b;
                }
            }
        }
    }
    arena_free(scratch);
    return liveness;
}
