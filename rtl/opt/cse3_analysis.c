/*
 * The analysis of CSE3: Kildall's forward iteration over sets of equations, where paths meet by
 * intersection. Blocks are visited in their order, and each loop settles before what follows it.
 *
 * Forwarding makes the transfer function non-monotonic: a weaker state can give the same fact as
 * another equation. So a block's state is not narrowed from its last one. It is made afresh from
 * the forward edges, less the equations that a backward edge was ever found to lack. Those only
 * grow, which ends the iteration.
 */
#include "rtl/opt/cse3.h"

/* After this much work for each instruction, nothing is claimed where a backward edge arrives. */
enum { WORK_LIMIT = 40 };

typedef struct {
    IntSet at_exit;
    IntSet lost;
    IntSet seed; /* what first reached the block, if that was the entry or a backward edge */
    bool has_seed, is_stale;
} BlockState;

typedef struct {
    const Cfg *cfg;
    Equations *equations;
    Invariants *invariants;
    BlockState *blocks;
    int64_t work_left;
    bool gave_up;
} Analysis;

static int last_predecessor(const Cfg *cfg, int block)
{
    return cfg->predecessors[block].count ? VEC_LAST(cfg->predecessors[block]) : NO_BLOCK;
}

/* Returns false if nothing reaches the block yet. */
static bool meet(const Analysis *a, int block, IntSet *result)
{
    IntSets *sets = a->invariants->sets;
    bool reached = a->blocks[block].has_seed;
    IntSet state = a->blocks[block].seed;
    VEC_EACH (const int, from, a->cfg->predecessors[block])
        if (*from < block && a->invariants->reached[*from]) {
            IntSet arriving = a->blocks[*from].at_exit;
            state = reached ? intset_intersection(sets, state, arriving) : arriving;
            reached = true;
        }
    bool abandoned = a->gave_up && last_predecessor(a->cfg, block) >= block;
    *result = abandoned ? INTSET_EMPTY : intset_difference(sets, state, a->blocks[block].lost);
    return reached;
}

static void transfer(Analysis *a, int block, IntSet state)
{
    const Block *code = &a->cfg->function->blocks.at[block];
    bool is_first_visit = !a->invariants->reached[block];
    a->invariants->reached[block] = true;
    a->invariants->at_entry[block] = state;
    equations_assume(a->equations, state);
    VEC_EACH (const Instr, instr, code->instrs)
        equations_step(a->equations, instr);
    state = equations_state(a->equations);
    a->work_left -= code->instrs.count;

    if (is_first_visit || state != a->blocks[block].at_exit)
        VEC_EACH (const int, to, a->cfg->successors[block])
            a->blocks[*to].is_stale |= *to > block;
    a->blocks[block].at_exit = state;
    /* The backward edges must be compared with the new state, even if theirs do not change. */
    VEC_EACH (const int, from, a->cfg->predecessors[block])
        a->blocks[*from].is_stale |= *from > block;
}

static void follow_backward_edge(Analysis *a, IntSet state, int to)
{
    BlockState *target = &a->blocks[to];
    IntSets *sets = a->invariants->sets;
    if (!a->invariants->reached[to]) {
        target->seed = state;
        target->has_seed = target->is_stale = true;
        return;
    }
    IntSet lacking = intset_difference(sets, a->invariants->at_entry[to], state);
    target->lost = intset_union(sets, target->lost, lacking);
    target->is_stale |= lacking != INTSET_EMPTY;
}

static void visit(Analysis *a, int block)
{
    IntSet state;
    a->blocks[block].is_stale = false;
    if (!meet(a, block, &state))
        return;
    if (!a->invariants->reached[block] || state != a->invariants->at_entry[block])
        transfer(a, block, state);
    VEC_EACH (const int, to, a->cfg->successors[block])
        if (*to <= block)
            follow_backward_edge(a, a->blocks[block].at_exit, *to);
}

/* Goes back to a stale header only from its last latch, so that all its edges have had their say.
 */
static int next_block(Analysis *a, int block)
{
    if (--a->work_left < 0 && !a->gave_up) {
        a->gave_up = true;
        for (int b = 0; b < a->cfg->block_count; b++)
            a->blocks[b].is_stale = true;
        return 0;
    }
    int next = block + 1;
    VEC_EACH (const int, to, a->cfg->successors[block])
        if (*to < next && a->blocks[*to].is_stale && last_predecessor(a->cfg, *to) == block)
            next = *to;
    return next;
}

void cse3_analyze(Arena *arena, const Cfg *taken_edges, Equations *equations,
                  Invariants *invariants)
{
    int count = taken_edges->block_count;
    invariants->reached = ARENA_ARRAY(arena, bool, count);
    invariants->at_entry = ARENA_ARRAY(arena, IntSet, count);
    Analysis a = {.cfg = taken_edges,
                  .equations = equations,
                  .invariants = invariants,
                  .blocks = ARENA_ARRAY(arena, BlockState, count),
                  .work_left = (int64_t)WORK_LIMIT * function_instr_count(taken_edges->function)};
    a.blocks[0].has_seed = a.blocks[0].is_stale = true;
    for (int block = 0; block < count; block = next_block(&a, block))
        if (a.blocks[block].is_stale)
            visit(&a, block);
    invariants->catalog = equations_catalog(equations);
}
