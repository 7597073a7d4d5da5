/*
 * Floating point in software. Every format unpacks to a 128-bit significand, which leaves at least
 * 15 bits below the widest precision, so one rounding at the end is exact.
 */
#include "rtl/softfloat.h"

#include <glib.h>
#include <stdint.h>
#include <stdlib.h>

#define BIT(n) ((Uint128)1 << (n))

static const Real DEFAULT_NAN = {.class = REAL_NAN, .significand = BIT(126)};

int uint128_leading_zeros(Uint128 number)
{
    uint64_t high = (uint64_t)(number >> 64);
    return high ? __builtin_clzll(high) : 64 + __builtin_clzll((uint64_t)number);
}

static Uint128 shift_right_sticky(Uint128 number, int count)
{
    if (count >= 128)
        return number != 0;
    return number >> count | ((number & (BIT(count) - 1)) != 0);
}

static Real normalized(bool is_negative, int exponent, Uint128 significand)
{
    if (!significand)
        return (Real){.class = REAL_ZERO, .is_negative = is_negative};
    int shift = uint128_leading_zeros(significand);
    return (Real){REAL_FINITE, is_negative, exponent - shift, significand << shift};
}

Real real_from_integer(bool is_negative, Uint128 magnitude)
{
    return normalized(is_negative, 127, magnitude);
}

static int stored_bits(const FloatFormat *format)
{
    return format->precision - !format->stores_leading_bit;
}

Real real_unpack(const FloatFormat *format, Uint128 bits)
{
    int all_ones = (1 << format->exponent_bits) - 1, bias = all_ones / 2;
    int biased = (int)(bits >> stored_bits(format)) & all_ones;
    bool is_negative = bits >> (stored_bits(format) + format->exponent_bits) & 1;
    Uint128 fraction = (bits & (BIT(format->precision - 1) - 1)) << (128 - format->precision);
    if (biased == all_ones)
        return (Real){fraction ? REAL_NAN : REAL_INFINITE, is_negative, 0, fraction};
    if (biased == 0)
        return normalized(is_negative, 1 - bias, fraction);
    return normalized(is_negative, biased - bias, fraction | BIT(127));
}

static Uint128 assemble(const FloatFormat *format, bool is_negative, int biased,
                        Uint128 significand)
{
    Uint128 top = (Uint128)is_negative << format->exponent_bits | (unsigned)biased;
    return top << stored_bits(format) | (significand & (BIT(stored_bits(format)) - 1));
}

Uint128 real_pack(const FloatFormat *format, Real real)
{
    int all_ones = (1 << format->exponent_bits) - 1, spare = 128 - format->precision;
    Uint128 leading = BIT(format->precision - 1);
    if (real.class == REAL_ZERO)
        return assemble(format, real.is_negative, 0, 0);
    if (real.class == REAL_NAN)
        return assemble(format, real.is_negative, all_ones,
                        leading | leading >> 1 | real.significand >> spare);

    int biased = real.exponent + all_ones / 2;
    if (biased < 1) {
        real.significand = shift_right_sticky(real.significand, 1 - biased);
        biased = 1;
    }
    Uint128 kept = real.significand >> spare, rest = real.significand & (BIT(spare) - 1);
    kept += rest > BIT(spare - 1) || (rest == BIT(spare - 1) && (kept & 1));
    if (kept >> format->precision) {
        kept >>= 1;
        biased++;
    }
    if (real.class == REAL_INFINITE || biased >= all_ones)
        return assemble(format, real.is_negative, all_ones, leading);
    return assemble(format, real.is_negative, kept & leading ? biased : 0, kept);
}

static int compare_magnitudes(Real a, Real b)
{
    if (a.class != b.class)
        return (int)a.class - (int)b.class;
    if (a.exponent != b.exponent)
        return a.exponent - b.exponent;
    return (a.significand > b.significand) - (a.significand < b.significand);
}

int real_compare(Real a, Real b)
{
    if (a.class == REAL_ZERO && b.class == REAL_ZERO)
        return 0;
    if (a.is_negative != b.is_negative)
        return a.is_negative ? -1 : 1;
    return a.is_negative ? compare_magnitudes(b, a) : compare_magnitudes(a, b);
}

Real real_add(Real a, Real b)
{
    if (a.class == REAL_NAN || b.class == REAL_NAN)
        return a.class == REAL_NAN ? a : b;
    if (compare_magnitudes(a, b) < 0)
        return real_add(b, a);
    bool subtracts = a.is_negative != b.is_negative;
    if (subtracts && compare_magnitudes(a, b) == 0)
        return a.class == REAL_INFINITE ? DEFAULT_NAN : (Real){.class = REAL_ZERO};
    if (a.class == REAL_INFINITE || b.class == REAL_ZERO)
        return a;
    Uint128 large = a.significand >> 1;
    Uint128 small = shift_right_sticky(b.significand, a.exponent - b.exponent + 1);
    return normalized(a.is_negative, a.exponent + 1, subtracts ? large - small : large + small);
}

