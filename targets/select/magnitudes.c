/*
 * Follows how many bits each integer can have, so that a target can leave out extensions and masks
 * that would change nothing. A fact holds to the end of its block, or everywhere if the register
 * has no other definition.
 */
#include "targets/select/selection.h"

enum { ANY = 64 };

Magnitude *magnitudes_new(Arena *arena, const Function *function)
{
    Magnitude *magnitudes = ARENA_ARRAY(arena, Magnitude, function->values.count);
    VEC_EACH (const Value, param, function->params)
        magnitudes[*param].definitions++;
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            magnitudes[instr->dest].definitions++;
    return magnitudes;
}

static int bits_of_type(const Type *type)
{
    return type_is_integer(type) && !type->is_signed ? MIN(8 * (int)type_size(type), ANY) : ANY;
}

/* Whether the present instruction widens the value for a jump table, where it is known to lie. */
static bool becomes_table_index(const Selector *selector, Value value)
{
    const Instr *instr = selector->state->instr;
    return instr->op == OP_CONVERT && instr->args[0] == value &&
           select_size(selector, value) == 4 && type_is_integer(select_type(selector, value)) &&
           instr[1].op == OP_SWITCH && instr[1].args[0] == instr->dest;
}

int select_significant_bits(const Selector *selector, Value value)
{
    const ValueInfo *info = value_info(selector->rtl, value);
    if (info->kind == VALUE_NUMBER && type_is_integer(info->type))
        return info->bits.low ? ANY - __builtin_clzll(info->bits.low) : 0;
    if (!value_is_register(selector->rtl, value))
        return ANY;
    if (becomes_table_index(selector, value))
        return 31;
    const Sources *sources = &selector->state->sources;
    Magnitude magnitude = selector->state->magnitudes[value];
    bool holds = magnitude.definitions == 1 || sources->defined_at[value] >= sources->block_start;
    return magnitude.is_known && holds ? magnitude.bits : bits_of_type(info->type);
}

static int bits_of_shift(const Selector *selector, const Instr *shift, int bits)
{
    int64_t count;
    if (!select_number(selector, shift->args[1], &count))
        return shift->op == OP_SHR ? bits : ANY;
    count &= 8 * select_size(selector, shift->dest) - 1;
    if (shift->op == OP_SHL)
        return bits + (int)count;
    return bits == ANY && select_type(selector, shift->dest)->is_signed ? ANY
                                                                        : MAX(bits - (int)count, 0);
}

/* As if the result's type were wide enough. */
static int bits_of_result(const Selector *selector, const Instr *instr)
{
    int bits[] = {ANY, ANY, ANY};
    for (int i = 0; i < MIN(instr->arg_count, 3); i++)
        bits[i] = select_significant_bits(selector, instr->args[i]);
    switch (instr->op) {
    case OP_MOVE:
    case OP_CONVERT:
        return bits[0];
    case OP_AND:
        return MIN(bits[0], bits[1]);
    case OP_OR:
    case OP_XOR:
        return MAX(bits[0], bits[1]);
    case OP_ADD:
        return MAX(bits[0], bits[1]) + 1;
    case OP_MUL:
        return bits[0] + bits[1];
    case OP_MOD:
        return MAX(bits[0], bits[1]) < ANY ? bits[1] : ANY;
    case OP_SHL:
    case OP_SHR:
        return bits_of_shift(selector, instr, bits[0]);
    case OP_SELECT:
        return MAX(bits[1], bits[2]);
    default:
        return OPS[instr->op].signature == SIG_COMPARE ? 1 : ANY;
    }
}

void magnitudes_pass(Selector *selector, const Instr *instr)
{
    if (!instr->dest || !type_is_integer(select_type(selector, instr->dest)))
        return;
    const Type *type = select_type(selector, instr->dest);
    int bits = bits_of_result(selector, instr);
    bool fits = bits < ANY && bits <= 8 * (int)type_size(type) - type->is_signed;
    Magnitude *magnitude = &selector->state->magnitudes[instr->dest];
    magnitude->bits = fits ? bits : bits_of_type(type);
    magnitude->is_known = true;
}
