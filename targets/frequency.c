/*
 * Estimates how often blocks run. Each edge gets a weight from the shape of the code, and the flow
 * is then propagated through each loop, inner ones first, to learn how often it repeats (Wu and
 * Larus, 1994).
 */
#include "targets/steps.h"

static const float COLD = 0.001F, LEAVES_LOOP = 0.06F, MOST_TURNS = 64, LEAST = 1e-6F, MOST = 1e15F;
enum { SHORTEST_CHAIN = 3 };

typedef struct {
    const Function *function;
    const LoopNest *nest;
    bool *is_cold;
    int *tests_into;     /* how many branches lead to each block */
    int *rank;           /* in reverse postorder */
    float **probability; /* of each successor of each block */
    float *turns;        /* for a loop's header, and 1 for other blocks */
    float *frequency;
} Estimate;

static bool seldom_runs(const Function *function, const Instr *instr)
{
    const Symbol *callee =
        instr->op == OP_CALL ? value_info(function, instr->args[0])->symbol : NULL;
    return (instr->flags & INSTR_UNLIKELY) || instr->op == OP_TRAP ||
           (callee && callee->never_returns);
}

/* A block is cold if it leads only to cold ones. */
static void find_cold_blocks(Estimate *estimate)
{
    const BlockList *order = &estimate->nest->cfg->reverse_postorder;
    for (int i = order->count - 1; i >= 0; i--) {
        const Block *block = &estimate->function->blocks.at[order->at[i]];
        bool is_cold = block->successors.count > 0;
        VEC_EACH (const int, successor, block->successors)
            is_cold &= estimate->is_cold[*successor];
        VEC_EACH (const Instr, instr, block->instrs)
            is_cold |= seldom_runs(estimate->function, instr);
        estimate->is_cold[order->at[i]] = is_cold;
    }
}

/* Whether all that the block does is to set one side of the comparison to the other. */
static bool clamps(const Block *block, const Instr *test)
{
    const Instr *move = block->instrs.at;
    return block->instrs.count == 2 && move->op == OP_MOVE && instr_reads(test, move->dest) &&
           instr_reads(test, move->args[0]);
}

/* The odds that a branch is taken: things are seldom equal, null, negative or past their limit. */
static float odds_from_condition(const Function *function, const Block *block)
{
    Value condition = block_end(block)->args[0];
    const Instr *test = block->instrs.count > 1 ? block_end(block) - 1 : NULL;
    if (!test || test->dest != condition || OPS[test->op].signature != SIG_COMPARE)
        return value_type(function, condition)->kind == TYPE_POINTER ? 2 : 1;
    if (clamps(&function->blocks.at[block->successors.at[0]], test))
        return 0.25F;
    int64_t number;
    bool with_zero = value_as_integer(function, test->args[1], &number) && number == 0;
    if (test->op == OP_EQ || test->op == OP_NE)
        return with_zero ? 1 : test->op == OP_EQ ? 0.5F : 2;
    return !with_zero ? 1 : test->op == OP_LT || test->op == OP_LE ? 0.5F : 2;
}

/* Where an edge leads, past the block that may have been put on it. */
static int end_of_edge(const Function *function, int to)
{
    const Block *block = &function->blocks.at[to];
    return block->instrs.at[0].op == OP_JUMP ? block->successors.at[0] : to;
}

static void count_tests(Estimate *estimate)
{
    VEC_EACH (const Block, block, estimate->function->blocks)
        VEC_EACH (const int, to, block->successors)
            estimate->tests_into[end_of_edge(estimate->function, *to)] +=
                block_end(block)->op == OP_BRANCH;
}

/* Tests that all fail to one place share the odds of one, or nothing would run behind a long chain.
 */
static float odds_from_sharing(const Estimate *estimate, const Block *block)
{
    int taken = estimate->tests_into[end_of_edge(estimate->function, block->successors.at[0])];
    int other = estimate->tests_into[end_of_edge(estimate->function, block->successors.at[1])];
    return MAX(taken, other) < SHORTEST_CHAIN ? 1 : (float)(2 * other - 1) / (float)(2 * taken - 1);
}

