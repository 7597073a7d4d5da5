/*
 * Gives the control-flow graph the form that machine IR keeps: every block is reachable, straight
 * code is one block, and a block that ends in anything but a jump is the only predecessor of its
 * successors.
 *
 * No code can be put on the edge of a computed goto. So all of them go through one block, and a
 * label moves to the new block on the edge from there. Layout copies that block back to its users.
 */
#include "targets/builder.h"
#include "targets/steps.h"

static void end_with_jump(Builder *builder, int target)
{
    Block *block = &builder->function->blocks.at[builder->block];
    block->instrs.count--;
    block->successors.count = 0;
    build_jump(builder, target);
}

static void remove_idle_branches(Builder *builder)
{
    Function *function = builder->function;
    for (builder->block = 0; builder->block < function->blocks.count; builder->block++) {
        const Block *block = &function->blocks.at[builder->block];
        if (block_end(block)->op != OP_BRANCH)
            continue;
        const int *successors = block->successors.at;
        builder->origin = block_end(block)->origin;
        if (!block_takes_edge(function, block, 0))
            end_with_jump(builder, successors[1]);
        else if (!block_takes_edge(function, block, 1) || successors[0] == successors[1])
            end_with_jump(builder, successors[0]);
    }
}

static void factor_computed_gotos(Builder *builder)
{
    Function *function = builder->function;
    int count = function->blocks.count, dispatch = NO_BLOCK;
    Value address = NO_VALUE;
    for (int i = 0; i < count; i++) {
        Instr end = *block_end(&function->blocks.at[i]);
        if (end.op != OP_JUMP_TO)
            continue;
        if (dispatch == NO_BLOCK) {
            builder->block = dispatch = function_add_block(function);
            builder->origin = NULL;
            address = value_temporary(function, builder->pointer);
            build_instr(builder, OP_JUMP_TO, NO_VALUE, &address, 1);
            for (int label = 0; label < count; label++)
                if (function->blocks.at[label].label)
                    VEC_PUSH(function->arena, function->blocks.at[dispatch].successors, label);
        }
        builder->block = i;
        builder->origin = end.origin;
        Block *block = &function->blocks.at[i];
        block->instrs.count--;
        block->successors.count = 0;
        build_move(builder, address, end.args[0]);
        build_jump(builder, dispatch);
    }
}

/* Whether the block ends with a call, but for moves and its jump. */
static bool ends_with_call(const Block *block)
{
    int last = block->instrs.count - 2;
    while (last >= 0 && block->instrs.at[last].op == OP_MOVE)
        last--;
    return last >= 0 && block->instrs.at[last].op == OP_CALL;
}

/* For each block, whether a call can come before its end. Back edges are not followed. */
static bool *find_calls_before(Function *function, const Cfg *cfg)
{
    bool *follows_call = ARENA_ARRAY(function->arena, bool, cfg->block_count);
    VEC_EACH (const int, index, cfg->reverse_postorder) {
        VEC_EACH (const Instr, instr, function->blocks.at[*index].instrs)
            follows_call[*index] |= instr->op == OP_CALL;
        VEC_EACH (const int, successor, cfg->successors[*index])
            follows_call[*successor] |= follows_call[*index];
    }
    return follows_call;
}

static bool only_returns(const Block *block)
{
    enum { LONGEST = 3 };
    VEC_EACH (const Instr, instr, block->instrs)
        if (instr->op != OP_MOVE && instr->op != OP_CONVERT && instr->op != OP_RETURN)
            return false;
    return block->instrs.count <= LONGEST;
}

