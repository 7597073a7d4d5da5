/*
 * Comparisons, with the branches and conditional selects that read their flags. Shared code knows
 * no flags, so the two are one instruction until the frame is built. Its operands are its result if
 * it has one, the comparing instruction and its size as numbers, what that compares, and then
 * either the block, or the choosing instruction and its two sources.
 */
#include "targets/aarch64/aarch64.h"

enum { COMPARER, COMPARED_SIZE, LEFT, RIGHT, READER };

typedef struct {
    int instruction, size;
    Operand left, right;
    A64Condition condition;
} Test;

static A64Condition condition_of(Comparison comparison)
{
    /* For unsigned, signed and floating operands; only "not equal" holds for unordered ones. */
    static const A64Condition conditions[][3] = {
        [OP_EQ] = {A64_EQ, A64_EQ, A64_EQ}, [OP_NE] = {A64_NE, A64_NE, A64_NE},
        [OP_LT] = {A64_LO, A64_LT, A64_MI}, [OP_LE] = {A64_LS, A64_LE, A64_LS},
        [OP_GT] = {A64_HI, A64_GT, A64_GT}, [OP_GE] = {A64_HS, A64_GE, A64_GE}};
    return conditions[comparison.op]
                     [type_is_floating(comparison.type) ? 2 : comparison.type->is_signed];
}

/* The AND that is only tested for zero, or NULL. */
static const Instr *tested_mask(const Selector *selector, Comparison comparison)
{
    bool tests_zero = (comparison.op == OP_EQ || comparison.op == OP_NE) &&
                      select_is_number(selector, comparison.right, 0);
    return tests_zero ? select_sole_source(selector, comparison.left, OP_AND) : NULL;
}

/* The last operand of a comparison that works as RISC_SUB or RISC_AND does. */
static Operand compared_operand(Selector *selector, int instruction, Value value, int size)
{
    int64_t number;
    Operand operand;
    if (select_number(selector, value, &number) && a64_takes_number(instruction, number, size))
        return operand_number(number);
    return a64_fold_operand(selector, instruction, value, &operand)
               ? operand
               : risc_register(selector, value);
}

static Test plan_test(Selector *selector, Comparison comparison)
{
    int size = (int)type_size(comparison.type);
    const Instr *mask = tested_mask(selector, comparison);
    Test test = {.size = size, .condition = condition_of(comparison)};
    test.left = risc_register(selector, mask ? mask->args[0] : comparison.left);
    int64_t number;
    if (type_is_floating(comparison.type)) {
        test.right = risc_register_or_zero(selector, comparison.right);
        test.instruction = test.right.reg == NO_REG ? A64_FCMP_ZERO : A64_FCMP;
    } else if (mask) {
        test.instruction = A64_TST;
        test.right = compared_operand(selector, RISC_AND, mask->args[1], size);
    } else if (select_number(selector, comparison.right, &number) && number < 0 &&
               a64_takes_number(RISC_ADD, (int64_t)-(uint64_t)number, size)) {
        test.instruction = A64_CMN;
        test.right = operand_number(-number);
    } else {
        test.instruction = A64_CMP;
        test.right = compared_operand(selector, RISC_SUB, comparison.right, size);
    }
    return test;
}

/* Whether the comparison asks only about one bit, and *condition is A64_EQ if it holds for 0. */
static bool tests_bit(const Selector *selector, Comparison comparison, Value *value, int *bit,
                      A64Condition *condition)
{
    int width = 8 * (int)type_size(comparison.type);
    const Instr *mask = tested_mask(selector, comparison);
    int64_t number;
    Op op;
    if (select_against_zero(selector, comparison, &op) && (op == OP_LT || op == OP_GE)) {
        *value = comparison.left;
        *bit = width - 1;
        *condition = op == OP_LT ? A64_NE : A64_EQ;
        return true;
    }
    if (!mask || !select_number(selector, mask->args[1], &number) ||
        __builtin_popcountll((uint64_t)number << (64 - width)) != 1)
        return false;
    int field_width;
    if (!select_bit_field(selector, mask, value, bit, &field_width)) {
        *value = mask->args[0];
        *bit = __builtin_ctzll(number);
    }
    *condition = condition_of(comparison);
    return true;
}

