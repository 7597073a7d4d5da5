/* Walks the RTL, selects what is the same on all targets, and hands the rest to the target. */
#include "rtl/liveness.h"
#include "targets/select/selection.h"
#include "targets/steps.h"

enum { FARTHEST_DEFERRAL = 16 };

/* Whether the one reader of a big load follows soon, and can take the value from where it is. */
static bool can_defer(const Selector *selector, const Instr *load)
{
    const Block *block = &selector->rtl->blocks.at[selector->block];
    if (instr_has_effect(load) || !selector->state->fates[load - block->instrs.at].has_one_reader)
        return false;
    for (const Instr *next = load + 1; next < load + FARTHEST_DEFERRAL; next++) {
        if (instr_reads(next, load->dest)) {
            bool passes_words = (next->op == OP_CALL || next->op == OP_RETURN) &&
                                type_size(select_type(selector, load->dest)) % 8 == 0;
            return passes_words || next->op == OP_STORE;
        }
        if (instr_has_effect(next) || next->dest == load->args[0])
            return false;
    }
    return false;
}

static void select_big_transfer(Selector *selector, const Instr *instr, Value value)
{
    if (instr->op == OP_LOAD && can_defer(selector, instr)) {
        selector->state->deferred[value] = instr;
        return;
    }
    Operand from = instr->op == OP_LOAD
                       ? select_pointee(selector, instr->args[0], instr->path->offset)
                       : select_big_source(selector, value);
    Operand to = instr->op == OP_STORE
                     ? select_pointee(selector, instr->args[0], instr->path->offset)
                     : select_memory(selector, instr->dest);
    select_block_copy(selector, to, from, (int64_t)type_size(select_type(selector, value)));
}

static void select_block_operation(Selector *selector, const Instr *instr)
{
    int64_t size = 0;
    select_number(selector, instr->args[instr->arg_count - 1], &size);
    Operand to = select_pointee(selector, instr->args[0], 0);
    if (instr->op == OP_MEMZERO)
        select_block_zero(selector, to, size);
    else
        select_block_copy(selector, to, select_pointee(selector, instr->args[1], 0), size);
}

static void select_table(Selector *selector, const Instr *instr)
{
    MachineFunction *function = selector->out.function;
    MachineBlock *block = &function->blocks.at[selector->block];
    const int *successors = selector->rtl->blocks.at[selector->block].successors.at;
    for (int i = 1; i < instr->arg_count; i += 2) {
        int64_t low = 0, high = 0;
        select_number(selector, instr->args[i], &low);
        select_number(selector, instr->args[i + 1], &high);
        while (block->table.count <= high)
            VEC_PUSH(function->arena, block->table,
                     successors[block->table.count < low ? 0 : 1 + i / 2]);
    }
    Module *module = selector->rtl->module;
    block->table_symbol =
        module_add_symbol(module, SYMBOL_LABEL, NULL, type_basic(module->types, TYPE_VOID));
    function->target->jump_by_table(&selector->out, select_reg(selector, instr->args[0]),
                                    block->table_symbol);
}

void select_refuse(Selector *selector, const Instr *instr)
{
    const char *reason =
        arena_printf(selector->rtl->module->arena, "the operation '%s' is not supported on %s",
                     OPS[instr->op].name, select_target(selector)->name);
    selector->out.function->refusal =
        (Refusal){reason, instr->origin ? instr->origin : selector->rtl->origin};
}

/* The value that a copy, load or store moves, if it is a big one. */
static Value big_cargo(const Selector *selector, const Instr *instr)
{
    if (!select_is_copy(selector, instr) && instr->op != OP_LOAD && instr->op != OP_STORE)
        return NO_VALUE;
    Value value = instr->op == OP_LOAD ? instr->dest : instr->args[instr->arg_count - 1];
    return type_is_big(select_type(selector, value)) ? value : NO_VALUE;
}

static bool is_on_frame(Op op)
{
    return op == OP_ALLOCA || op == OP_STACK_SAVE || op == OP_STACK_RESTORE ||
           op == OP_FRAME_ADDRESS || op == OP_RETURN_ADDRESS;
}

static void select_on_frame(Selector *selector, const Instr *instr)
{
    const Target *target = select_target(selector);
    Emitter *out = &selector->out;
    if (instr->op == OP_ALLOCA)
        target->select(selector, instr);
    else if (instr->op == OP_STACK_RESTORE)
        target->move(out, target->stack_pointer, select_reg(selector, instr->args[0]), 8);
    if (!instr->dest)
        return;
    Reg dest = select_reg(selector, instr->dest);
    if (instr->op == OP_ALLOCA)
        target->address(out, dest, operand_slot(SLOT_DYNAMIC, 0));
    else if (instr->op == OP_RETURN_ADDRESS)
        target->load(out, dest, operand_memory(target->frame_pointer, target->record_offset + 8), 8,
                     false);
    else
        target->move(out, dest,
                     instr->op == OP_STACK_SAVE ? target->stack_pointer : target->frame_pointer, 8);
}

static void select_instr(Selector *selector, const Instr *instr)
{
    const Target *target = select_target(selector);
    Emitter *out = &selector->out;
    Value cargo = big_cargo(selector, instr);
    if (cargo)
        select_big_transfer(selector, instr, cargo);
    else if (select_is_copy(selector, instr))
        select_into(selector, select_reg(selector, instr->dest), instr->args[0]);
    else if (instr->op == OP_MEMCOPY || instr->op == OP_MEMZERO)
        select_block_operation(selector, instr);
    else if (instr->op == OP_CALL)
        select_call(selector, instr);
    else if (instr->op == OP_RETURN)
        select_return(selector, instr);
    else if (instr->op == OP_JUMP)
        EMIT(out, target->jump, 0, select_taken_block(selector));
    else if (instr->op == OP_SWITCH)
        select_table(selector, instr);
    else if (is_on_frame(instr->op))
        select_on_frame(selector, instr);
    else
        target->select(selector, instr);
}

