/* Operations that a target lacks, as other operations or as calls to libgcc. */
#include "rtl/bits.h"
#include "targets/legalize/legalizer.h"

static const DataModel *model_of(const Legalizer *legalizer)
{
    return type_table_model(legalizer->portable->module->types);
}

/* Whether no target has any instruction for the type. */
static bool is_soft(const Legalizer *legalizer, const Type *type)
{
    return type_is_wide(type) ||
           (type->kind == TYPE_LDOUBLE && model_of(legalizer)->long_double != LONG_DOUBLE_X87);
}

static bool is_native(const Legalizer *legalizer, Op op, const Type *result, const Type *operand)
{
    return !is_soft(legalizer, result) && !is_soft(legalizer, operand) &&
           legalizer->builder.target->is_native(op, result, operand);
}

/* The two letters by which libgcc names a type. */
static const char *mode(const Legalizer *legalizer, const Type *type)
{
    if (type->kind == TYPE_LDOUBLE)
        return is_soft(legalizer, type) ? "tf" : "xf";
    if (type_is_floating(type))
        return type->kind == TYPE_FLOAT ? "sf" : "df";
    return type_is_wide(type) ? "ti" : type_size(type) == 8 ? "di" : "si";
}

/* Calls __NAME, the mode of `left` and SUFFIX. `right` may be NO_VALUE. */
static Value call_libgcc(Legalizer *legalizer, const char *name, const char *suffix,
                         const Type *result, Value left, Value right)
{
    char routine[32];
    g_snprintf(routine, sizeof routine, "__%s%s%s", name,
               mode(legalizer, new_type(legalizer, left)), suffix);
    Value dest = value_temporary(legalizer->builder.function, result);
    build_library_call(&legalizer->builder, routine, dest, (Value[]){left, right}, right ? 2 : 1);
    return dest;
}

static Value floating(Legalizer *legalizer, const Type *type, double number)
{
    Bits bits = bits_from_double(model_of(legalizer), type, number);
    return value_add(legalizer->builder.function,
                     (ValueInfo){.kind = VALUE_NUMBER, .type = type, .bits = bits});
}

Value legal_zero(Legalizer *legalizer, const Type *type)
{
    return value_add(legalizer->builder.function, (ValueInfo){.kind = VALUE_NUMBER, .type = type});
}

/* Halving with a sticky low bit rounds as the whole would. The x87 format has room for all bits. */
static Value unsigned_to_floating(Legalizer *legalizer, const Type *type, Value value)
{
    Builder *builder = &legalizer->builder;
    Value result = value_temporary(builder->function, type);
    Value as_signed = build_convert(builder, builder->int64, value);
    Choice choice = build_if(builder, build_with_number(builder, OP_GE, as_signed, 0));
    build_instr(builder, OP_CONVERT, result, &as_signed, 1);
    build_else(builder, choice);
    Value addends[2];
    if (type->kind == TYPE_LDOUBLE) {
        addends[0] = build_unary(builder, OP_CONVERT, type, as_signed);
        addends[1] = floating(legalizer, type, 0x1p64);
    } else {
        Value half = build_with_number(builder, OP_SHR, value, 1);
        half = build_binary(builder, OP_OR, half, build_with_number(builder, OP_AND, value, 1));
        addends[0] = addends[1] =
            build_unary(builder, OP_CONVERT, type, build_convert(builder, builder->int64, half));
    }
    build_instr(builder, OP_ADD, result, addends, 2);
    build_end_if(builder, choice);
    return result;
}

static Value floating_to_unsigned(Legalizer *legalizer, Value value)
{
    Builder *builder = &legalizer->builder;
    Value result = value_temporary(builder->function, builder->int64);
    Value limit = floating(legalizer, new_type(legalizer, value), 0x1p63);
    Choice choice = build_if(builder, build_binary(builder, OP_GE, value, limit));
    Value rest = build_unary(builder, OP_CONVERT, builder->int64,
                             build_binary(builder, OP_SUB, value, limit));
    build_move(builder, result, build_with_number(builder, OP_XOR, rest, INT64_MIN));
    build_else(builder, choice);
    build_instr(builder, OP_CONVERT, result, &value, 1);
    build_end_if(builder, choice);
    return build_convert(builder, builder->uint64, result);
}

