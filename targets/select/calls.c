/*
 * Moves arguments and results to and from the places that the target's Passing gives them.
 * Registers are filled last and emptied first, so that nothing in between can disturb them.
 */
#include "targets/select/selection.h"

/* A value on its way out: a scalar, or else the memory that holds it. */
typedef struct {
    Passing passing;
    const Type *type;
    Value scalar;
    Operand memory;
} Parcel;

void pass_in_words(CallState *state, Reg first, int count, int64_t size, Passing *passing)
{
    int *used = &state->registers[CLASS_GENERAL];
    int64_t offset = 0;
    for (; offset < size && *used < count; offset += 8)
        passing->pieces[passing->count++] =
            (Piece){first + (*used)++, offset, MIN(size - offset, 8), 0};
    if (offset < size) {
        passing->pieces[passing->count++] =
            (Piece){NO_REG, offset, size - offset, state->stack_size};
        state->stack_size += align_up(size - offset, 8);
    }
}

/* Homes are padded, so a piece of an odd size can be moved as the next larger word. */
static int word_size(const Piece *piece)
{
    int size = 1;
    while (size < piece->size)
        size *= 2;
    return size;
}

static RegSet caller_saved(const MachineFunction *function)
{
    return machine_allocatable(function) & ~function->target->callee_saved;
}

static RegSet registers_of(const Passing *passing)
{
    RegSet set = 0;
    for (int i = 0; i < passing->count; i++)
        if (passing->pieces[i].reg != NO_REG)
            set |= REG_BIT(passing->pieces[i].reg);
    return set;
}

static Passing classify_result(const Target *target, CallState *state, const Type *type)
{
    Passing passing = {0};
    if (type->kind != TYPE_VOID)
        target->pass_result(state, type->canonical, &passing);
    return passing;
}

static void send_scalar(Selector *selector, const Parcel *parcel, Reg to)
{
    if (parcel->passing.is_indirect)
        select_address_into(selector, to, parcel->memory);
    else if (parcel->passing.zero_extends && type_size(parcel->type) < 8)
        select_target(selector)->extend(&selector->out, to, select_reg(selector, parcel->scalar),
                                        (int)type_size(parcel->type), false);
    else
        select_into(selector, to, parcel->scalar);
}

static void send_to_stack(Selector *selector, const Parcel *parcel)
{
    for (int i = 0; i < parcel->passing.count; i++) {
        const Piece *piece = &parcel->passing.pieces[i];
        Operand place = operand_slot(SLOT_OUTGOING, piece->stack_offset);
        if (piece->reg != NO_REG)
            continue;
        if (!parcel->scalar && !parcel->passing.is_indirect) {
            select_block_copy(selector, place, operand_displaced(parcel->memory, piece->offset),
                              piece->size);
            continue;
        }
        bool is_floating = parcel->scalar && type_is_floating(parcel->type);
        Reg reg = is_floating ? select_temporary(selector, parcel->type)
                              : machine_new_reg(selector->out.function, CLASS_GENERAL, 8);
        send_scalar(selector, parcel, reg);
        select_target(selector)->store(&selector->out, place, reg,
                                       is_floating ? (int)type_size(parcel->type) : 8);
    }
}

/* The pieces go last to first, as the x87 stack needs. */
static void send_to_registers(Selector *selector, const Parcel *parcel)
{
    for (int i = parcel->passing.count - 1; i >= 0; i--) {
        const Piece *piece = &parcel->passing.pieces[i];
        if (piece->reg == NO_REG)
            continue;
        if (parcel->scalar || parcel->passing.is_indirect)
            send_scalar(selector, parcel, piece->reg);
        else
            select_target(selector)->load(&selector->out, piece->reg,
                                          operand_displaced(parcel->memory, piece->offset),
                                          word_size(piece), false);
    }
}

static Parcel wrap(Selector *selector, Value value, const Passing *passing)
{
    Parcel parcel = {.passing = *passing, .type = select_type(selector, value)};
    if (type_is_big(parcel.type))
        parcel.memory = select_big_source(selector, value);
    else
        parcel.scalar = value;
    return parcel;
}