/* `last_read_in` holds the block + 1 for a value whose next read, in that block, is its last. */
static Fate *find_fates(Arena *arena, const Block *block, int stamp, LiveWalk *walk,
                        int *last_read_in)
{
    Fate *fates = ARENA_ARRAY(arena, Fate, block->instrs.count);
    for (int i = block->instrs.count - 1; i >= 0; i--) {
        const Instr *instr = &block->instrs.at[i];
        fates[i].has_one_reader = last_read_in[instr->dest] == stamp;
        last_read_in[instr->dest] = 0;
        for (int k = 0; k < instr->arg_count; k++) {
            Value arg = instr->args[k];
            bool is_last = arg == instr->dest || !live_walk_has(walk, arg);
            if (is_last && k < 32)
                fates[i].last_uses |= 1U << k;
            last_read_in[arg] = is_last && last_read_in[arg] >= 0 ? -stamp : 0;
        }
        /* A second read by this same instruction found the negative mark, and cleared it. */
        for (int k = 0; k < instr->arg_count; k++)
            last_read_in[instr->args[k]] = ABS(last_read_in[instr->args[k]]);
        live_walk_step(walk, instr);
    }
    return fates;
}

static void survey(MachineFunction *function)
{
    VEC_EACH (const Block, block, function->rtl->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            Op op = instr->op;
            function->frame.has_alloca |= op == OP_ALLOCA || op == OP_STACK_RESTORE;
            function->frame.has_pointer |= op == OP_FRAME_ADDRESS || op == OP_RETURN_ADDRESS;
            const Symbol *callee =
                op == OP_CALL ? value_info(function->rtl, instr->args[0])->symbol : NULL;
            function->calls_setjmp |= callee && callee->returns_twice;
        }
    function->frame.has_pointer |= function->frame.has_alloca;
}

static void copy_graph(MachineFunction *function, const LoopNest *nest)
{
    Arena *arena = function->arena;
    const Function *rtl = function->rtl;
    const float *frequencies = frequencies_estimate(arena, rtl, nest);
    int *loop_at = ARENA_ARRAY(arena, int, rtl->blocks.count);
    for (int i = 0; i < nest->loops.count; i++)
        loop_at[nest->loops.at[i]->header] = i;
    VEC_EACH (Loop *, item, nest->loops) {
        const Loop *loop = *item;
        MachineLoop copy = {loop->header, loop->parent ? loop_at[loop->parent->header] : NO_LOOP,
                            loop->depth, nest->dominators->parent[loop->header]};
        VEC_PUSH(arena, function->loops, copy);
    }
    for (int i = 0; i < rtl->blocks.count; i++) {
        const Loop *loop = nest->of_block[i];
        MachineBlock block = {.label = rtl->blocks.at[i].label,
                              .frequency = frequencies[i],
                              .loop = loop ? loop_at[loop->header] : NO_LOOP};
        VEC_PUSH(arena, function->blocks, block);
    }
    for (int i = 0; i < rtl->blocks.count; i++)
        VEC_EACH (const int, to, rtl->blocks.at[i].successors) {
            MachineBlock *successor = &function->blocks.at[*to];
            if (successor->predecessors.count && VEC_LAST(successor->predecessors) == i)
                continue;
            VEC_PUSH(arena, successor->predecessors, i);
            VEC_PUSH(arena, function->blocks.at[i].successors, *to);
        }
}

void machine_select(MachineFunction *function)
{
    Arena *arena = function->arena;
    const Function *rtl = function->rtl;
    int value_count = rtl->values.count;
    while (function->slots.count < FIRST_LOCAL_SLOT)
        machine_new_slot(function, 0, 1);
    survey(function);
    copy_graph(function, loop_nest_new(arena, rtl));

    /* select_condition() adds at most a zero of each type to the values. */
    int room = value_count + TYPE_BASIC_COUNT;
    Selection state = {.sources = sources_new(arena, rtl),
                       .magnitudes = magnitudes_new(arena, rtl),
                       .regs = ARENA_ARRAY(arena, Reg, room),
                       .homes = ARENA_ARRAY(arena, Operand *, room),
                       .deferred = ARENA_ARRAY(arena, const Instr *, room),
                       .local_slots = arena_hash_table(arena, NULL, NULL)};
    Selector selector = {.out = {function, NULL, rtl->origin}, .rtl = rtl, .state = &state};
    const Liveness *liveness = liveness_new(arena, rtl, LIVE_IF_READ);
    LiveWalk *walk = live_walk_new(arena, rtl, liveness->sets);
    int *last_read_in = ARENA_ARRAY(arena, int, value_count);

    for (int i = 0; i < rtl->blocks.count; i++) {
        const Block *block = &rtl->blocks.at[i];
        selector.block = i;
        selector.out.code = &function->blocks.at[i].instrs;
        live_walk_start(walk, liveness->live_out[i]);
        state.fates = find_fates(arena, block, i + 1, walk, last_read_in);
        sources_enter_block(&state.sources);
        if (i == 0)
            select_entry(&selector);
        VEC_EACH (const Instr, instr, block->instrs) {
            state.instr = instr;
            selector.out.origin = instr->origin;
            select_instr(&selector, instr);
            magnitudes_pass(&selector, instr);
            sources_pass(&state.sources, instr);
        }
    }
}