static Value integer_to_floating(Legalizer *legalizer, const Type *to, Value value)
{
    Builder *builder = &legalizer->builder;
    const Type *from = new_type(legalizer, value);
    if (type_size(from) >= 4 && is_native(legalizer, OP_CONVERT, to, from))
        return build_unary(builder, OP_CONVERT, to, value);
    if (type_size(from) < 8) {
        const Type *wider = type_size(from) < 4 ? builder->int32 : builder->int64;
        return integer_to_floating(legalizer, to, build_convert(builder, wider, value));
    }
    if (from == builder->uint64 && is_native(legalizer, OP_CONVERT, to, builder->int64))
        return unsigned_to_floating(legalizer, to, value);
    return call_libgcc(legalizer, from->is_signed ? "float" : "floatun", mode(legalizer, to), to,
                       value, NO_VALUE);
}

static Value floating_to_integer(Legalizer *legalizer, const Type *to, Value value)
{
    Builder *builder = &legalizer->builder;
    const Type *from = new_type(legalizer, value);
    const Type *wider_from = type_basic(builder->function->module->types, TYPE_DOUBLE);
    if (type_size(to) >= 4 && is_native(legalizer, OP_CONVERT, to, from))
        return build_unary(builder, OP_CONVERT, to, value);
    if (type_size(to) < 8) {
        const Type *wider = type_size(to) < 4 ? builder->int32 : builder->int64;
        return build_convert(builder, to, floating_to_integer(legalizer, wider, value));
    }
    if (from->kind == TYPE_FLOAT && is_native(legalizer, OP_CONVERT, to, wider_from))
        return floating_to_integer(legalizer, to, build_convert(builder, wider_from, value));
    if (to == builder->uint64 && is_native(legalizer, OP_CONVERT, builder->int64, from))
        return floating_to_unsigned(legalizer, value);
    return call_libgcc(legalizer, to->is_signed ? "fix" : "fixuns", mode(legalizer, to), to, value,
                       NO_VALUE);
}

Value legal_convert(Legalizer *legalizer, const Type *type, Value value)
{
    const Type *from = new_type(legalizer, value);
    if (type_is_floating(type) != type_is_floating(from))
        return type_is_floating(type) ? integer_to_floating(legalizer, type, value)
                                      : floating_to_integer(legalizer, type, value);
    if (type == from || !(is_soft(legalizer, type) || is_soft(legalizer, from)))
        return build_convert(&legalizer->builder, type, value);
    const char *suffix = type->kind == TYPE_FLOAT    ? "sf2"
                         : type->kind == TYPE_DOUBLE ? "df2"
                                                     : "tf2";
    return call_libgcc(legalizer, is_soft(legalizer, type) ? "extend" : "trunc", suffix, type,
                       value, NO_VALUE);
}

static Value change_sign(Legalizer *legalizer, Op op, Value value)
{
    Builder *builder = &legalizer->builder;
    Pair pair = pair_unpack(legalizer, value);
    pair.high = op == OP_NEG ? build_with_number(builder, OP_XOR, pair.high, INT64_MIN)
                             : build_with_number(builder, OP_AND, pair.high, INT64_MAX);
    return pair_pack(legalizer, new_type(legalizer, value), pair);
}

/* libgcc has the bit counts only for whole words. */
static Value count_bits(Legalizer *legalizer, Op op, Value value)
{
    Builder *builder = &legalizer->builder;
    bool is_half = type_size(new_type(legalizer, value)) == 4;
    if (is_half)
        value = build_convert(builder, builder->uint32, value);
    value = build_convert(builder, builder->uint64, value);
    Value count = call_libgcc(legalizer, OPS[op].name, "2", builder->int32, value, NO_VALUE);
    return build_with_number(builder, OP_ADD, count, is_half && op == OP_CLZ ? -32 : 0);
}