/* Narrow integers are extended again, unless the ABI promises it and all compilers agree. */
static void receive_scalar(Selector *selector, Reg to, const Type *type, const Passing *passing)
{
    const Target *target = select_target(selector);
    const Piece *piece = passing->pieces;
    int size = (int)type_size(type);
    if (piece->reg == NO_REG)
        target->load(&selector->out, to, operand_slot(SLOT_INCOMING, piece->stack_offset), size,
                     type->is_signed);
    else if (size < 4 && !passing->is_extended)
        target->extend(&selector->out, to, piece->reg, size, type->is_signed);
    else
        machine_copy(&selector->out, to, piece->reg, size);
}

static void receive_pieces(Selector *selector, Operand home, const Passing *passing)
{
    for (int i = 0; i < passing->count; i++) {
        const Piece *piece = &passing->pieces[i];
        Operand part = operand_displaced(home, piece->offset);
        if (piece->reg == NO_REG)
            select_block_copy(selector, part, operand_slot(SLOT_INCOMING, piece->stack_offset),
                              piece->size);
        else
            select_target(selector)->store(&selector->out, part, piece->reg, word_size(piece));
    }
}

static Reg receive_address(Selector *selector, const Passing *passing)
{
    const Type *int64 = type_basic(selector->rtl->module->types, TYPE_LONG);
    Reg address = select_temporary(selector, int64);
    receive_scalar(selector, address, int64, passing);
    return address;
}

static void receive_parameter(Selector *selector, Value param, const Passing *passing)
{
    const Type *type = select_type(selector, param);
    Operand home;
    if (!type_is_big(type)) {
        receive_scalar(selector, select_reg(selector, param), type, passing);
        return;
    }
    if (passing->is_indirect) {
        home = operand_memory(receive_address(selector, passing), 0);
    } else if (passing->count == 1 && passing->pieces[0].reg == NO_REG) {
        home = operand_slot(SLOT_INCOMING, passing->pieces[0].stack_offset);
    } else {
        home = select_new_home(selector, type);
        receive_pieces(selector, home, passing);
    }
    selector->state->homes[param] = arena_copy(selector->out.function->arena, &home, sizeof home);
}

void select_entry(Selector *selector)
{
    MachineFunction *function = selector->out.function;
    const Target *target = function->target;
    const Function *rtl = selector->rtl;
    Selection *state = selector->state;
    state->result = classify_result(target, &selector->incoming, rtl->symbol->type->base);
    Passing *passings = ARENA_ARRAY(function->arena, Passing, rtl->params.count);
    for (int i = 0; i < rtl->params.count; i++)
        target->pass_argument(&selector->incoming, select_type(selector, rtl->params.at[i]), true,
                              &passings[i]);

    machine_emit(&selector->out, &OPCODE_ENTRY, 0, NULL, 0)->writes = caller_saved(function);
    if (rtl->symbol->type->is_variadic && target->save_variadic)
        target->save_variadic(selector);
    if (state->result.is_indirect)
        state->result_address = receive_address(selector, &state->result);
    for (int i = 0; i < rtl->params.count; i++)
        receive_parameter(selector, rtl->params.at[i], &passings[i]);
}

void select_return(Selector *selector, const Instr *instr)
{
    const Target *target = select_target(selector);
    const Selection *state = selector->state;
    RegSet reads = 0;
    if (state->result.is_indirect) {
        if (instr->arg_count)
            select_block_copy(selector, operand_memory(state->result_address, 0),
                              select_big_source(selector, instr->args[0]),
                              (int64_t)type_size(select_type(selector, instr->args[0])));
        if (target->returned_address != NO_REG) {
            machine_copy(&selector->out, target->returned_address, state->result_address, 8);
            reads = REG_BIT(target->returned_address);
        }
    } else if (instr->arg_count) {
        Parcel parcel = wrap(selector, instr->args[0], &state->result);
        send_to_registers(selector, &parcel);
        reads = registers_of(&state->result);
    }
    machine_emit(&selector->out, target->ret, 0, NULL, 0)->reads |= reads;
}

