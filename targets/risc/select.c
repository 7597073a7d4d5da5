/* Selection of accesses, conversions and what has to do with the frame. */
#include "targets/risc/risc.h"

Operand risc_register(Selector *selector, Value value)
{
    return operand_reg(select_reg(selector, value));
}

Operand risc_register_or_zero(Selector *selector, Value value)
{
    const ValueInfo *info = value_info(selector->rtl, value);
    return info->kind == VALUE_NUMBER && !info->bits.low ? risc_zero()
                                                         : risc_register(selector, value);
}

static void select_load(Selector *selector, const Instr *load)
{
    Emitter *out = &selector->out;
    const Type *type = select_type(selector, load->dest);
    Operand memory = risc_of(out)->select_address(selector, load);
    risc_load(out, select_reg(selector, load->dest), memory, (int)type_size(type), type->is_signed);
    select_describe_access(&VEC_LAST(*out->code), load);
}

static void select_store(Selector *selector, const Instr *store)
{
    Emitter *out = &selector->out;
    Value value = store->args[store->arg_count - 1];
    int size = select_size(selector, value);
    Operand source = risc_register_or_zero(selector, select_low_bytes(selector, value, size));
    bool is_float = source.reg != NO_REG && risc_is_float(out, source.reg);
    Operand memory = risc_of(out)->select_address(selector, store);
    select_describe_access(
        RISC(out, is_float ? RISC_STORE_FLOAT : RISC_STORE, size, memory, source), store);
}

/* Whether the load of a narrower value can give the 8 bytes of `dest` at once. */
static bool select_widening_load(Selector *selector, Value dest, Value value)
{
    Emitter *out = &selector->out;
    const Type *type = select_type(selector, value);
    const Instr *promotion = select_sole_source(selector, value, OP_CONVERT);
    const Type *narrow = promotion ? select_type(selector, promotion->args[0]) : type;
    if (type_size(narrow) < type_size(type) && (type->is_signed || !narrow->is_signed))
        return select_widening_load(selector, dest, promotion->args[0]);
    const Instr *load = select_sole_source(selector, value, OP_LOAD);
    if (!load)
        return false;
    Operand memory = risc_of(out)->select_address(selector, load);
    select_describe_access(RISC(out, type->is_signed ? RISC_LOAD_SIGNED : RISC_LOAD_UNSIGNED,
                                (int)type_size(type), risc_register(selector, dest), memory),
                           load);
    return true;
}

static void select_widening(Selector *selector, Value dest, Value value)
{
    Emitter *out = &selector->out;
    bool extends_words = risc_of(out)->extends_words;
    /* Where either extension would do, take the one that is free or may become so. */
    bool is_signed = select_significant_bits(selector, value) < 32
                         ? extends_words
                         : select_type(selector, value)->is_signed;
    if (is_signed && extends_words)
        select_into(selector, select_reg(selector, dest), value);
    else if (!select_widening_load(selector, dest, value))
        out->function->target->extend(out, select_reg(selector, dest), select_reg(selector, value),
                                      4, is_signed);
}

/* Whether the register of a value already holds what that of a type of at most 4 bytes would. */
static bool is_in_form(const Selector *selector, Value value, const Type *type)
{
    const Type *own = select_type(selector, value);
    int size = (int)type_size(type), own_size = (int)type_size(own);
    if (select_significant_bits(selector, value) <= 8 * size - (type->is_signed || size == 4))
        return true;
    if (size == 4)
        return own_size <= 4 || !risc_of(&selector->out)->extends_words;
    return own_size <= size && own->is_signed && type->is_signed;
}

static void select_narrowing(Selector *selector, Value dest, Value value)
{
    Emitter *out = &selector->out;
    const Type *type = select_type(selector, dest);
    int size = (int)type_size(type);
    Value origin = select_low_bytes(selector, value, size);
    if (is_in_form(selector, origin, type))
        select_into(selector, select_reg(selector, dest), origin);
    else if (is_in_form(selector, value, type))
        select_into(selector, select_reg(selector, dest), value);
    else
        out->function->target->extend(out, select_reg(selector, dest), select_reg(selector, origin),
                                      size, type->is_signed || size == 4);
}

static void select_conversion(Selector *selector, const Instr *instr)
{
    const Type *to = select_type(selector, instr->dest);
    const Type *from = select_type(selector, instr->args[0]);
    if (type_is_floating(to) || type_is_floating(from)) {
        int instruction = RISC_FRESIZE;
        if (!type_is_floating(from))
            instruction = from->is_signed ? RISC_FROM_SIGNED : RISC_FROM_UNSIGNED;
        else if (!type_is_floating(to))
            instruction = to->is_signed ? RISC_TO_SIGNED : RISC_TO_UNSIGNED;
        risc_select_plainly(selector, instruction, instr)->condition = type_size(from);
    } else if (type_size(to) == 8) {
        select_widening(selector, instr->dest, instr->args[0]);
    } else {
        select_narrowing(selector, instr->dest, instr->args[0]);
    }
}

void risc_select_atomic_result(Selector *selector, const Instr *instr, Reg from)
{
    Emitter *out = &selector->out;
    if (!instr->dest)
        return;
    const Type *type = select_type(selector, instr->dest);
    Reg dest = select_reg(selector, instr->dest);
    if (type_size(type) < 4)
        out->function->target->extend(out, dest, from, (int)type_size(type), type->is_signed);
    else
        machine_copy(out, dest, from, 8);
}

static void select_atomic_access(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    Operand memory = operand_memory(select_reg(selector, instr->args[0]), 0);
    if (instr->op == OP_ATOMIC_STORE) {
        Operand source = risc_register_or_zero(selector, instr->args[1]);
        RISC(out, RISC_ATOMIC_STORE, select_size(selector, instr->args[1]), memory, source);
        return;
    }
    Operand loaded = risc_temporary(out);
    RISC(out, RISC_ATOMIC_LOAD, select_size(selector, instr->dest), loaded, memory);
    risc_select_atomic_result(selector, instr, loaded.reg);
}

static void select_alloca(Selector *selector, const Instr *instr)
{
    Operand stack = operand_reg(selector->out.function->target->stack_pointer);
    Operand size = risc_register(selector, instr->args[0]);
    RISC(&selector->out, RISC_SUB, 8, stack, stack, size);
}

static MachineInstr *emit_bare(Emitter *out, int instruction)
{
    return machine_emit(out, &risc_of(out)->opcodes[instruction], 0, NULL, 0);
}

void risc_select(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    switch (instr->op) {
    case OP_CONVERT:
        select_conversion(selector, instr);
        break;
    case OP_ADDRESS:
        risc_address(out, select_reg(selector, instr->dest), select_address(selector, instr));
        break;
    case OP_LOAD:
        select_load(selector, instr);
        break;
    case OP_STORE:
        select_store(selector, instr);
        break;
    case OP_ATOMIC_LOAD:
    case OP_ATOMIC_STORE:
        select_atomic_access(selector, instr);
        break;
    case OP_ALLOCA:
        select_alloca(selector, instr);
        break;
    case OP_JUMP_TO:
        RISC(out, RISC_JUMP_TO, 8, risc_register(selector, instr->args[0]));
        break;
    case OP_FENCE:
        emit_bare(out, RISC_FENCE);
        break;
    case OP_TRAP:
        emit_bare(out, RISC_TRAP);
        break;
    case OP_ASM:
        emit_bare(out, RISC_TEXT)->text = instr->text;
        break;
    default:
        risc_select_arithmetic(selector, instr);
    }
}