static float edge_weight(const Estimate *estimate, int from, int to)
{
    const LoopNest *nest = estimate->nest;
    if (estimate->is_cold[to])
        return COLD;
    if (nest->of_block[from] && !loop_contains(nest, nest->of_block[from], to))
        return LEAVES_LOOP;
    const Block *block = &estimate->function->blocks.at[to];
    if (block->successors.count == 1 &&
        loop_depth(nest, block->successors.at[0]) > loop_depth(nest, from))
        return 3;
    VEC_EACH (const Instr, instr, block->instrs)
        if (instr->op == OP_CALL)
            return 0.5F;
    return 1;
}

static float *edge_probabilities(Arena *arena, const Estimate *estimate, int from)
{
    const Block *block = &estimate->function->blocks.at[from];
    float *weights = ARENA_ARRAY(arena, float, block->successors.count), total = 0;
    for (int i = 0; i < block->successors.count; i++)
        weights[i] =
            block->successors.count > 1 ? edge_weight(estimate, from, block->successors.at[i]) : 1;
    if (block_end(block)->op == OP_BRANCH && MIN(weights[0], weights[1]) > LEAVES_LOOP)
        weights[0] *=
            odds_from_condition(estimate->function, block) * odds_from_sharing(estimate, block);
    for (int i = 0; i < block->successors.count; i++)
        total += weights[i];
    for (int i = 0; i < block->successors.count; i++)
        weights[i] /= total;
    return weights;
}

/* Lets one run enter the first block, and returns how much of it comes back there. */
static float propagate(Estimate *estimate, const BlockList *blocks)
{
    float *frequency = estimate->frequency, returning = 0;
    VEC_EACH (const int, block, *blocks)
        frequency[*block] = block == blocks->at;
    VEC_EACH (const int, block, *blocks) {
        frequency[*block] = CLAMP(frequency[*block] * estimate->turns[*block], LEAST, MOST);
        const Block *source = &estimate->function->blocks.at[*block];
        for (int i = 0; i < source->successors.count; i++) {
            int to = source->successors.at[i];
            float flow = frequency[*block] * estimate->probability[*block][i];
            if (to == blocks->at[0])
                returning += flow;
            else if (estimate->rank[to] > estimate->rank[*block])
                frequency[to] += flow;
        }
    }
    return returning;
}

float *frequencies_estimate(Arena *arena, const Function *function, const LoopNest *nest)
{
    int count = function->blocks.count;
    Estimate estimate = {.function = function,
                         .nest = nest,
                         .is_cold = ARENA_ARRAY(arena, bool, count),
                         .tests_into = ARENA_ARRAY(arena, int, count),
                         .rank = ARENA_ARRAY(arena, int, count),
                         .probability = ARENA_ARRAY(arena, float *, count),
                         .turns = ARENA_ARRAY(arena, float, count),
                         .frequency = ARENA_ARRAY(arena, float, count)};
    find_cold_blocks(&estimate);
    count_tests(&estimate);
    const BlockList *order = &nest->cfg->reverse_postorder;
    BlockList *members = ARENA_ARRAY(arena, BlockList, count);
    VEC_EACH (const int, block, *order) {
        estimate.rank[*block] = (int)(block - order->at);
        estimate.turns[*block] = 1;
        estimate.probability[*block] = edge_probabilities(arena, &estimate, *block);
        for (const Loop *loop = nest->of_block[*block]; loop; loop = loop->parent)
            VEC_PUSH(arena, members[loop->header], *block);
    }
    VEC_EACH (Loop *, loop, nest->loops) {
        float leaving = 1 - propagate(&estimate, &members[(*loop)->header]);
        estimate.turns[(*loop)->header] = 1 / MAX(leaving, 1 / MOST_TURNS);
    }
    propagate(&estimate, order);
    return estimate.frequency;
}
