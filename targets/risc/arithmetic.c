/*
 * Selection of arithmetic that takes one instruction, with a constant as its last operand where
 * that fits. Both machines have a fused multiply-add, but it rounds once where C rounds twice.
 */
#include "targets/risc/risc.h"

/* 0, which is RISC_MOVE, where there is none. */
static const struct {
    int on_signed, on_unsigned, on_floats;
} INSTRUCTIONS[OP_COUNT] = {
    [OP_NEG] = {RISC_NEG, RISC_NEG, RISC_FNEG},
    [OP_COMPLEMENT] = {RISC_NOT, RISC_NOT, 0},
    [OP_ADD] = {RISC_ADD, RISC_ADD, RISC_FADD},
    [OP_PTR_ADD] = {RISC_ADD, RISC_ADD, 0},
    [OP_SUB] = {RISC_SUB, RISC_SUB, RISC_FSUB},
    [OP_MUL] = {RISC_MUL, RISC_MUL, RISC_FMUL},
    [OP_MUL_HIGH] = {RISC_MULH, RISC_UMULH, 0},
    [OP_DIV] = {RISC_DIV, RISC_UDIV, RISC_FDIV},
    [OP_AND] = {RISC_AND, RISC_AND, 0},
    [OP_OR] = {RISC_OR, RISC_OR, 0},
    [OP_XOR] = {RISC_XOR, RISC_XOR, 0},
    [OP_SHL] = {RISC_SHL, RISC_SHL, 0},
    [OP_SHR] = {RISC_SAR, RISC_SHR, 0},
    [OP_FABS] = {0, 0, RISC_FABS},
    [OP_SQRT] = {0, 0, RISC_FSQRT},
};

static int instruction_for(const Selector *selector, const Instr *instr)
{
    const Type *type = select_type(selector, instr->dest);
    if (type_is_floating(type))
        return INSTRUCTIONS[instr->op].on_floats;
    return type->is_signed ? INSTRUCTIONS[instr->op].on_signed
                           : INSTRUCTIONS[instr->op].on_unsigned;
}

MachineInstr *risc_select_plainly(Selector *selector, int instruction, const Instr *instr)
{
    Operand operands[3] = {risc_register(selector, instr->dest)};
    for (int i = 0; i < instr->arg_count; i++)
        operands[1 + i] = risc_register(selector, instr->args[i]);
    return machine_emit(&selector->out, &risc_of(&selector->out)->opcodes[instruction],
                        select_size(selector, instr->dest), operands, 1 + instr->arg_count);
}

Instr risc_with_constant_last(const Selector *selector, const Instr *instr, Value args[2])
{
    Instr ordered = *instr;
    if (instr_is(instr, OP_COMMUTES) &&
        value_info(selector->rtl, instr->args[0])->kind == VALUE_NUMBER) {
        args[0] = instr->args[1];
        args[1] = instr->args[0];
        ordered.args = args;
    }
    return ordered;
}

bool risc_shifts_by_constant(const Selector *selector, const Instr *instr, int *instruction,
                             int *count)
{
    bool shifts = OPS[instr->op].signature == SIG_SHIFT;
    int64_t number;
    if ((!shifts && instr->op != OP_MUL) || !select_number(selector, instr->args[1], &number))
        return false;
    if (!shifts && (number <= 0 || (number & (number - 1))))
        return false;
    *instruction = shifts ? instruction_for(selector, instr) : RISC_SHL;
    *count = shifts ? (int)(number & (8 * select_size(selector, instr->dest) - 1))
                    : __builtin_ctzll(number);
    return true;
}

/* Whether the last operand can be a number, perhaps by subtracting instead of adding. */
static bool find_immediate(const Selector *selector, const Instr *instr, int *instruction,
                           int64_t *number)
{
    const Risc *risc = risc_of(&selector->out);
    int size = select_size(selector, instr->dest), count;
    if (risc_shifts_by_constant(selector, instr, instruction, &count)) {
        *number = count;
        return true;
    }
    if (!select_number(selector, instr->args[1], number))
        return false;
    if (risc->takes_number(*instruction, *number, size))
        return true;
    int opposite = *instruction == RISC_ADD ? RISC_SUB : RISC_ADD;
    *number = (int64_t)-(uint64_t)*number;
    if ((*instruction != RISC_ADD && *instruction != RISC_SUB) ||
        !risc->takes_number(opposite, *number, size))
        return false;
    *instruction = opposite;
    return true;
}

static bool masks_nothing(const Selector *selector, const Instr *instr)
{
    int64_t mask;
    if (instr->op != OP_AND || !select_number(selector, instr->args[1], &mask))
        return false;
    return mask == -1 ||
           select_significant_bits(selector, instr->args[0]) <= __builtin_ctzll(~mask);
}

/* On 4 bytes, only RISC-V's logical instructions read the upper half of an operand. */
static Operand binary_operand(Selector *selector, const Instr *instr, Value value)
{
    bool is_logical = instr->op == OP_AND || instr->op == OP_OR || instr->op == OP_XOR;
    if (select_size(selector, instr->dest) == 4 && !is_logical)
        value = select_low_bytes(selector, value, 4);
    return risc_register(selector, value);
}

static void select_binary(Selector *selector, const Instr *instr, int instruction)
{
    if (masks_nothing(selector, instr)) {
        select_into(selector, select_reg(selector, instr->dest), instr->args[0]);
        return;
    }
    Operand left = binary_operand(selector, instr, instr->args[0]), right;
    int64_t number;
    if (find_immediate(selector, instr, &instruction, &number))
        right = operand_number(number);
    else if (OPS[instr->op].signature == SIG_SHIFT)
        right = risc_register(selector, select_shift_count(selector, instr));
    else
        right = binary_operand(selector, instr, instr->args[1]);
    RISC(&selector->out, instruction, select_size(selector, instr->dest),
         risc_register(selector, instr->dest), left, right);
}

void risc_select_arithmetic(Selector *selector, const Instr *instr)
{
    int instruction = instr->dest ? instruction_for(selector, instr) : 0;
    if (!instruction)
        select_refuse(selector, instr);
    else if (instr->arg_count == 2)
        select_binary(selector, instr, instruction);
    else
        risc_select_plainly(selector, instruction, instr);
}
