/*
 * Selection of comparisons, branches and conditional moves. There are no flags: a comparison gives
 * 0 or 1 in a register, and a branch or a move tests one register against zero.
 */
#include "targets/kv3/kv3.h"

typedef struct {
    Operand reg;
    int condition;
} Test;

static Relation relation_of(Op op, bool is_signed)
{
    static const Relation relations[][2] = {
        [OP_EQ] = {IS_EQ, IS_EQ},  [OP_NE] = {IS_NE, IS_NE},  [OP_LT] = {IS_LTU, IS_LT},
        [OP_LE] = {IS_LEU, IS_LE}, [OP_GT] = {IS_GTU, IS_GT}, [OP_GE] = {IS_GEU, IS_GE}};
    return relations[op][is_signed];
}

static void emit_floating(Selector *selector, Comparison comparison, Operand dest)
{
    static const FloatRelation relations[] = {
        [OP_EQ] = IS_OEQ, [OP_NE] = IS_UNE, [OP_LT] = IS_OLT, [OP_GE] = IS_OGE};
    if (comparison.op == OP_GT || comparison.op == OP_LE)
        comparison = select_swapped(comparison);
    Operand a = kv3_register(selector, comparison.left);
    Operand b = kv3_register(selector, comparison.right);
    KV3(&selector->out, FCOMP, (int)type_size(comparison.type), dest, a, b)->condition =
        relations[comparison.op];
}

static void emit_comparison(Selector *selector, Comparison comparison, Operand dest)
{
    if (type_is_floating(comparison.type)) {
        emit_floating(selector, comparison, dest);
        return;
    }
    int size = MAX((int)type_size(comparison.type), 4);
    Instruction instruction = size == 8 ? KV3_COMPD : KV3_COMPW;
    Relation relation = relation_of(comparison.op, comparison.type->is_signed);
    const Instr *mask = select_sole_source(selector, comparison.left, OP_AND);
    if (mask && relation <= IS_NE && select_is_number(selector, comparison.right, 0)) {
        relation += IS_NONE;
        comparison.left = mask->args[0];
        comparison.right = mask->args[1];
    }
    Operand a = kv3_register(selector, comparison.left);
    Operand b = kv3_source(selector, instruction, comparison.right);
    EMIT(&selector->out, &KV3_OPCODES[instruction], size, dest, a, b)->condition = relation;
}

void kv3_select_compare(Selector *selector, const Instr *instr)
{
    emit_comparison(selector, select_comparison(selector, instr),
                    kv3_register(selector, instr->dest));
}

static Test select_test(Selector *selector, Comparison comparison)
{
    Op op;
    if (!select_against_zero(selector, comparison, &op)) {
        Reg truth = machine_new_reg(selector->out.function, CLASS_GENERAL, 4);
        emit_comparison(selector, comparison, operand_reg(truth));
        return (Test){operand_reg(truth), OF_WORD + IS_NE};
    }
    int relation = relation_of(op, true);
    const Instr *mask = select_sole_source(selector, comparison.left, OP_AND);
    if (mask && relation <= IS_NE && select_is_number(selector, mask->args[1], 1))
        return (Test){kv3_register(selector, mask->args[0]), IS_EVEN + relation};
    return (Test){kv3_register(selector, comparison.left),
                  relation + (type_size(comparison.type) < 8 ? OF_WORD : 0)};
}

void kv3_select_branch(Selector *selector, const Instr *instr)
{
    Test test = select_test(selector, select_condition(selector, instr->args[0]));
    KV3(&selector->out, CB, 0, test.reg, select_taken_block(selector))->condition = test.condition;
}

/* a < b ? a : b and its like. */
static bool select_extreme(Selector *selector, const Instr *instr, Comparison comparison)
{
    bool picks_left = instr->args[1] == comparison.left && instr->args[2] == comparison.right;
    bool picks_right = instr->args[1] == comparison.right && instr->args[2] == comparison.left;
    if (type_is_floating(comparison.type) || comparison.op == OP_EQ || comparison.op == OP_NE ||
        (!picks_left && !picks_right))
        return false;
    static const Instruction extremes[2][2] = {{KV3_MAXU, KV3_MINU}, {KV3_MAX, KV3_MIN}};
    bool is_least = (comparison.op == OP_LT || comparison.op == OP_LE) == picks_left;
    Instruction instruction = extremes[comparison.type->is_signed][is_least];
    Operand a = kv3_register(selector, comparison.left);
    Operand b = kv3_source(selector, instruction, comparison.right);
    EMIT(&selector->out, &KV3_OPCODES[instruction], MAX(select_size(selector, instr->dest), 4),
         kv3_register(selector, instr->dest), a, b);
    return true;
}

void kv3_select_choice(Selector *selector, const Instr *instr)
{
    Comparison comparison = select_condition(selector, instr->args[0]);
    if (select_extreme(selector, instr, comparison))
        return;
    Test test = select_test(selector, comparison);
    /* The value that is kept should be the one that the result can share a register with. */
    bool keeps_first =
        instr->args[1] == instr->dest ||
        (instr->args[2] != instr->dest && !value_is_register(selector->rtl, instr->args[2]));
    Operand moved = kv3_source(selector, KV3_CMOVE, instr->args[1 + keeps_first]);
    Reg result = select_temporary(selector, select_type(selector, instr->dest));
    select_into(selector, result, instr->args[2 - keeps_first]);
    KV3(&selector->out, CMOVE, 8, operand_reg(result), test.reg, moved)->condition =
        test.condition ^ keeps_first;
    machine_copy(&selector->out, select_reg(selector, instr->dest), result, 8);
}
