/* Follows registers through copies and additions of constants, and builds code on such values. */
#include "targets/kv3/loops.h"

static const Affine UNKNOWN = {NO_REG, 0, 0};

Trace trace_new(Arena *arena)
{
    return (Trace){arena, arena_hash_table(arena, NULL, NULL)};
}

Affine trace_value(const Trace *trace, Operand operand)
{
    if (operand.kind == OPERAND_NUMBER)
        return affine_number(operand.number);
    if (operand.kind != OPERAND_REGISTER || !reg_is_virtual(operand.reg))
        return UNKNOWN;
    const Affine *value = g_hash_table_lookup(trace->written, GINT_TO_POINTER(operand.reg));
    return value ? *value : (Affine){operand.reg, 0, 8};
}

Affine trace_result(const Trace *trace, const MachineInstr *instr)
{
    if (instr->opcode == &OPCODE_COPY || KV3_IS(instr, MAKE))
        return trace_value(trace, instr->operands[1]);
    if (KV3_IS(instr, ADDRESS))
        return affine_plus(trace_value(trace, operand_reg(instr->operands[1].reg)),
                           instr->operands[1].number);
    if (!KV3_IS(instr, ADD) || instr->operands[2].kind != OPERAND_NUMBER)
        return UNKNOWN;
    Affine sum = affine_plus(trace_value(trace, instr->operands[1]), instr->operands[2].number);
    sum.size = MIN(sum.size, instr->size);
    return sum;
}

void trace_set(Trace *trace, Reg reg, Affine value)
{
    g_hash_table_insert(trace->written, GINT_TO_POINTER(reg),
                        arena_copy(trace->arena, &value, sizeof value));
}

void trace_forget_results(Trace *trace, const MachineInstr *instr)
{
    for (int i = 0; i < instr->opcode->defs; i++)
        trace_set(trace, instr->operands[i].reg, UNKNOWN);
}

void trace_step(Trace *trace, const MachineInstr *instr)
{
    Affine result = trace_result(trace, instr);
    if (result.size)
        trace_set(trace, instr->operands[0].reg, result);
    else
        trace_forget_results(trace, instr);
}

bool trace_growth(const Trace *trace, Reg reg, int size, int64_t *growth)
{
    Affine value = reg == NO_REG ? affine_number(0) : trace_value(trace, operand_reg(reg));
    *growth = size == 4 ? (int32_t)value.offset : value.offset;
    return value.size >= size && value.base == reg;
}

static int64_t signed_low(int64_t number, int size)
{
    return size == 4 ? (int32_t)number : number;
}

static uint64_t unsigned_low(uint64_t number, int size)
{
    return size == 4 ? (uint32_t)number : number;
}

void affine_into(Emitter *out, Reg to, Affine value)
{
    int64_t offset = signed_low(value.offset, value.size);
    if (value.base == NO_REG)
        kv3_constant(out, to, offset, 8);
    else if (offset)
        KV3(out, ADD, value.size, operand_reg(to), operand_reg(value.base), operand_number(offset));
    else
        machine_copy(out, to, value.base, 8);
}

Operand affine_register(Emitter *out, Affine value)
{
    if (value.base != NO_REG && !value.offset)
        return operand_reg(value.base);
    Reg reg = machine_new_reg(out->function, CLASS_GENERAL, 8);
    affine_into(out, reg, value);
    return operand_reg(reg);
}

static Affine emit_binary(Emitter *out, Instruction instruction, int size, Affine a, Affine b)
{
    Operand first = affine_register(out, a);
    Operand second =
        affine_is_number(b) ? operand_number(signed_low(b.offset, size)) : affine_register(out, b);
    return (Affine){kv3_binary(out, instruction, size, first, second).reg, 0, 8};
}

static Affine base_of(Affine value)
{
    return (Affine){value.base, 0, 8};
}

static uint64_t fold(Instruction instruction, int size, uint64_t a, uint64_t b)
{
    /* clang-format off */
    switch (instruction) {
    case KV3_SBF:  return b - a;
    case KV3_AND:  return a & b;
    case KV3_SRL:  return a >> b;
    case KV3_MIN:  return MIN(signed_low(a, size), signed_low(b, size));
    case KV3_MAX:  return MAX(signed_low(a, size), signed_low(b, size));
    case KV3_MAXU: return MAX(a, b);
    case KV3_MINU: return MIN(a, b);
    case KV3_MULW:
    case KV3_MULD: return a * b;
    default:       g_assert_not_reached();
    }
    /* clang-format on */
}

