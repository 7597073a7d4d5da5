/*
 * Comparisons. A branch compares two registers by itself. A truth value comes from "less than" or
 * from a test against zero. Sign extension keeps the order of unsigned ints too, so no size
 * matters.
 */
#include "targets/riscv64/riscv64.h"

static RvCondition condition_of(Op op, bool is_signed)
{
    static const RvCondition conditions[][2] = {
        [OP_EQ] = {RV_EQ, RV_EQ},  [OP_NE] = {RV_NE, RV_NE},  [OP_LT] = {RV_LTU, RV_LT},
        [OP_LE] = {RV_LEU, RV_LE}, [OP_GT] = {RV_GTU, RV_GT}, [OP_GE] = {RV_GEU, RV_GE}};
    return conditions[op][is_signed];
}

/* Each of these three sets `truth` to 0 or 1, and returns whether that is the opposite answer. */

static bool compare_floats(Selector *selector, Comparison comparison, Operand truth)
{
    if (comparison.op == OP_GT || comparison.op == OP_GE)
        comparison = select_swapped(comparison);
    Operand left = risc_register(selector, comparison.left);
    Operand right = risc_register(selector, comparison.right);
    RISC(&selector->out, RV_FCOMPARE, (int)type_size(comparison.type), truth, left, right)
        ->condition = comparison.op == OP_NE ? RV_EQ : condition_of(comparison.op, true);
    return comparison.op == OP_NE;
}

static bool compare_for_equality(Selector *selector, Comparison comparison, Operand truth)
{
    Emitter *out = &selector->out;
    Operand difference = risc_register(selector, comparison.left);
    int64_t number;
    if (!select_number(selector, comparison.right, &number) || !rv_is_immediate(number))
        difference =
            rv_compute(out, RISC_XOR, 8, difference, risc_register(selector, comparison.right));
    else if (number)
        difference = rv_compute(out, RISC_XOR, 8, difference, operand_number(number));
    RISC(out, RV_SET_BY_ZERO, 8, truth, difference)->condition = condition_of(comparison.op, true);
    return false;
}

static bool compare_for_order(Selector *selector, Comparison comparison, Operand truth)
{
    bool is_signed = comparison.type->is_signed;
    int instruction = is_signed ? RV_SET_LESS : RV_SET_BELOW;
    bool has_bound_within = comparison.op == OP_LE || comparison.op == OP_GT;
    int64_t number;
    /* x <= n is x < n + 1, unless n is the greatest. n < x is one instruction as it is. */
    if (comparison.op != OP_GT && select_number(selector, comparison.right, &number) &&
        rv_is_immediate(number) && rv_is_immediate(number + has_bound_within) &&
        (is_signed || number != -1)) {
        RISC(&selector->out, instruction, 8, truth, risc_register(selector, comparison.left),
             operand_number(number + has_bound_within));
        return comparison.op == OP_GE;
    }
    if (has_bound_within)
        comparison = select_swapped(comparison);
    Operand left = risc_register_or_zero(selector, comparison.left);
    RISC(&selector->out, instruction, 8, truth, left,
         risc_register_or_zero(selector, comparison.right));
    return comparison.op == OP_GE;
}

void rv_select_compare(Selector *selector, const Instr *instr)
{
    Comparison comparison = select_comparison(selector, instr);
    Operand truth = operand_reg(select_temporary(selector, select_type(selector, instr->dest)));
    bool is_opposite;
    if (type_is_floating(comparison.type))
        is_opposite = compare_floats(selector, comparison, truth);
    else if (comparison.op == OP_EQ || comparison.op == OP_NE)
        is_opposite = compare_for_equality(selector, comparison, truth);
    else
        is_opposite = compare_for_order(selector, comparison, truth);
    Operand dest = risc_register(selector, instr->dest);
    if (is_opposite)
        RISC(&selector->out, RISC_XOR, 4, dest, truth, operand_number(1));
    else
        machine_copy(&selector->out, dest.reg, truth.reg, 4);
}

void rv_select_branch(Selector *selector, const Instr *instr)
{
    Comparison comparison = select_condition(selector, instr->args[0]);
    Operand left, right = risc_zero();
    RvCondition condition;
    Op op;
    if (type_is_floating(comparison.type)) {
        left = risc_temporary(&selector->out);
        condition = compare_floats(selector, comparison, left) ? RV_EQ : RV_NE;
    } else if (select_against_zero(selector, comparison, &op)) {
        left = risc_register(selector, comparison.left);
        condition = condition_of(op, true);
    } else {
        left = risc_register(selector, comparison.left);
        right = risc_register_or_zero(selector, comparison.right);
        condition = condition_of(comparison.op, comparison.type->is_signed);
    }
    RISC(&selector->out, RV_BRANCH, 8, left, right, select_taken_block(selector))->condition =
        condition;
}
