/* float and double in SSE registers; long double from its slot, through the x87 stack and back. */
#include "targets/x86_64/x86_64.h"

static bool is_x87(const Selector *selector, Value value)
{
    return select_type(selector, value)->kind == TYPE_LDOUBLE;
}

static Operand scratch_slot(Selector *selector)
{
    return operand_slot(machine_new_slot(selector->out.function, 8, 8), 0);
}

static void x87_push(Selector *selector, Value value)
{
    Emitter *out = &selector->out;
    int size = select_size(selector, value);
    if (is_x87(selector, value)) {
        X86(out, X87_LOAD, size, select_memory(selector, value));
        return;
    }
    Operand slot = scratch_slot(selector);
    x86_store(out, slot, select_reg(selector, value), size);
    if (type_is_floating(select_type(selector, value)))
        X86(out, X87_LOAD, size, slot);
    else
        X86(out, X87_LOAD_INT, size, slot);
}

static void x87_pop(Selector *selector, Value dest)
{
    Emitter *out = &selector->out;
    int size = select_size(selector, dest);
    if (is_x87(selector, dest)) {
        X86(out, X87_STORE, size, select_memory(selector, dest));
        return;
    }
    Operand slot = scratch_slot(selector);
    if (type_is_floating(select_type(selector, dest))) {
        X86(out, X87_STORE, size, slot);
    } else {
        /* The rounding mode is saved in one slot, and changed to truncation in another. */
        Operand saved = scratch_slot(selector);
        X86(out, X87_STORE_INT, size, slot, saved, scratch_slot(selector));
    }
    x86_load(out, select_reg(selector, dest), slot, size, false);
}

static void select_x87(Selector *selector, const Instr *instr)
{
    static const char *const operations[OP_COUNT] = {
        [OP_NEG] = "fchs",
        [OP_FABS] = "fabs",
        [OP_SQRT] = "fsqrt",
        [OP_ADD] = "faddp %st, %st(1)",
        [OP_MUL] = "fmulp %st, %st(1)",
        /* As the GNU assembler spells st(1) = st - st(1). */
        [OP_SUB] = "fsubp %st, %st(1)",
        [OP_DIV] = "fdivp %st, %st(1)"};
    for (int i = instr->arg_count - 1; i >= 0; i--)
        x87_push(selector, instr->args[i]);
    if (operations[instr->op])
        X86_BARE(&selector->out, TEXT, 0)->text = operations[instr->op];
    x87_pop(selector, instr->dest);
}

static void select_conversion(Selector *selector, const Instr *instr)
{
    const Type *to = select_type(selector, instr->dest);
    Instruction instruction = type_size(to) == 8 ? X86_TO_LONG : X86_TO_INT;
    if (type_is_floating(to))
        instruction = to->kind == TYPE_FLOAT ? X86_TO_FLOAT : X86_TO_DOUBLE;
    Source source = x86_source(selector, instr->args[0], TAKES_MEMORY);
    x86_reading(EMIT(&selector->out, &X86_OPCODES[instruction],
                     select_size(selector, instr->args[0]),
                     operand_reg(select_reg(selector, instr->dest)), source.operand),
                source);
}

static void select_unary(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    const Type *type = select_type(selector, instr->dest);
    int size = (int)type_size(type), from_size = select_size(selector, instr->args[0]);
    Operand result = operand_reg(machine_new_reg(out->function, CLASS_FLOAT, MAX(size, from_size)));
    select_into(selector, result.reg, instr->args[0]);
    if (instr->op == OP_CONVERT) {
        EMIT(out, &X86_OPCODES[size == 8 ? X86_WIDEN : X86_NARROW], size, result);
    } else if (instr->op == OP_SQRT) {
        X86(out, FSQRT, size, result);
    } else {
        int64_t sign = size == 8 ? INT64_MIN : INT32_MIN;
        Reg mask = select_temporary(selector, type);
        x86_constant(out, mask, instr->op == OP_NEG ? sign : ~sign, size);
        EMIT(out, &X86_OPCODES[instr->op == OP_NEG ? X86_FXOR : X86_FAND], size, result,
             operand_reg(mask));
    }
    machine_copy(out, select_reg(selector, instr->dest), result.reg, size);
}

void x86_select_floating(Selector *selector, const Instr *instr)
{
    static const Instruction binary[OP_COUNT] = {
        [OP_ADD] = X86_FADD, [OP_SUB] = X86_FSUB, [OP_MUL] = X86_FMUL, [OP_DIV] = X86_FDIV};
    if (is_x87(selector, instr->dest) || is_x87(selector, instr->args[0]))
        select_x87(selector, instr);
    else if (binary[instr->op])
        x86_two_address(selector, binary[instr->op], instr);
    else if (type_is_floating(select_type(selector, instr->dest)) !=
             type_is_floating(select_type(selector, instr->args[0])))
        select_conversion(selector, instr);
    else
        select_unary(selector, instr);
}
