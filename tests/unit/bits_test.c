/* Holds the software arithmetic of rtl/bits.h against this machine's own. */
#include "rtl/bits.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 20000 };

static DataModel host;
static TypeTable *types;

static const Type *basic(TypeKind kind)
{
    return type_basic(types, kind);
}

static uint64_t random_word(void)
{
    uint64_t word = (uint64_t)(uint32_t)g_test_rand_int() << 32 | (uint32_t)g_test_rand_int();
    /* Short numbers give exact results and ties. */
    return word >> g_test_rand_int_range(0, 64) * g_test_rand_bit();
}

static long double random_number(int largest_exponent)
{
    static const long double SPECIAL[] = {0.0L, -0.0L, INFINITY, -INFINITY, NAN, 1, -1};
    if (g_test_rand_int_range(0, 20) == 0)
        return SPECIAL[g_test_rand_int_range(0, G_N_ELEMENTS(SPECIAL))];
    int range = g_test_rand_bit() ? 70 : largest_exponent + 130;
    long double number = ldexpl((long double)random_word(), g_test_rand_int_range(-range, range));
    return g_test_rand_bit() ? number : -number;
}

static Bits image_of(TypeKind kind, long double number)
{
    union {
        float single;
        double twice;
        long double extended;
        uint8_t bytes[sizeof(long double)];
    } image = {.bytes = {0}};
    if (kind == TYPE_FLOAT)
        image.single = (float)number;
    else if (kind == TYPE_DOUBLE)
        image.twice = (double)number;
    else
        image.extended = number;
    return bits_load(&host, basic(kind), image.bytes);
}

static void assert_number(TypeKind kind, Bits got, long double want)
{
    if (isnan(want))
        g_assert_true(isnan(bits_to_double(&host, basic(kind), got)));
    else
        g_assert_true(bits_equal(got, image_of(kind, want)));
}

#define CHECK_ARITHMETIC(T, kind, largest_exponent)                                                \
    for (int trial = 0; trial < TRIALS; trial++) {                                                 \
        T a = (T)random_number(largest_exponent), b = (T)random_number(largest_exponent);          \
        check_operations(kind, a, b, (long double[]){a + b, a - b, a * b, a / b});                 \
    }

static void check_operations(TypeKind kind, long double a, long double b, const long double *wanted)
{
    const bool relations[] = {a == b, a != b, (a < b), a <= b, (a > b), a >= b};
    Bits x = image_of(kind, a), y = image_of(kind, b), result;
    for (Op op = OP_ADD; op <= OP_DIV; op++) {
        g_assert_true(bits_binary(&host, op, basic(kind), x, y, &result));
        assert_number(kind, result, wanted[op - OP_ADD]);
    }
    for (Op op = OP_EQ; op <= OP_GE; op++) {
        g_assert_true(bits_binary(&host, op, basic(kind), x, y, &result));
        g_assert_cmpuint(result.low, ==, relations[op - OP_EQ]);
    }
}

static void test_float_arithmetic(void)
{
    CHECK_ARITHMETIC(float, TYPE_FLOAT, FLT_MAX_EXP)
    CHECK_ARITHMETIC(double, TYPE_DOUBLE, DBL_MAX_EXP)
    CHECK_ARITHMETIC(long double, TYPE_LDOUBLE, LDBL_MAX_EXP)
}

static void test_conversions(void)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        long double number = random_number(DBL_MAX_EXP);
        uint64_t word = random_word();
        Bits image = image_of(TYPE_LDOUBLE, number), result;
        for (TypeKind kind = TYPE_FLOAT; kind <= TYPE_DOUBLE; kind++) {
            bits_convert(&host, basic(kind), basic(TYPE_LDOUBLE), image, &result);
            assert_number(kind, result, number);
            bits_convert(&host, basic(kind), basic(TYPE_ULLONG), bits_from_unsigned(word), &result);
            assert_number(kind, result, kind == TYPE_FLOAT ? (float)word : (double)word);
        }
        bool fits = number > INT32_MIN - 1.0L && number < INT32_MAX + 1.0L;
        g_assert_cmpint(bits_convert(&host, basic(TYPE_INT), basic(TYPE_LDOUBLE), image, &result),
                        ==, fits);
        if (fits)
            g_assert_true(bits_equal(result, bits_from_signed((int32_t)number)));
    }
}

static void test_literals(void)
{
    for (int trial = 0; trial < TRIALS / 50; trial++) {
        int range = g_test_rand_bit() ? 330 : 5000;
        g_autofree char *text =
            g_strdup_printf(g_test_rand_bit() ? "%" G_GUINT64_FORMAT ".%" G_GUINT64_FORMAT "e%d"
                                              : "0x%" G_GUINT64_FORMAT ".%" G_GUINT64_FORMAT "p%d",
                            random_word(), random_word(), g_test_rand_int_range(-range, range));
        assert_number(TYPE_DOUBLE, bits_parse_float(&host, basic(TYPE_DOUBLE), text),
                      strtod(text, NULL));
        assert_number(TYPE_LDOUBLE, bits_parse_float(&host, basic(TYPE_LDOUBLE), text),
                      strtold(text, NULL));
    }
}

static void test_quad(void)
{
    DataModel quad = DATA_MODEL_X86_64;
    quad.long_double = LONG_DOUBLE_QUAD;
    const Type *type = basic(TYPE_LDOUBLE);
    Bits tenth = {0x999999999999999A, 0x3FFB999999999999}, result;
    g_assert_true(bits_equal(bits_parse_float(&quad, type, "0.1L"), tenth));
    bits_binary(&quad, OP_DIV, type, bits_from_double(&quad, type, 1),
                bits_from_double(&quad, type, 10), &result);
    g_assert_true(bits_equal(result, tenth));
}

static void test_integers(void)
{
    Bits result, lowest = bits_from_signed(INT32_MIN), minus_one = bits_from_signed(-1);
    const Type *integer = basic(TYPE_INT), *wide = basic(TYPE_INT128);
    g_assert_false(bits_binary(&host, OP_DIV, integer, lowest, minus_one, &result));
    g_assert_false(bits_binary(&host, OP_MOD, integer, lowest, (Bits){0}, &result));
    g_assert_false(bits_binary(&host, OP_SHL, integer, lowest, bits_from_signed(32), &result));
    g_assert_true(bits_binary(&host, OP_ADD, integer, lowest, minus_one, &result));
    g_assert_true(bits_equal(result, bits_from_signed(INT32_MAX)));
    g_assert_true(bits_binary(&host, OP_MOD, wide, (Bits){0, UINT64_MAX}, (Bits){7, 0}, &result));
    g_assert_true(bits_equal(result, bits_from_signed(-2)));
    g_assert_true(bits_unary(&host, OP_POPCOUNT, integer, minus_one, &result));
    g_assert_cmpuint(result.low, ==, 32);
    g_assert_true(bits_unary(&host, OP_CTZ, wide, (Bits){0, 4}, &result));
    g_assert_cmpuint(result.low, ==, 66);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    host = DATA_MODEL_X86_64;
    host.long_double = LDBL_MANT_DIG == 64 ? LONG_DOUBLE_X87 : LONG_DOUBLE_QUAD;
    Arena *arena = arena_new();
    types = type_table_new(arena, &host);
    g_test_add_func("/bits/float-arithmetic", test_float_arithmetic);
    g_test_add_func("/bits/conversions", test_conversions);
    g_test_add_func("/bits/literals", test_literals);
    g_test_add_func("/bits/quad", test_quad);
    g_test_add_func("/bits/integers", test_integers);
    int status = g_test_run();
    arena_free(arena);
    return status;
}