static void emit_call(Selector *selector, Operand callee, const CallState *state, bool is_variadic,
                      RegSet reads)
{
    MachineFunction *function = selector->out.function;
    MachineInstr *call = function->target->call(&selector->out, callee, state, is_variadic);
    call->reads |= reads;
    call->writes |= caller_saved(function);
    function->frame.has_calls = true;
    function->frame.outgoing_size = MAX(function->frame.outgoing_size, state->stack_size);
}

static Parcel wrap_argument(Selector *selector, const Instr *call, int index, CallState *state)
{
    const Target *target = select_target(selector);
    const Type *type = select_type(selector, call->args[index]);
    bool is_named = !call->signature->is_variadic || index <= call->signature->param_count;
    Passing passing = {0};
    target->pass_argument(state, type, is_named, &passing);
    Parcel parcel = wrap(selector, call->args[index], &passing);
    if (passing.is_indirect) {
        Operand copy = select_new_home(selector, type);
        select_block_copy(selector, copy, parcel.memory, (int64_t)type_size(type));
        parcel.memory = copy;
    } else if (!is_named && type_align(type) > (uint64_t)target->stack_align) {
        selector->out.function->refusal =
            (Refusal){"variadic arguments that are aligned more than the stack are not supported",
                      call->origin};
    }
    return parcel;
}

static Operand select_callee(Selector *selector, Value callee)
{
    const ValueInfo *info = value_info(selector->rtl, callee);
    if (info->kind != VALUE_SYMBOL || info->symbol->kind != SYMBOL_FUNCTION || info->offset)
        return operand_reg(select_reg(selector, callee));
    return operand_symbol(info->symbol, 0);
}

void select_call(Selector *selector, const Instr *call)
{
    const Type *signature = call->signature;
    const Type *result = call->dest ? select_type(selector, call->dest) : signature->base;
    CallState state = {0};
    Parcel *parcels = g_new0(Parcel, call->arg_count);
    Passing returned = classify_result(select_target(selector), &state, result);
    Operand home = {0};
    if (returned.count && type_is_big(result))
        home = call->dest ? select_memory(selector, call->dest) : select_new_home(selector, result);
    if (returned.is_indirect)
        parcels[0] = (Parcel){.passing = returned, .type = result, .memory = home};

    for (int i = 1; i < call->arg_count; i++) {
        parcels[i] = wrap_argument(selector, call, i, &state);
        send_to_stack(selector, &parcels[i]);
    }
    Operand callee = select_callee(selector, call->args[0]);
    RegSet reads = 0;
    for (int i = call->arg_count - 1; i >= 0; i--) {
        send_to_registers(selector, &parcels[i]);
        reads |= registers_of(&parcels[i].passing);
    }
    g_free(parcels);
    emit_call(selector, callee, &state, signature->is_variadic || !signature->has_prototype, reads);

    if (!returned.is_indirect && type_is_big(result))
        receive_pieces(selector, home, &returned);
    else if (!returned.is_indirect && call->dest)
        receive_scalar(selector, select_reg(selector, call->dest), result, &returned);
}

void select_library_call(Selector *selector, const char *name, const Reg args[3])
{
    Module *module = selector->rtl->module;
    const Type *word = type_basic(module->types, TYPE_LONG);
    CallState state = {0};
    RegSet reads = 0;
    for (int i = 0; i < 3; i++) {
        Passing passing = {0};
        select_target(selector)->pass_argument(&state, word, true, &passing);
        machine_copy(&selector->out, passing.pieces[0].reg, args[i], 8);
        reads |= registers_of(&passing);
    }
    Symbol *callee = module_add_symbol(module, SYMBOL_FUNCTION, name,
                                       type_function(module->types, word, NULL, 0, false, false));
    callee->is_external = true;
    emit_call(selector, operand_symbol(callee, 0), &state, false, reads);
}
