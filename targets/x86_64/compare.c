/* Comparisons, each fused with the branch, set or conditional move that reads it. */
#include "targets/x86_64/x86_64.h"

/* What to add to X86_BRANCH, X86_SET or X86_CMOV. */
typedef enum { BY_CMP, BY_TEST, BY_UCOMIS } Method;

typedef struct {
    Method method;
    Condition condition;
    int size;
    Source left, right;
} Test;

static Condition integer_condition(Op op, bool is_signed)
{
    switch (op) {
    case OP_EQ:
        return CC_E;
    case OP_NE:
        return CC_NE;
    case OP_LT:
        return is_signed ? CC_L : CC_B;
    case OP_LE:
        return is_signed ? CC_LE : CC_BE;
    case OP_GT:
        return is_signed ? CC_G : CC_A;
    default:
        return is_signed ? CC_GE : CC_AE;
    }
}

static bool is_equality(Op op)
{
    return op == OP_EQ || op == OP_NE;
}

/* The narrow value that was loaded and widened only to give `value`, or `value` itself. */
static Value narrow_load(const Selector *selector, Value value)
{
    const Instr *widening = select_sole_source(selector, value, OP_CONVERT);
    bool is_narrow = widening && select_size(selector, widening->args[0]) < 4 &&
                     select_size(selector, value) >= 4 &&
                     select_sole_source(selector, widening->args[0], OP_LOAD);
    return is_narrow ? widening->args[0] : value;
}

static bool plan_bit_test(Selector *selector, Comparison comparison, Test *test)
{
    int64_t number;
    const Instr *and = select_sole_source(selector, comparison.left, OP_AND);
    if (!and|| !is_equality(comparison.op) || !select_number(selector, comparison.right, &number) ||
        number != 0)
        return false;
    test->method = BY_TEST;
    test->right = x86_source(selector, and->args[1], TAKES_NUMBER);
    Value tested = and->args[0];
    number = test->right.operand.number;
    if (test->right.operand.kind == OPERAND_NUMBER && number >= 0 && number <= UINT8_MAX) {
        tested = narrow_load(selector, tested);
        test->size = 1;
    }
    test->left = x86_source(selector, tested, TAKES_MEMORY);
    return true;
}

/* Compares a byte or a short where it lies, if the constant is one of its values. */
static bool plan_narrow_test(Selector *selector, Comparison comparison, Test *test)
{
    Value narrow = narrow_load(selector, comparison.left);
    const Type *type = select_type(selector, narrow);
    int bits = 8 * (int)type_size(type);
    int64_t number;
    if (bits >= 32 || !select_number(selector, comparison.right, &number) ||
        !fits_signed(number, 8 + (bits == 8 && !type->is_signed)) ||
        (number < 0 && !type->is_signed) ||
        (type->is_signed && !comparison.type->is_signed && !is_equality(comparison.op)))
        return false;
    test->size = bits / 8;
    test->condition = integer_condition(comparison.op, type->is_signed);
    test->left = x86_source(selector, narrow, TAKES_MEMORY);
    test->right = (Source){operand_number(number), NULL};
    return true;
}

static Test plan_test(Selector *selector, Comparison comparison)
{
    Test test = {.size = (int)type_size(comparison.type)};
    if (type_is_floating(comparison.type)) {
        /* Only "above" is false when the operands are unordered. */
        if (comparison.op == OP_LT || comparison.op == OP_LE)
            comparison = select_swapped(comparison);
        test.method = BY_UCOMIS;
        test.condition = comparison.op == OP_EQ   ? CC_ORDERED_EQUAL
                         : comparison.op == OP_NE ? CC_UNEQUAL
                                                  : integer_condition(comparison.op, false);
        test.left = x86_source(selector, comparison.left, 0);
        test.right = x86_source(selector, comparison.right, TAKES_MEMORY);
        return test;
    }
    test.condition = integer_condition(comparison.op, comparison.type->is_signed);
    if (plan_bit_test(selector, comparison, &test) || plan_narrow_test(selector, comparison, &test))
        return test;
    test.left = x86_source(selector, comparison.left, TAKES_MEMORY);
    test.right =
        x86_source(selector, comparison.right, TAKES_NUMBER | (test.left.load ? 0 : TAKES_MEMORY));
    return test;
}

static void finish_test(MachineInstr *instr, const Test *test)
{
    x86_reading(x86_reading(instr, test->left), test->right)->condition = test->condition;
}

/* A register with all ones in its low element if the comparison of floats holds, or else zeroes. */
static Reg float_mask(Selector *selector, Comparison comparison)
{
    if (comparison.op == OP_GT || comparison.op == OP_GE)
        comparison = select_swapped(comparison);
    Source right = x86_source(selector, comparison.right, TAKES_MEMORY);
    Reg mask = select_temporary(selector, comparison.type);
    select_into(selector, mask, comparison.left);
    x86_reading(X86(&selector->out, FMASK, (int)type_size(comparison.type), operand_reg(mask),
                    right.operand),
                right)
        ->condition = integer_condition(comparison.op, true);
    return mask;
}