/* A way out that needs no frame, or that can be a tail call, gets a return of its own. */
static void duplicate_returns(Function *function)
{
    const Cfg *cfg = cfg_new(function->arena, function, EDGES_ALL);
    const bool *follows_call = find_calls_before(function, cfg);
    for (int i = cfg->reverse_postorder.count - 1; i >= 0; i--) {
        int from = cfg->reverse_postorder.at[i];
        for (int k = 0; k < function->blocks.at[from].successors.count; k++) {
            int to = function->blocks.at[from].successors.at[k], copy = from;
            Op op = block_end(&function->blocks.at[from])->op;
            bool gains = follows_call[from]
                             ? op == OP_JUMP && ends_with_call(&function->blocks.at[from])
                             : follows_call[to] && (op == OP_JUMP || op == OP_BRANCH);
            if (!gains || !only_returns(&function->blocks.at[to]))
                continue;
            if (op == OP_JUMP) {
                function->blocks.at[from].instrs.count--;
                function->blocks.at[from].successors.count = 0;
            } else {
                copy = function_add_block(function);
                function->blocks.at[from].successors.at[k] = copy;
            }
            VEC_EACH (const Instr, instr, function->blocks.at[to].instrs)
                VEC_PUSH(function->arena, function->blocks.at[copy].instrs, *instr);
        }
    }
}

/* Selection and scheduling see one block at a time. A block that is given up loses its edges. */
static void merge_blocks(Function *function)
{
    const Cfg *cfg = cfg_new(function->arena, function, EDGES_ALL);
    int *entries = ARENA_ARRAY(function->arena, int, cfg->block_count);
    for (int i = 0; i < cfg->block_count; i++) {
        if (!cfg_reaches(cfg, i))
            function->blocks.at[i].successors.count = 0;
        VEC_EACH (const int, successor, function->blocks.at[i].successors)
            entries[*successor]++;
    }
    VEC_EACH (const int, index, cfg->reverse_postorder) {
        Block *block = &function->blocks.at[*index];
        while (block->successors.count && block_end(block)->op == OP_JUMP) {
            Block *next = &function->blocks.at[block->successors.at[0]];
            if (entries[block->successors.at[0]] != 1 || next->label)
                break;
            block->instrs.count--;
            VEC_EACH (const Instr, instr, next->instrs)
                VEC_PUSH(function->arena, block->instrs, *instr);
            block->successors = next->successors;
            next->successors.count = 0;
        }
    }
}

/* `between` remembers the new block for each successor, since a switch may name one many times. */
static void split_edges(Builder *builder, const Cfg *cfg, int from, int *between)
{
    Function *function = builder->function;
    Op op = block_end(&function->blocks.at[from])->op;
    int first_added = function->blocks.count;
    builder->origin = NULL;
    for (int i = 0; op != OP_JUMP && i < cfg->successors[from].count; i++) {
        int to = function->blocks.at[from].successors.at[i];
        if (cfg->predecessors[to].at[0] == VEC_LAST(cfg->predecessors[to]))
            continue;
        if (between[to] < first_added) {
            builder->block = between[to] = function_add_block(function);
            build_jump(builder, to);
        }
        function->blocks.at[from].successors.at[i] = between[to];
        if (op == OP_JUMP_TO) {
            function->blocks.at[between[to]].label = function->blocks.at[to].label;
            function->blocks.at[to].label = NULL;
        }
    }
}

void flow_prepare(Function *function, const Target *target)
{
    Builder builder = builder_for(function, target);
    remove_idle_branches(&builder);
    factor_computed_gotos(&builder);
    merge_blocks(function);
    duplicate_returns(function);

    const Cfg *cfg = cfg_new(function->arena, function, EDGES_ALL);
    int *between = ARENA_ARRAY(function->arena, int, cfg->block_count);
    BlockList order = {0};
    for (int i = 0; i < cfg->block_count; i++) {
        if (!cfg_reaches(cfg, i))
            continue;
        int first_added = function->blocks.count;
        split_edges(&builder, cfg, i, between);
        VEC_PUSH(function->arena, order, i);
        for (int added = first_added; added < function->blocks.count; added++)
            VEC_PUSH(function->arena, order, added);
    }
    function_reorder_blocks(function, order.at, order.count);
}
