/*
 * __int128 as pairs of 64-bit registers. A pair is packed into a big register, through the frame,
 * only to be passed: to libgcc for division, variable shifts and floating conversions, or by the
 * program itself.
 */
#include "targets/legalize/legalizer.h"

Pair legal_pair(Legalizer *legalizer, Value old)
{
    Builder *builder = &legalizer->builder;
    const ValueInfo *info = value_info(legalizer->portable, old);
    if (info->kind == VALUE_NUMBER)
        return (Pair){value_integer(builder->function, builder->uint64, (int64_t)info->bits.low),
                      value_integer(builder->function, builder->uint64, (int64_t)info->bits.high)};
    Pair *pair = &legalizer->registers[old];
    if (!pair->low) {
        pair->low = value_temporary(builder->function, builder->uint64);
        pair->high = value_temporary(builder->function, builder->uint64);
    }
    return *pair;
}

void pair_assign(Legalizer *legalizer, Value old, Pair pair)
{
    Builder *builder = &legalizer->builder;
    Pair dest = legal_pair(legalizer, old);
    if (pair.high == dest.low)
        pair.high = build_unary(builder, OP_MOVE, builder->uint64, pair.high);
    build_move(builder, dest.low, pair.low);
    build_move(builder, dest.high, pair.high);
}

Value pair_pack(Legalizer *legalizer, const Type *type, Pair pair)
{
    Builder *builder = &legalizer->builder;
    Value room = build_local(builder, 16, 16);
    build_store(builder, room, 0, pair.low);
    build_store(builder, room, 8, pair.high);
    return build_load(builder, type, room, 0);
}

Pair pair_unpack(Legalizer *legalizer, Value big)
{
    Builder *builder = &legalizer->builder;
    Value room = build_local(builder, 16, 16);
    build_store(builder, room, 0, big);
    Value low = build_load(builder, builder->uint64, room, 0);
    return (Pair){low, build_load(builder, builder->uint64, room, 8)};
}

static Value shift_right(Builder *builder, Value value, int64_t count, bool is_signed)
{
    value = build_convert(builder, is_signed ? builder->int64 : builder->uint64, value);
    return build_convert(builder, builder->uint64,
                         build_with_number(builder, OP_SHR, value, count));
}

/* What comes in from above when `high` is shifted right. */
static Value filling(Builder *builder, Value high, bool is_signed)
{
    return is_signed ? shift_right(builder, high, 63, true)
                     : value_integer(builder->function, builder->uint64, 0);
}

Pair pair_widen(Builder *builder, Value value)
{
    bool is_signed = value_type(builder->function, value)->is_signed;
    Value low = build_convert(builder, builder->uint64, value);
    return (Pair){low, filling(builder, low, is_signed)};
}

static Pair by_halves(Builder *builder, Op op, Pair a, Pair b)
{
    Value low = build_binary(builder, op, a.low, b.low);
    return (Pair){low, build_binary(builder, op, a.high, b.high)};
}

static Pair add_or_subtract(Builder *builder, Op op, Pair a, Pair b)
{
    Pair result = by_halves(builder, op, a, b);
    Value carry = build_binary(builder, OP_LT, op == OP_ADD ? result.low : a.low, b.low);
    result.high =
        build_binary(builder, op, result.high, build_convert(builder, builder->uint64, carry));
    return result;
}

static Pair multiply(Builder *builder, Pair a, Pair b)
{
    Value high = build_binary(builder, OP_MUL_HIGH, a.low, b.low);
    high = build_binary(builder, OP_ADD, high, build_binary(builder, OP_MUL, a.low, b.high));
    high = build_binary(builder, OP_ADD, high, build_binary(builder, OP_MUL, a.high, b.low));
    return (Pair){build_binary(builder, OP_MUL, a.low, b.low), high};
}

static Pair shift(Builder *builder, Op op, Pair a, int count, bool is_signed)
{
    if (count == 0)
        return a;
    if (op == OP_SHL && count >= 64)
        return (Pair){filling(builder, a.low, false),
                      build_with_number(builder, OP_SHL, a.low, count - 64)};
    if (count >= 64) {
        Value low = shift_right(builder, a.high, count - 64, is_signed);
        return (Pair){low, filling(builder, a.high, is_signed)};
    }
    int left = op == OP_SHL ? count : 64 - count;
    Value from_high = build_with_number(builder, OP_SHL, a.high, left);
    Value middle =
        build_binary(builder, OP_OR, from_high, shift_right(builder, a.low, 64 - left, false));
    return op == OP_SHL ? (Pair){build_with_number(builder, OP_SHL, a.low, count), middle}
                        : (Pair){middle, shift_right(builder, a.high, count, is_signed)};
}

