/*
 * The target's arithmetic on constants, the same on every host: integers of up to 128 bits, and
 * floats in the target's own formats, rounded to nearest. Pointers count as unsigned integers.
 */
#ifndef RTL_BITS_H
#define RTL_BITS_H

#include "rtl/rtl.h"

static inline Bits bits_from_signed(int64_t number)
{
    return (Bits){(uint64_t)number, number < 0 ? UINT64_MAX : 0};
}

static inline Bits bits_from_unsigned(uint64_t number)
{
    return (Bits){number, 0};
}

static inline bool bits_equal(Bits a, Bits b)
{
    return a.low == b.low && a.high == b.high;
}

/* Keeps the low `width` bits, from 1 to 128, and extends them. */
Bits bits_extend(Bits bits, int width, bool is_signed);
/* Cuts to an integer or pointer type, and extends by its signedness. */
Bits bits_wrap(const Type *type, Bits bits);

/* Whether the functions below know the type: all scalars but the rarest formats of long double. */
bool bits_supports(const DataModel *model, const Type *type);

/* Whether a scalar compares unequal to zero. */
bool bits_is_true(const DataModel *model, const Type *type, Bits bits);

/*
 * These three return false where C leaves the result undefined and machines differ: a float out of
 * an integer's range, division by zero or with overflow, a shift by the width or more. Otherwise
 * integers wrap. `type` is that of the (first) operand; comparisons and bit counts give an int.
 */
bool bits_convert(const DataModel *model, const Type *to, const Type *from, Bits bits,
                  Bits *result);
/* OP_MOVE, OP_NEG, OP_COMPLEMENT, OP_NOT, OP_CLZ to OP_FABS, and OP_SQRT up to double. */
bool bits_unary(const DataModel *model, Op op, const Type *type, Bits a, Bits *result);
/* OP_ADD to OP_GE, and OP_MUL_HIGH. */
bool bits_binary(const DataModel *model, Op op, const Type *type, Bits a, Bits b, Bits *result);

/* To and from a floating type. */
Bits bits_from_double(const DataModel *model, const Type *type, double number);
double bits_to_double(const DataModel *model, const Type *type, Bits bits);
/* The value of a decimal or hexadecimal floating literal. Its suffix is ignored. */
Bits bits_parse_float(const DataModel *model, const Type *type, const char *literal);

/* To and from the type_size() bytes of a scalar in the target's memory. */
void bits_store(const DataModel *model, const Type *type, Bits bits, uint8_t *bytes);
Bits bits_load(const DataModel *model, const Type *type, const uint8_t *bytes);

#endif