static void compare_x87(Selector *selector, Comparison comparison, Operand result)
{
    Emitter *out = &selector->out;
    if (comparison.op == OP_LT || comparison.op == OP_LE)
        comparison = select_swapped(comparison);
    x86_load(out, ST0, select_memory(selector, comparison.right), 16, false);
    x86_load(out, ST0, select_memory(selector, comparison.left), 16, false);
    if (is_equality(comparison.op))
        X86(out, X87_EQUAL, 4, result,
            operand_reg(machine_new_reg(out->function, CLASS_GENERAL, 4)));
    else
        X86(out, X87_SET, 4, result)->condition = integer_condition(comparison.op, false);
    if (comparison.op == OP_NE)
        X86(out, XOR, 4, result, operand_number(1));
}

void x86_select_compare(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    Comparison comparison = select_comparison(selector, instr);
    Operand result = operand_reg(select_reg(selector, instr->dest));
    if (comparison.type->kind == TYPE_LDOUBLE) {
        compare_x87(selector, comparison, result);
    } else if (type_is_floating(comparison.type) && is_equality(comparison.op)) {
        x86_move(out, result.reg, float_mask(selector, comparison), 8);
        X86(out, AND, 4, result, operand_number(1));
    } else {
        Test test = plan_test(selector, comparison);
        finish_test(EMIT(out, &X86_OPCODES[X86_SET + test.method], test.size, result,
                         test.left.operand, test.right.operand),
                    &test);
    }
}

void x86_select_branch(Selector *selector, const Instr *instr)
{
    Test test = plan_test(selector, select_condition(selector, instr->args[0]));
    int instruction =
        test.condition >= CC_ORDERED_EQUAL ? X86_BRANCH_EQUAL : X86_BRANCH + (int)test.method;
    finish_test(EMIT(&selector->out, &X86_OPCODES[instruction], test.size, test.left.operand,
                     test.right.operand, select_taken_block(selector)),
                &test);
}

static void select_integer(Selector *selector, Reg result, Value condition, Reg if_true,
                           Reg if_false, bool starts_true)
{
    Comparison comparison = select_condition(selector, condition);
    Test test = {.condition = CC_NE, .size = 4};
    if (type_is_floating(comparison.type) && is_equality(comparison.op)) {
        test.left = x86_source(selector, condition, 0);
        test.right.operand = operand_number(0);
    } else {
        test = plan_test(selector, comparison);
    }
    test.condition ^= starts_true;
    machine_copy(&selector->out, result, starts_true ? if_true : if_false, 8);
    finish_test(EMIT(&selector->out, &X86_OPCODES[X86_CMOV + test.method], test.size,
                     operand_reg(result), test.left.operand, test.right.operand,
                     operand_reg(starts_true ? if_false : if_true)),
                &test);
}

/* minsd gives its left operand if that is less, and otherwise its right, also for a NaN. */
static bool select_extreme(Selector *selector, Reg result, const Instr *instr, Comparison test)
{
    if (test.left != instr->args[1])
        test = select_swapped(test);
    if (test.left != instr->args[1] || test.right != instr->args[2] ||
        (test.op != OP_LT && test.op != OP_GT))
        return false;
    Operand right = operand_reg(select_reg(selector, test.right));
    select_into(selector, result, test.left);
    EMIT(&selector->out, &X86_OPCODES[test.op == OP_LT ? X86_FMIN : X86_FMAX],
         select_size(selector, instr->dest), operand_reg(result), right);
    return true;
}

static void select_float(Selector *selector, Reg result, const Instr *instr)
{
    Emitter *out = &selector->out;
    Comparison comparison = select_condition(selector, instr->args[0]);
    int size = select_size(selector, instr->dest);
    if (select_extreme(selector, result, instr, comparison))
        return;
    if (comparison.type == select_type(selector, instr->dest)) {
        Operand mask = operand_reg(float_mask(selector, comparison));
        select_into(selector, result, instr->args[1]);
        X86(out, FAND, size, operand_reg(result), mask);
        X86(out, FAND_NOT, size, mask, operand_reg(select_reg(selector, instr->args[2])));
        X86(out, FOR, size, operand_reg(result), mask);
        return;
    }
    Reg bits[3];
    for (int i = 0; i < 3; i++)
        bits[i] = machine_new_reg(out->function, CLASS_GENERAL, 8);
    select_into(selector, bits[1], instr->args[1]);
    select_into(selector, bits[2], instr->args[2]);
    select_integer(selector, bits[0], instr->args[0], bits[1], bits[2], false);
    x86_move(out, result, bits[0], size);
}

void x86_select_select(Selector *selector, const Instr *instr)
{
    const Type *type = select_type(selector, instr->dest);
    Reg result = select_temporary(selector, type);
    if (type_is_floating(type)) {
        select_float(selector, result, instr);
    } else {
        bool starts_true =
            instr->args[1] == instr->dest || (select_is_last_use(selector, instr->args[1]) &&
                                              !select_is_last_use(selector, instr->args[2]));
        Reg if_true = select_reg(selector, instr->args[1]);
        select_integer(selector, result, instr->args[0], if_true,
                       select_reg(selector, instr->args[2]), starts_true);
    }
    machine_copy(&selector->out, select_reg(selector, instr->dest), result, (int)type_size(type));
}
