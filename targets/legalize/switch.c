/*
 * Switches become binary trees of comparisons, whose leaves are single cases or dense runs of
 * them. A run stays a switch, on an index that a test before it has kept in range.
 */
#include "targets/builder.h"
#include "targets/legalize/legalize.h"

#include <stdlib.h>

enum { FEWEST_IN_TABLE = 5, SPARSEST_TABLE = 8, LONGEST_CHAIN = 3 };

/* Bounds are biased so that they sort as unsigned numbers. */
typedef struct {
    uint64_t low, high;
    int block;
} Case;

/* One case, or the cases of a table. */
typedef struct {
    const Case *first, *last;
} Cluster;

typedef struct {
    Builder *builder;
    Value selector;
    uint64_t bias;
    int otherwise;
} Switch;

static int compare_cases(const void *left, const void *right)
{
    const Case *a = left, *b = right;
    return (a->low > b->low) - (a->low < b->low);
}

static Value test(const Switch *context, Op op, uint64_t bound)
{
    return build_with_number(context->builder, op, context->selector,
                             (int64_t)(bound ^ context->bias));
}

static Value distance_from(const Switch *context, uint64_t low)
{
    Builder *builder = context->builder;
    bool is_long = type_size(value_type(builder->function, context->selector)) == 8;
    Value value =
        build_convert(builder, is_long ? builder->uint64 : builder->uint32, context->selector);
    return build_with_number(builder, OP_ADD, value, (int64_t)-(low ^ context->bias));
}

static void build_table(const Switch *context, Cluster cluster, Value index)
{
    Builder *builder = context->builder;
    Function *function = builder->function;
    VEC(Value) args = {0};
    VEC_PUSH(function->arena, args, build_convert(builder, builder->uint64, index));
    Block *block = &function->blocks.at[builder->block];
    VEC_PUSH(function->arena, block->successors, context->otherwise);
    for (const Case *item = cluster.first; item <= cluster.last; item++) {
        int64_t low = (int64_t)(item->low - cluster.first->low);
        int64_t high = (int64_t)(item->high - cluster.first->low);
        VEC_PUSH(function->arena, args, value_integer(function, builder->uint64, low));
        VEC_PUSH(function->arena, args, value_integer(function, builder->uint64, high));
        VEC_PUSH(function->arena, block->successors, item->block);
    }
    build_instr(builder, OP_SWITCH, NO_VALUE, args.at, args.count);
}

/* Goes to the cluster's cases, or else to `next`. */
static void build_leaf(const Switch *context, Cluster cluster, int next)
{
    Builder *builder = context->builder;
    uint64_t low = cluster.first->low, span = cluster.last->high - low;
    if (span == 0) {
        build_branch(builder, test(context, OP_EQ, low), cluster.first->block, next);
        return;
    }
    Value index = distance_from(context, low);
    Value is_inside = build_with_number(builder, OP_LE, index, (int64_t)span);
    if (cluster.first == cluster.last) {
        build_branch(builder, is_inside, cluster.first->block, next);
        return;
    }
    int table = function_add_block(builder->function);
    build_branch(builder, is_inside, table, next);
    builder->block = table;
    build_table(context, cluster, index);
}

static void build_tree(const Switch *context, const Cluster *clusters, int count)
{
    Builder *builder = context->builder;
    if (count > LONGEST_CHAIN) {
        int half = count / 2, below = function_add_block(builder->function);
        int above = function_add_block(builder->function);
        build_branch(builder, test(context, OP_LT, clusters[half].first->low), below, above);
        builder->block = below;
        build_tree(context, clusters, half);
        builder->block = above;
        build_tree(context, clusters + half, count - half);
        return;
    }
    if (count == 0)
        build_jump(builder, context->otherwise);
    for (int i = 0; i < count; i++) {
        int next = i + 1 < count ? function_add_block(builder->function) : context->otherwise;
        build_leaf(context, clusters[i], next);
        builder->block = next;
    }
}

/* The longest dense run that begins with the first case, or that case alone. */
static Cluster first_cluster(const Case *cases, int count)
{
    Cluster cluster = {cases, cases};
    for (int i = FEWEST_IN_TABLE - 1; i < count; i++) {
        uint64_t needed = (cases[i].high - cases->low) / SPARSEST_TABLE;
        if (needed >= (uint64_t)count)
            break;
        if (needed <= (uint64_t)i)
            cluster.last = &cases[i];
    }
    return cluster;
}

static void legalize_switch(Builder *builder)
{
    Function *function = builder->function;
    Block *block = &function->blocks.at[builder->block];
    Instr instr = block->instrs.at[--block->instrs.count];
    const int *successors = block->successors.at;
    block->successors.at = NULL;
    block->successors.count = block->successors.capacity = 0;
    builder->origin = instr.origin;

    Switch context = {builder, instr.args[0], 0, successors[0]};
    if (value_type(function, context.selector)->is_signed)
        context.bias = UINT64_C(1) << 63;
    if (type_size(value_type(function, context.selector)) < 4)
        context.selector = build_convert(builder, builder->int32, context.selector);

    Case *cases = ARENA_ARRAY(function->arena, Case, instr.arg_count / 2 + 1);
    int count = 0;
    for (int i = 1; i < instr.arg_count; i += 2) {
        Case item = {value_info(function, instr.args[i])->bits.low ^ context.bias,
                     value_info(function, instr.args[i + 1])->bits.low ^ context.bias,
                     successors[1 + i / 2]};
        if (item.low <= item.high && item.block != context.otherwise)
            cases[count++] = item;
    }
    qsort(cases, count, sizeof *cases, compare_cases);
    int merged = 0;
    for (int i = 0; i < count; i++) {
        Case *previous = merged ? &cases[merged - 1] : NULL;
        if (previous && previous->block == cases[i].block && previous->high + 1 == cases[i].low)
            previous->high = cases[i].high;
        else
            cases[merged++] = cases[i];
    }

    VEC(Cluster) clusters = {0};
    for (const Case *next = cases; next < cases + merged; next = VEC_LAST(clusters).last + 1)
        VEC_PUSH(function->arena, clusters, first_cluster(next, (int)(cases + merged - next)));
    build_tree(&context, clusters.at, clusters.count);
}

void legalize_switches(Function *function, const Target *target)
{
    Builder builder = builder_for(function, target);
    int old_count = function->blocks.count;
    VEC(int) order = {0};
    for (int i = 0; i < old_count; i++) {
        int first_added = function->blocks.count;
        builder.block = i;
        if (block_end(&function->blocks.at[i])->op == OP_SWITCH)
            legalize_switch(&builder);
        VEC_PUSH(function->arena, order, i);
        for (int added = first_added; added < function->blocks.count; added++)
            VEC_PUSH(function->arena, order, added);
    }
    function_reorder_blocks(function, order.at, order.count);
}
