/*
 * Finds the values that grow by the same amount each turn of a loop. Sums and products wrap alike
 * in any turn. Only widening does not, so it comes with a test that the word stays in its range.
 */
#include "targets/kv3/streams.h"

enum { MOST_DOUBTS = 64 };

static const Linear NOT_LINEAR = {0};

LinearWalk linear_walk_new(Emitter *out, const CountedLoop *loop, Affine turns)
{
    return (LinearWalk){.out = out,
                        .loop = loop,
                        .turns = turns,
                        .values = arena_hash_table(loop->turn.arena, NULL, NULL)};
}

static Linear invariant(Affine value)
{
    return (Linear){8, value, affine_number(0), 0};
}

static bool is_invariant(Linear value)
{
    return affine_is_number(value.step) && !value.step.offset;
}

/* A register whose only change is the addition of one that does not change. */
static Linear strided(const LinearWalk *walk, Reg reg)
{
    const MachineInstr *change = NULL;
    VEC_EACH (const MachineInstr, instr, walk->out->function->blocks.at[walk->loop->latch].instrs) {
        if (!instr->opcode->defs || instr->operands[0].reg != reg)
            continue;
        if (change || !KV3_IS(instr, ADD))
            return NOT_LINEAR;
        change = instr;
    }
    if (!change || (change->operands[1].reg != reg && change->operands[2].reg != reg))
        return NOT_LINEAR;
    Reg stride = change->operands[change->operands[1].reg == reg ? 2 : 1].reg;
    if (!reg_is_virtual(stride) ||
        g_hash_table_contains(walk->loop->turn.written, GINT_TO_POINTER(stride)))
        return NOT_LINEAR;
    return (Linear){change->size, {reg, 0, 8}, {stride, 0, 8}, 0};
}

Linear linear_value(const LinearWalk *walk, Operand operand)
{
    if (operand.kind == OPERAND_NUMBER)
        return invariant(affine_number(operand.number));
    if (operand.kind != OPERAND_REGISTER || !reg_is_virtual(operand.reg))
        return NOT_LINEAR;
    const Linear *computed = g_hash_table_lookup(walk->values, GINT_TO_POINTER(operand.reg));
    if (computed)
        return *computed;
    Affine next = trace_value(&walk->loop->turn, operand);
    if (next.base != operand.reg)
        return strided(walk, operand.reg);
    return (Linear){next.size, {operand.reg, 0, 8}, affine_number(next.offset), 0};
}

static Linear sum(const LinearWalk *walk, Linear a, Linear b)
{
    if (!a.size || !b.size)
        return NOT_LINEAR;
    return (Linear){MIN(a.size, b.size), affine_sum(walk->out, a.start, b.start),
                    affine_sum(walk->out, a.step, b.step), a.doubts | b.doubts};
}

static Linear product(const LinearWalk *walk, Linear a, Linear b)
{
    if (!a.size || !b.size || (!is_invariant(a) && !is_invariant(b)))
        return NOT_LINEAR;
    if (!is_invariant(b))
        return product(walk, b, a);
    return (Linear){MIN(a.size, b.size), affine_product(walk->out, a.start, b.start),
                    affine_product(walk->out, a.step, b.start), a.doubts | b.doubts};
}

static Linear scaled(const LinearWalk *walk, Linear value, int64_t factor)
{
    return product(walk, value, invariant(affine_number(factor)));
}

static Affine widen(Emitter *out, Affine word, bool is_signed)
{
    if (affine_is_number(word))
        return affine_number(is_signed ? (int64_t)(int32_t)word.offset : (uint32_t)word.offset);
    Operand wide = kv3_unary(out, is_signed ? KV3_SXW : KV3_ZXW, 8, affine_register(out, word));
    return (Affine){wide.reg, 0, 8};
}

/* The last value is exact if there are few enough turns, which streams.c tests. */
static Linear widened(LinearWalk *walk, Linear word, bool is_signed)
{
    Emitter *out = walk->out;
    if (!word.size || walk->doubts.count == MOST_DOUBTS)
        return NOT_LINEAR;
    Linear wide = {8, widen(out, word.start, is_signed), widen(out, word.step, true), word.doubts};
    if (is_invariant(wide))
        return wide;
    Affine last =
        affine_sum(out, wide.start, affine_product(out, affine_plus(walk->turns, -1), wide.step));
    Affine wraps = affine_compare(out, IS_GTU, 8, affine_plus(last, is_signed ? 1LL << 31 : 0),
                                  affine_number(UINT32_MAX));
    wide.doubts |= UINT64_C(1) << walk->doubts.count;
    VEC_PUSH(walk->loop->turn.arena, walk->doubts, wraps);
    return wide;
}

static Linear result_of(LinearWalk *walk, const MachineInstr *instr)
{
    Linear a = instr->operand_count > 1 ? linear_value(walk, instr->operands[1]) : NOT_LINEAR;
    Linear b = instr->operand_count > 2 ? linear_value(walk, instr->operands[2]) : NOT_LINEAR;
    if (instr->opcode == &OPCODE_COPY || KV3_IS(instr, MAKE))
        return a;
    if (KV3_IS(instr, ADDRESS))
        return sum(walk, linear_value(walk, operand_reg(instr->operands[1].reg)),
                   invariant(affine_number(instr->operands[1].number)));
    if (KV3_IS(instr, SXW) || KV3_IS(instr, ZXW))
        return widened(walk, a, KV3_IS(instr, SXW));
    if (KV3_IS(instr, ADD))
        return sum(walk, a, b);
    if (KV3_IS(instr, SBF))
        return sum(walk, scaled(walk, a, -1), b);
    if (KV3_IS(instr, NEG))
        return scaled(walk, a, -1);
    if (KV3_IS(instr, ADDXW) || KV3_IS(instr, ADDXUW))
        a = widened(walk, a, KV3_IS(instr, ADDXW));
    if (KV3_IS(instr, ADDX) || KV3_IS(instr, ADDXW) || KV3_IS(instr, ADDXUW))
        return sum(walk, scaled(walk, a, 1 << instr->condition), b);
    if (KV3_IS(instr, SLL) && instr->operands[2].kind == OPERAND_NUMBER)
        return scaled(walk, a, (int64_t)(UINT64_C(1) << instr->operands[2].number));
    if (KV3_IS(instr, MULWD))
        return product(walk, widened(walk, a, true), widened(walk, b, true));
    if (KV3_IS(instr, MULW) || KV3_IS(instr, MULD))
        return product(walk, a, b);
    if (KV3_IS(instr, MADDW) || KV3_IS(instr, MADDD))
        return sum(walk, linear_value(walk, instr->operands[0]), product(walk, a, b));
    return NOT_LINEAR;
}

void linear_step(LinearWalk *walk, const MachineInstr *instr)
{
    if (!instr->opcode->defs)
        return;
    Linear result = result_of(walk, instr);
    result.size = MIN(result.size, instr->size);
    g_hash_table_insert(walk->values, GINT_TO_POINTER(instr->operands[0].reg),
                        arena_copy(walk->loop->turn.arena, &result, sizeof result));
}
