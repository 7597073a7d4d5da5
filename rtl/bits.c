/* Arithmetic on constants: integers in 128 bits, then cut; floats through rtl/softfloat.h. */
#include "rtl/bits.h"

#include "rtl/softfloat.h"

#include <math.h>
#include <string.h>

static const FloatFormat SINGLE = {24, 8, false}, DOUBLE = {53, 11, false}, X87 = {64, 15, true},
                         QUAD = {113, 15, false};

static Uint128 join(Bits bits)
{
    return (Uint128)bits.high << 64 | bits.low;
}

static Bits split(Uint128 number)
{
    return (Bits){(uint64_t)number, (uint64_t)(number >> 64)};
}

static int width_of(const Type *type)
{
    return (int)type_size(type) * 8;
}

static const FloatFormat *format_of(const DataModel *model, const Type *type)
{
    if (type_size(type) <= 8)
        return type_size(type) == 4 ? &SINGLE : &DOUBLE;
    return model->long_double == LONG_DOUBLE_X87 ? &X87 : &QUAD;
}

static Real unpack(const DataModel *model, const Type *type, Bits bits)
{
    return real_unpack(format_of(model, type), join(bits));
}

static Bits pack(const DataModel *model, const Type *type, Real real)
{
    return split(real_pack(format_of(model, type), real));
}

static Uint128 sign_bit(const DataModel *model, const Type *type)
{
    return real_pack(format_of(model, type), (Real){.class = REAL_ZERO, .is_negative = true});
}

Bits bits_extend(Bits bits, int width, bool is_signed)
{
    Uint128 raised = join(bits) << (128 - width);
    return split(is_signed ? (Uint128)((Int128)raised >> (128 - width)) : raised >> (128 - width));
}

Bits bits_wrap(const Type *type, Bits bits)
{
    return bits_extend(bits, width_of(type), type->is_signed);
}

bool bits_supports(const DataModel *model, const Type *type)
{
    return type_is_scalar(type) &&
           (type->kind != TYPE_LDOUBLE || model->long_double != LONG_DOUBLE_OTHER);
}

bool bits_is_true(const DataModel *model, const Type *type, Bits bits)
{
    return type_is_floating(type) ? unpack(model, type, bits).class != REAL_ZERO : join(bits) != 0;
}

static bool truncate_real(const Type *to, Real real, Bits *result)
{
    if (real.class > REAL_FINITE || real.exponent > 127)
        return false;
    Uint128 magnitude = real.exponent < 0 ? 0 : real.significand >> (127 - real.exponent);
    Uint128 number = real.is_negative ? -magnitude : magnitude;
    *result = bits_wrap(to, split(number));
    bool comes_out_negative = to->is_signed && (Int128)number < 0;
    return join(*result) == number && (!number || comes_out_negative == real.is_negative);
}

bool bits_convert(const DataModel *model, const Type *to, const Type *from, Bits bits, Bits *result)
{
    if (to->kind == TYPE_BOOL) {
        *result = bits_from_unsigned(bits_is_true(model, from, bits));
    } else if (type_is_floating(from)) {
        if (!type_is_floating(to))
            return truncate_real(to, unpack(model, from, bits), result);
        *result = to->kind == from->kind ? bits : pack(model, to, unpack(model, from, bits));
    } else if (type_is_floating(to)) {
        bool is_negative = from->is_signed && (Int128)join(bits) < 0;
        Uint128 magnitude = is_negative ? -join(bits) : join(bits);
        *result = pack(model, to, real_from_integer(is_negative, magnitude));
    } else {
        *result = bits_wrap(to, bits);
    }
    return true;
}

static Uint128 swap_bytes(Uint128 number, int width)
{
    Uint128 swapped = 0;
    for (int i = 0; i < width; i += 8)
        swapped = swapped << 8 | (uint8_t)(number >> i);
    return swapped;
}

bool bits_unary(const DataModel *model, Op op, const Type *type, Bits a, Bits *result)
{
    int width = width_of(type);
    Bits plain = bits_extend(a, width, false);
    Uint128 number = join(plain);
    switch (op) {
    case OP_MOVE:
        *result = a;
        return true;
    case OP_NEG:
        *result = type_is_floating(type) ? split(number ^ sign_bit(model, type))
                                         : bits_wrap(type, split(-number));
        return true;
    case OP_FABS:
        *result = split(number & ~sign_bit(model, type));
        return type_is_floating(type);
    case OP_SQRT:
        /* IEEE 754 fixes the result, and a float's is that of the double, rounded. */
        if (!type_is_floating(type) || width > 64)
            return false;
        *result = bits_from_double(model, type, sqrt(bits_to_double(model, type, a)));
        return true;
    case OP_COMPLEMENT:
        *result = bits_wrap(type, split(~number));
        return true;
    case OP_NOT:
        *result = bits_from_unsigned(!bits_is_true(model, type, a));
        return true;
    case OP_CLZ:
    case OP_CTZ:
        if (!number)
            return false;
        *result = bits_from_signed(op == OP_CLZ ? uint128_leading_zeros(number) - (128 - width)
                                                : 127 - uint128_leading_zeros(number & -number));
        return true;
    case OP_POPCOUNT:
        *result =
            bits_from_signed(__builtin_popcountll(plain.low) + __builtin_popcountll(plain.high));
        return true;
    case OP_BSWAP:
        *result = bits_wrap(type, split(swap_bytes(number, width)));
        return true;
    default:
        return false;
    }
}

