/* Liveness as a backward fixed point over hash-consed sets, which nearby blocks mostly share. */
#include "rtl/liveness.h"

#include <string.h>

/* Need spreads along a chain of variables in a loop by one a sweep, so at last all reads count. */
enum { PATIENCE = 32 };

typedef struct {
    const Cfg *cfg;
    Liveness *liveness;
    LiveWalk *walk;
    bool *settled;
    LivenessKind kind;
} Solver;

static IntSet walk_block(LiveWalk *walk, const Block *block, IntSet live_out, bool all_reads_count)
{
    live_walk_start(walk, live_out);
    for (int i = block->instrs.count - 1; i >= 0; i--)
        if (all_reads_count || live_walk_needs(walk, &block->instrs.at[i]))
            live_walk_step(walk, &block->instrs.at[i]);
    return live_walk_set(walk);
}

/* Returns whether another is needed. */
static bool sweep(Solver *s)
{
    Liveness *liveness = s->liveness;
    bool again = false;
    for (int b = s->cfg->block_count - 1; b >= 0; b--) {
        if (s->settled[b])
            continue;
        s->settled[b] = true;
        IntSet in = walk_block(s->walk, &s->cfg->function->blocks.at[b], liveness->live_out[b],
                               s->kind == LIVE_IF_READ || !cfg_reaches(s->cfg, b));
        if (in == liveness->live_in[b])
            continue;
        liveness->live_in[b] = in;
        VEC_EACH (const int, from, s->cfg->predecessors[b]) {
            IntSet out = intset_union(liveness->sets, liveness->live_out[*from], in);
            if (out != liveness->live_out[*from]) {
                liveness->live_out[*from] = out;
                s->settled[*from] = false;
                again |= *from >= b;
            }
        }
    }
    return again;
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
    Solver solver = {cfg, liveness, walk, ARENA_ARRAY(scratch, bool, count), kind};
    for (int sweeps = 1; sweep(&solver); sweeps++)
        if (sweeps == PATIENCE && kind == LIVE_IF_NEEDED) {
            solver.kind = LIVE_IF_READ;
            memset(solver.settled, 0, count * sizeof(bool));
        }
    arena_free(scratch);
    return liveness;
}