/* Exchanges neighbouring bytes, then pairs of them, and so on. */
static Value swap_bytes(Builder *builder, Value value)
{
    const Type *type = value_type(builder->function, value);
    value = build_convert(builder, type_size(type) == 8 ? builder->uint64 : builder->uint32, value);
    for (int width = 8; width < (int)type_size(type) * 8; width *= 2) {
        int64_t mask = (int64_t)(UINT64_MAX / ((UINT64_C(1) << width) + 1));
        Value low = build_with_number(builder, OP_AND, value, mask);
        Value high = build_with_number(builder, OP_SHR, value, width);
        high = build_with_number(builder, OP_AND, high, mask);
        value = build_binary(builder, OP_OR, build_with_number(builder, OP_SHL, low, width), high);
    }
    return build_convert(builder, type, value);
}

Value legal_unary(Legalizer *legalizer, Op op, const Type *result, Value value)
{
    Builder *builder = &legalizer->builder;
    const Type *type = new_type(legalizer, value);
    if (op == OP_BSWAP && type_size(type) < 4)
        return swap_bytes(builder, value);
    if (op == OP_NEG || op == OP_FABS || op == OP_COMPLEMENT)
        return is_soft(legalizer, type) ? change_sign(legalizer, op, value)
                                        : build_unary(builder, op, result, value);
    if (is_native(legalizer, op, result, type))
        return build_unary(builder, op, result, value);
    if (op == OP_SQRT) {
        const char *name = type->kind == TYPE_FLOAT ? "sqrtf"
                           : type_is_big(type)      ? "sqrtl"
                                                    : "sqrt";
        Value root = value_temporary(builder->function, type);
        build_library_call(builder, name, root, &value, 1);
        return root;
    }
    if (type_is_wide(type)) {
        legalizer->refused = "this operation on __int128 is not supported";
        return value;
    }
    return op == OP_BSWAP ? swap_bytes(builder, value) : count_bits(legalizer, op, value);
}

static Value legal_shift(Legalizer *legalizer, Op op, Value value, Value count)
{
    Builder *builder = &legalizer->builder;
    const Type *type = new_type(legalizer, value);
    if (type_is_wide(new_type(legalizer, count)))
        count = pair_unpack(legalizer, count).low;
    if (type_is_wide(type) || type_size(new_type(legalizer, count)) < 4)
        count = build_convert(builder, builder->int32, count);
    if (!type_is_wide(type))
        return build_binary(builder, op, value, count);
    const char *name = op == OP_SHL ? "ashl" : type->is_signed ? "ashr" : "lshr";
    return call_libgcc(legalizer, name, "3", type, value, count);
}

Value legal_binary(Legalizer *legalizer, Op op, Value left, Value right)
{
    Builder *builder = &legalizer->builder;
    const Type *type = new_type(legalizer, left);
    if (OPS[op].signature == SIG_SHIFT)
        return legal_shift(legalizer, op, left, right);
    bool divides = op == OP_DIV || op == OP_MOD;
    if (divides ? is_native(legalizer, op, type, type) : !is_soft(legalizer, type))
        return build_binary(builder, op, left, right);
    if (OPS[op].signature == SIG_COMPARE) {
        Value order = call_libgcc(legalizer, OPS[op].name, "2", builder->int32, left, right);
        return build_with_number(builder, op, order, 0);
    }
    const char *name = OPS[op].name;
    if (type_is_integer(type) && !type->is_signed)
        name = op == OP_DIV ? "udiv" : "umod";
    return call_libgcc(legalizer, name, "3", type, left, right);
}

Value legal_select(Legalizer *legalizer, Value condition, Value if_true, Value if_false)
{
    Builder *builder = &legalizer->builder;
    const Type *type = new_type(legalizer, if_true);
    Value result = value_temporary(builder->function, type);
    if (!type_is_big(type) && is_native(legalizer, OP_SELECT, type, type)) {
        build_instr(builder, OP_SELECT, result, (Value[]){condition, if_true, if_false}, 3);
        return result;
    }
    Choice choice = build_if(builder, condition);
    build_move(builder, result, if_true);
    build_else(builder, choice);
    build_move(builder, result, if_false);
    build_end_if(builder, choice);
    return result;
}
