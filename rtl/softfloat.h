/* IEEE 754 arithmetic in software, for rtl/bits.c. It rounds to nearest, ties to even. */
#ifndef RTL_SOFTFLOAT_H
#define RTL_SOFTFLOAT_H

#include <stdbool.h>

__extension__ typedef unsigned __int128 Uint128;
__extension__ typedef __int128 Int128;

typedef struct {
    int precision, exponent_bits;
    bool stores_leading_bit; /* as the x87 does */
} FloatFormat;

typedef enum { REAL_ZERO, REAL_FINITE, REAL_INFINITE, REAL_NAN } RealClass;

/*
 * A number in no particular format. If finite, it is significand * 2^(exponent - 127) with bit 127
 * set, and bit 0 also stands for any nonzero bits beyond it. A NaN has its payload below bit 127.
 */
typedef struct {
    RealClass class;
    bool is_negative;
    int exponent;
    Uint128 significand;
} Real;

int uint128_leading_zeros(Uint128 number);

Real real_unpack(const FloatFormat *format, Uint128 bits);
Uint128 real_pack(const FloatFormat *format, Real real);
Real real_from_integer(bool is_negative, Uint128 magnitude);
Real real_parse(const char *literal);

/* The operands must come from real_unpack(). */
Real real_add(Real a, Real b);
Real real_multiply(Real a, Real b);
Real real_divide(Real a, Real b);
/* Negative, zero or positive. Neither may be a NaN. */
int real_compare(Real a, Real b);

#endif