static bool order_satisfies(Op op, int order)
{
    if (order == 0)
        return op == OP_EQ || op == OP_LE || op == OP_GE;
    return op == OP_NE || (order < 0 ? op == OP_LT || op == OP_LE : op == OP_GT || op == OP_GE);
}

static bool compare(const DataModel *model, Op op, const Type *type, Bits a, Bits b)
{
    if (type_is_floating(type)) {
        Real x = unpack(model, type, a), y = unpack(model, type, b);
        if (x.class == REAL_NAN || y.class == REAL_NAN)
            return op == OP_NE;
        return order_satisfies(op, real_compare(x, y));
    }
    Uint128 bias = (Uint128)type->is_signed << 127, x = join(a) ^ bias, y = join(b) ^ bias;
    return order_satisfies(op, (x > y) - (x < y));
}

static Real real_binary(Op op, Real a, Real b)
{
    if (op == OP_MUL)
        return real_multiply(a, b);
    if (op == OP_DIV)
        return real_divide(a, b);
    b.is_negative ^= op == OP_SUB && b.class != REAL_NAN;
    return real_add(a, b);
}

static bool divide(Op op, const Type *type, Uint128 a, Uint128 b, Uint128 *result)
{
    Uint128 lowest = ~(Uint128)0 << (width_of(type) - 1);
    if (!b || (type->is_signed && a == lowest && (Int128)b == -1))
        return false;
    Uint128 quotient = type->is_signed ? (Uint128)((Int128)a / (Int128)b) : a / b;
    *result = op == OP_DIV ? quotient : a - quotient * b;
    return true;
}

static bool shift(Op op, const Type *type, Uint128 a, Uint128 count, Uint128 *result)
{
    if (count >= (Uint128)width_of(type))
        return false;
    if (op == OP_SHL)
        *result = a << (int)count;
    else
        *result = type->is_signed ? (Uint128)((Int128)a >> (int)count) : a >> (int)count;
    return true;
}

static bool integer_binary(Op op, const Type *type, Uint128 a, Uint128 b, Uint128 *result)
{
    switch (op) {
    case OP_MUL_HIGH:
        *result = a * b >> width_of(type) % 128;
        return width_of(type) <= 64;
    case OP_ADD:
        *result = a + b;
        return true;
    case OP_SUB:
        *result = a - b;
        return true;
    case OP_MUL:
        *result = a * b;
        return true;
    case OP_AND:
        *result = a & b;
        return true;
    case OP_OR:
        *result = a | b;
        return true;
    case OP_XOR:
        *result = a ^ b;
        return true;
    case OP_DIV:
    case OP_MOD:
        return divide(op, type, a, b, result);
    case OP_SHL:
    case OP_SHR:
        return shift(op, type, a, b, result);
    default:
        return false;
    }
}

bool bits_binary(const DataModel *model, Op op, const Type *type, Bits a, Bits b, Bits *result)
{
    if (OPS[op].signature == SIG_COMPARE) {
        *result = bits_from_unsigned(compare(model, op, type, a, b));
        return true;
    }
    if (type_is_floating(type)) {
        Real real = real_binary(op, unpack(model, type, a), unpack(model, type, b));
        *result = pack(model, type, real);
        return op >= OP_ADD && op <= OP_DIV;
    }
    Uint128 number;
    if (!integer_binary(op, type, join(a), join(b), &number))
        return false;
    *result = bits_wrap(type, split(number));
    return true;
}

Bits bits_from_double(const DataModel *model, const Type *type, double number)
{
    uint64_t image;
    memcpy(&image, &number, sizeof image);
    return pack(model, type, real_unpack(&DOUBLE, image));
}

double bits_to_double(const DataModel *model, const Type *type, Bits bits)
{
    uint64_t image = (uint64_t)real_pack(&DOUBLE, unpack(model, type, bits));
    double number;
    memcpy(&number, &image, sizeof number);
    return number;
}

Bits bits_parse_float(const DataModel *model, const Type *type, const char *literal)
{
    return pack(model, type, real_parse(literal));
}

void bits_store(const DataModel *model, const Type *type, Bits bits, uint8_t *bytes)
{
    int size = (int)type_size(type);
    for (int i = 0; i < size; i++)
        bytes[model->big_endian ? size - 1 - i : i] = (uint8_t)(join(bits) >> 8 * i);
}

Bits bits_load(const DataModel *model, const Type *type, const uint8_t *bytes)
{
    int size = (int)type_size(type);
    Uint128 number = 0;
    for (int i = 0; i < size; i++)
        number = number << 8 | bytes[model->big_endian ? i : size - 1 - i];
    if (type_is_floating(type) && format_of(model, type) == &X87)
        return bits_extend(split(number), 80, false);
    return bits_wrap(type, split(number));
}