Affine affine_compute(Emitter *out, Instruction instruction, int size, Affine a, Affine b)
{
    if (affine_is_number(a) && affine_is_number(b))
        return affine_number((int64_t)unsigned_low(
            fold(instruction, size, unsigned_low(a.offset, size), unsigned_low(b.offset, size)),
            size));
    if (instruction == KV3_SBF && affine_is_number(a)) {
        Affine difference = affine_plus(b, (int64_t)-(uint64_t)a.offset);
        return size == 8
                   ? difference
                   : emit_binary(out, KV3_ADD, size, base_of(b), affine_number(difference.offset));
    }
    if (instruction == KV3_SBF && size == 8) {
        Affine bases = emit_binary(out, KV3_SBF, size, base_of(a), base_of(b));
        return affine_plus(bases, (int64_t)((uint64_t)b.offset - a.offset));
    }
    if (affine_is_number(b) && !b.offset && instruction == KV3_AND)
        return b;
    if (affine_is_number(b) && !b.offset && instruction == KV3_SRL && size == 8)
        return a;
    return emit_binary(out, instruction, size, a, b);
}

Affine affine_sum(Emitter *out, Affine a, Affine b)
{
    if (affine_is_number(a) || affine_is_number(b))
        return affine_is_number(a) ? affine_plus(b, a.offset) : affine_plus(a, b.offset);
    Affine bases = emit_binary(out, KV3_ADD, 8, base_of(a), base_of(b));
    return affine_plus(affine_plus(bases, a.offset), b.offset);
}

Affine affine_product(Emitter *out, Affine a, Affine b)
{
    if (!affine_is_number(b))
        return affine_is_number(a) ? affine_product(out, b, a)
                                   : emit_binary(out, KV3_MULD, 8, a, b);
    uint64_t factor = b.offset;
    Affine scaled = base_of(a);
    if (factor == 0 || affine_is_number(a))
        scaled = affine_number(0);
    else if (factor == UINT64_MAX)
        scaled = emit_binary(out, KV3_SBF, 8, scaled, affine_number(0));
    else if (factor & (factor - 1))
        scaled = emit_binary(out, KV3_MULD, 8, scaled, b);
    else if (factor != 1)
        scaled = emit_binary(out, KV3_SLL, 8, scaled, affine_number(__builtin_ctzll(factor)));
    return affine_plus(scaled, (int64_t)(a.offset * factor));
}

static bool holds(Relation relation, int size, int64_t a, int64_t b)
{
    bool is_less = relation >= IS_LTU ? unsigned_low(a, size) < unsigned_low(b, size)
                                      : signed_low(a, size) < signed_low(b, size);
    bool is_equal = signed_low(a, size) == signed_low(b, size);
    Relation first_of_pair = relation & ~1;
    bool first_holds = first_of_pair == IS_EQ                              ? is_equal
                       : first_of_pair == IS_LT || first_of_pair == IS_LTU ? is_less
                                                                           : is_less || is_equal;
    return first_holds != (relation & 1);
}

Affine affine_compare(Emitter *out, Relation relation, int size, Affine a, Affine b)
{
    if (affine_is_number(a) && affine_is_number(b))
        return affine_number(holds(relation, size, a.offset, b.offset));
    if (affine_is_number(a))
        return affine_compare(out, kv3_mirrored(relation), size, b, a);
    Affine truth = emit_binary(out, size == 8 ? KV3_COMPD : KV3_COMPW, size, a, b);
    VEC_LAST(*out->code).condition = relation;
    return truth;
}

Affine affine_choose(Emitter *out, Relation relation, Affine value, Affine chosen, Affine otherwise)
{
    if (affine_is_number(value))
        return holds(relation, 4, value.offset, 0) ? chosen : otherwise;
    Operand test = affine_register(out, value);
    Operand moved =
        affine_is_number(chosen) ? operand_number(chosen.offset) : affine_register(out, chosen);
    Reg result = machine_new_reg(out->function, CLASS_GENERAL, 8);
    affine_into(out, result, otherwise);
    KV3(out, CMOVE, 8, operand_reg(result), test, moved)->condition = OF_WORD + relation;
    return (Affine){result, 0, 8};
}