Real real_multiply(Real a, Real b)
{
    bool is_negative = a.is_negative != b.is_negative;
    if (a.class == REAL_NAN || b.class == REAL_NAN)
        return a.class == REAL_NAN ? a : b;
    if (a.class == REAL_INFINITE || b.class == REAL_INFINITE)
        return a.class == REAL_ZERO || b.class == REAL_ZERO
                   ? DEFAULT_NAN
                   : (Real){.class = REAL_INFINITE, .is_negative = is_negative};
    Uint128 a_low = (uint64_t)a.significand, a_high = a.significand >> 64;
    Uint128 b_low = (uint64_t)b.significand, b_high = b.significand >> 64;
    Uint128 low = a_low * b_low;
    Uint128 first = a_high * b_low + (low >> 64), second = a_low * b_high + (uint64_t)first;
    Uint128 high = a_high * b_high + (first >> 64) + (second >> 64);
    bool inexact = (uint64_t)second || (uint64_t)low;
    return normalized(is_negative, a.exponent + b.exponent + 1, high | inexact);
}

Real real_divide(Real a, Real b)
{
    bool is_negative = a.is_negative != b.is_negative;
    if (a.class == REAL_NAN || b.class == REAL_NAN)
        return a.class == REAL_NAN ? a : b;
    if (a.class == b.class && a.class != REAL_FINITE)
        return DEFAULT_NAN;
    if (a.class != REAL_FINITE || b.class != REAL_FINITE)
        return (Real){.class = a.class > b.class ? REAL_INFINITE : REAL_ZERO,
                      .is_negative = is_negative};
    Uint128 rest = a.significand >> 1, divisor = b.significand >> 1, quotient = 0;
    for (int i = 0; i < 128; i++) {
        bool fits = rest >= divisor;
        quotient = quotient << 1 | fits;
        rest = (fits ? rest - divisor : rest) << 1;
    }
    return normalized(is_negative, a.exponent - b.exponent, quotient | (rest != 0));
}

/* A natural number of any size: 32-bit digits, the lowest first, with no leading zero. */
typedef GArray Natural;
#define DIGIT(natural, i) g_array_index(natural, uint32_t, i)

static void natural_multiply_add(Natural *natural, uint32_t factor, uint32_t addend)
{
    for (guint i = 0; i < natural->len; i++) {
        uint64_t product = (uint64_t)DIGIT(natural, i) * factor + addend;
        DIGIT(natural, i) = (uint32_t)product;
        addend = (uint32_t)(product >> 32);
    }
    if (addend)
        g_array_append_val(natural, addend);
}

static bool natural_less(const Natural *a, const Natural *b)
{
    if (a->len != b->len)
        return a->len < b->len;
    for (guint i = a->len; i-- > 0;)
        if (DIGIT(a, i) != DIGIT(b, i))
            return DIGIT(a, i) < DIGIT(b, i);
    return false;
}

static void natural_subtract(Natural *a, const Natural *b)
{
    uint64_t borrow = 0;
    for (guint i = 0; i < a->len; i++) {
        uint64_t difference = DIGIT(a, i) - borrow - (i < b->len ? DIGIT(b, i) : 0);
        DIGIT(a, i) = (uint32_t)difference;
        borrow = difference >> 63;
    }
    while (a->len && !DIGIT(a, a->len - 1))
        g_array_set_size(a, a->len - 1);
}

/* dividend / divisor * 2^exponent. Both are used up, and neither is zero. */
static Real natural_ratio(Natural *dividend, Natural *divisor, int exponent)
{
    for (; !natural_less(dividend, divisor); exponent++)
        natural_multiply_add(divisor, 2, 0);
    Uint128 quotient = 0;
    for (exponent += 127; !(quotient >> 127); exponent--) {
        natural_multiply_add(dividend, 2, 0);
        bool fits = !natural_less(dividend, divisor);
        if (fits)
            natural_subtract(dividend, divisor);
        quotient = quotient << 1 | fits;
    }
    return normalized(false, exponent, quotient | (dividend->len != 0));
}

/* Adds the digits to `digits`, counts those after the point, and returns the text that follows. */
static const char *parse_digits(const char *text, int base, Natural *digits, long *fraction_digits)
{
    for (bool after_point = false;; text++) {
        int digit = g_ascii_xdigit_value(*text);
        if (*text == '.') {
            after_point = true;
        } else if (digit >= 0 && digit < base) {
            natural_multiply_add(digits, (uint32_t)base, (uint32_t)digit);
            *fraction_digits += after_point;
        } else if (*text != '\'') {
            return text;
        }
    }
}

Real real_parse(const char *literal)
{
    bool is_hex = literal[0] == '0' && g_ascii_tolower(literal[1]) == 'x';
    g_autoptr(GArray) dividend = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_autoptr(GArray) divisor = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    long fraction_digits = 0, exponent = 0;
    const char *rest = is_hex ? parse_digits(literal + 2, 16, dividend, &fraction_digits)
                              : parse_digits(literal, 10, dividend, &fraction_digits);
    if (!dividend->len)
        return (Real){.class = REAL_ZERO};
    if (g_ascii_tolower(*rest) == (is_hex ? 'p' : 'e'))
        exponent = strtol(rest + 1, NULL, 10);
    /* Past this, every format gives zero or infinity whatever the digits are. */
    long limit = (is_hex ? 17000 : 5000) + 4 * (rest - literal);
    exponent = CLAMP(exponent, -limit, limit) - fraction_digits * (is_hex ? 4 : 1);

    natural_multiply_add(divisor, 1, 1);
    for (long i = 0; !is_hex && i < labs(exponent); i++)
        natural_multiply_add(exponent > 0 ? dividend : divisor, 5, 0);
    return natural_ratio(dividend, divisor, (int)exponent);
}