void a64_select_branch(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    Comparison comparison = select_condition(selector, instr->args[0]);
    Operand block = select_taken_block(selector);
    int size = (int)type_size(comparison.type), bit;
    A64Condition condition;
    Value value;
    Op op;
    if (tests_bit(selector, comparison, &value, &bit, &condition)) {
        RISC(out, A64_BRANCH_BY_BIT, size, risc_register(selector, value), operand_number(bit),
             block)
            ->condition = condition;
    } else if (select_against_zero(selector, comparison, &op) && (op == OP_EQ || op == OP_NE) &&
               !tested_mask(selector, comparison)) {
        RISC(out, A64_BRANCH_BY_ZERO, size, risc_register(selector, comparison.left), block)
            ->condition = op == OP_EQ ? A64_EQ : A64_NE;
    } else {
        Test test = plan_test(selector, comparison);
        RISC(out, A64_TEST_AND_BRANCH, 0, operand_number(test.instruction),
             operand_number(test.size), test.left, test.right, block)
            ->condition = test.condition;
    }
}

static void emit_choice(Selector *selector, Value dest, const Test *test, int instruction,
                        Operand if_true, Operand if_false)
{
    RISC(&selector->out, A64_TEST_AND_CHOOSE, MAX(4, select_size(selector, dest)),
         risc_register(selector, dest), operand_number(test->instruction),
         operand_number(test->size), test->left, test->right, operand_number(instruction), if_true,
         if_false)
        ->condition = test->condition;
}

void a64_select_compare(Selector *selector, const Instr *instr)
{
    Test test = plan_test(selector, select_comparison(selector, instr));
    emit_choice(selector, instr->dest, &test, A64_CSET, risc_zero(), risc_zero());
}

/* The select that gives `value` by changing *source, if its condition fails. NO_VALUE is zero. */
static int choice_of(const Selector *selector, Value value, Value *source)
{
    const Instr *sum = select_sole_source(selector, value, OP_ADD);
    const Instr *negation = select_sole_source(selector, value, OP_NEG);
    const Instr *complement = select_sole_source(selector, value, OP_COMPLEMENT);
    *source = NO_VALUE;
    if (select_is_number(selector, value, 1))
        return A64_CSINC;
    if (select_is_number(selector, value, -1))
        return A64_CSINV;
    if (sum && select_is_number(selector, sum->args[1], 1)) {
        *source = sum->args[0];
        return A64_CSINC;
    }
    *source = negation ? negation->args[0] : complement ? complement->args[0] : value;
    return negation ? A64_CSNEG : complement ? A64_CSINV : A64_CSEL;
}

void a64_select_select(Selector *selector, const Instr *instr)
{
    Test test = plan_test(selector, select_condition(selector, instr->args[0]));
    if (type_is_floating(select_type(selector, instr->dest))) {
        Operand if_true = risc_register(selector, instr->args[1]);
        emit_choice(selector, instr->dest, &test, A64_FCSEL, if_true,
                    risc_register(selector, instr->args[2]));
        return;
    }
    Value source;
    bool swaps = choice_of(selector, instr->args[1], &source) != A64_CSEL;
    int instruction = choice_of(selector, instr->args[2 - swaps], &source);
    test.condition ^= swaps;
    Operand kept = risc_register_or_zero(selector, instr->args[1 + swaps]);
    emit_choice(selector, instr->dest, &test, instruction, kept,
                source ? risc_register_or_zero(selector, source) : risc_zero());
}

void a64_expand_test(Emitter *out, const MachineInstr *instr)
{
    const Operand *test = instr->operands + instr->opcode->defs;
    RISC(out, test[COMPARER].number, (int)test[COMPARED_SIZE].number, test[LEFT], test[RIGHT])
        ->writes = A64_FLAGS;
    MachineInstr *reader = a64_is(instr, A64_TEST_AND_BRANCH)
                               ? RISC(out, A64_BRANCH, 0, test[READER])
                               : RISC(out, test[READER].number, instr->size, instr->operands[0],
                                      test[READER + 1], test[READER + 2]);
    reader->condition = instr->condition;
    reader->reads = A64_FLAGS;
}