static Value compare(Builder *builder, Op op, Pair a, Pair b, bool is_signed)
{
    if (op == OP_EQ || op == OP_NE) {
        Pair difference = by_halves(builder, OP_XOR, a, b);
        return build_with_number(builder, op,
                                 build_binary(builder, OP_OR, difference.low, difference.high), 0);
    }
    const Type *type = is_signed ? builder->int64 : builder->uint64;
    Value left = build_convert(builder, type, a.high), right = build_convert(builder, type, b.high);
    Value decided = build_binary(builder, op == OP_LT || op == OP_LE ? OP_LT : OP_GT, left, right);
    Value tied = build_binary(builder, OP_EQ, left, right);
    tied = build_binary(builder, OP_AND, tied, build_binary(builder, op, a.low, b.low));
    return build_binary(builder, OP_OR, decided, tied);
}

/* A chain of tests, since no table is this wide. */
static void legalize_switch(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    const int *successors = legalizer->portable->blocks.at[legalizer->old_block].successors.at;
    bool is_signed = old_type(legalizer, instr->args[0])->is_signed;
    Pair selector = legal_pair(legalizer, instr->args[0]);
    for (int i = 1; i < instr->arg_count; i += 2) {
        Pair low = legal_pair(legalizer, instr->args[i]);
        Pair high = legal_pair(legalizer, instr->args[i + 1]);
        Value above = compare(builder, OP_GE, selector, low, is_signed);
        Value below = compare(builder, OP_LE, selector, high, is_signed);
        int next = function_add_block(builder->function);
        build_branch(builder, build_binary(builder, OP_AND, above, below), successors[1 + i / 2],
                     next);
        builder->block = next;
    }
    build_jump(builder, successors[0]);
}

static bool legalize_conversion(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    const Type *to = old_type(legalizer, instr->dest), *from = old_type(legalizer, instr->args[0]);
    if (type_is_floating(to) || type_is_floating(from) || to->kind == TYPE_BOOL)
        return false;
    Pair pair = type_is_wide(from) ? legal_pair(legalizer, instr->args[0])
                                   : pair_widen(builder, legal_value(legalizer, instr->args[0]));
    if (type_is_wide(to))
        pair_assign(legalizer, instr->dest, pair);
    else
        legal_assign(legalizer, instr->dest,
                     build_convert(builder, legal_type(legalizer, to), pair.low));
    return true;
}

static bool legalize_arithmetic(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    bool is_signed = old_type(legalizer, instr->args[0])->is_signed;
    Value zero = value_integer(builder->function, builder->uint64, 0);
    Value ones = value_integer(builder->function, builder->uint64, -1);
    Pair a = legal_pair(legalizer, instr->args[0]), b = {ones, ones}, result;
    Signature signature = OPS[instr->op].signature;
    if (signature == SIG_BINARY || signature == SIG_COMPARE)
        b = legal_pair(legalizer, instr->args[1]);
    int64_t count;
    if (signature == SIG_COMPARE) {
        legal_assign(legalizer, instr->dest, compare(builder, instr->op, a, b, is_signed));
        return true;
    }
    if (instr->op == OP_NEG)
        result = add_or_subtract(builder, OP_SUB, (Pair){zero, zero}, a);
    else if (instr->op == OP_ADD || instr->op == OP_SUB)
        result = add_or_subtract(builder, instr->op, a, b);
    else if (instr->op == OP_MUL)
        result = multiply(builder, a, b);
    else if (instr->op == OP_COMPLEMENT)
        result = by_halves(builder, OP_XOR, a, b);
    else if (instr->op == OP_AND || instr->op == OP_OR || instr->op == OP_XOR)
        result = by_halves(builder, instr->op, a, b);
    else if (signature == SIG_SHIFT &&
             value_as_integer(legalizer->portable, instr->args[1], &count))
        result = shift(builder, instr->op, a, (int)(count & 127), is_signed);
    else
        return false;
    pair_assign(legalizer, instr->dest, result);
    return true;
}

bool legalize_wide(Legalizer *legalizer, const Instr *instr)
{
    bool reads_wide = instr->arg_count && type_is_wide(old_type(legalizer, instr->args[0]));
    if (instr->op == OP_MOVE || instr->op == OP_CONVERT)
        return (reads_wide || type_is_wide(old_type(legalizer, instr->dest))) &&
               legalize_conversion(legalizer, instr);
    if (reads_wide && instr->op == OP_SWITCH) {
        legalize_switch(legalizer, instr);
        return true;
    }
    return reads_wide && OPS[instr->op].signature <= SIG_COMPARE &&
           legalize_arithmetic(legalizer, instr);
}
