/* What compiled code calls for want of an instruction, under libgcc's names. */
#include "tools/kv3sim/alu.h"
#include "tools/kv3sim/lib/library.h"

#include <complex.h>

/* A variant holds the size of the integers in bytes, and flags. */
enum { SIZE = 31, UNSIGNED = 32, REMAINDER = 64, SINGLE = 128, DIVIDES = 256, LEFT = 512 };

static bool has(const Call *call, int flag)
{
    return call->routine->variant & flag;
}

static Uint128 integer_argument(const Call *call, int index)
{
    int size = call->routine->variant & SIZE;
    if (size == 16)
        return (Uint128)call->arg[2 * index + 1] << 64 | call->arg[2 * index];
    uint64_t word = call->arg[index];
    if (has(call, UNSIGNED))
        return size == 4 ? (uint32_t)word : word;
    return (Uint128)(Int128)(size == 4 ? (int32_t)word : (int64_t)word);
}

static uint64_t integer_result(Call *call, Uint128 value)
{
    int size = call->routine->variant & SIZE;
    if (size == 16)
        call->second_result = (uint64_t)(value >> 64);
    return size == 4 ? (uint32_t)value : (uint64_t)value;
}

static uint64_t run_divide(Call *call)
{
    Uint128 a = integer_argument(call, 0), b = integer_argument(call, 1);
    if (b == 0)
        reject(machine_place(call->machine), "division by zero");
    Uint128 quotient = has(call, UNSIGNED) ? a / b
                       : (Int128)b == -1   ? -a
                                           : (Uint128)((Int128)a / (Int128)b);
    return integer_result(call, has(call, REMAINDER) ? a - quotient * b : quotient);
}

static uint64_t run_multiply(Call *call)
{
    return integer_result(call, integer_argument(call, 0) * integer_argument(call, 1));
}

static uint64_t run_shift(Call *call)
{
    Uint128 a = integer_argument(call, 0);
    int count = (int)(call->arg[2] & 127);
    return integer_result(call, has(call, LEFT)       ? a << count
                                : has(call, UNSIGNED) ? a >> count
                                                      : (Uint128)((Int128)a >> count));
}

static uint64_t run_to_floating(Call *call)
{
    Uint128 a = integer_argument(call, 0);
    if (has(call, SINGLE))
        return from_float(has(call, UNSIGNED) ? (float)a : (float)(Int128)a);
    return from_double(has(call, UNSIGNED) ? (double)a : (double)(Int128)a);
}

/* What does not fit gives 0: C leaves it undefined. */
static uint64_t run_to_integer(Call *call)
{
    double value = has(call, SINGLE) ? to_float(call->arg[0]) : to_double(call->arg[0]);
    Uint128 magnitude = fabs(value) < 0x1p128 ? (Uint128)fabs(value) : 0;
    return integer_result(call, value < 0 ? -magnitude : magnitude);
}

static uint64_t run_divide_floating(Call *call)
{
    if (has(call, SINGLE))
        return from_float(to_float(call->arg[0]) / to_float(call->arg[1]));
    return from_double(to_double(call->arg[0]) / to_double(call->arg[1]));
}

static uint64_t run_complex_float(Call *call)
{
    const uint64_t *arg = call->arg;
    union {
        float parts[2];
        float complex whole;
    } a = {{to_float(arg[0]), to_float(arg[1])}}, b = {{to_float(arg[2]), to_float(arg[3])}};
    a.whole = has(call, DIVIDES) ? a.whole / b.whole : a.whole * b.whole;
    return from_float(a.parts[1]) << 32 | from_float(a.parts[0]);
}

static uint64_t run_complex_double(Call *call)
{
    const uint64_t *arg = call->arg;
    union {
        double parts[2];
        double complex whole;
    } a = {{to_double(arg[0]), to_double(arg[1])}}, b = {{to_double(arg[2]), to_double(arg[3])}};
    a.whole = has(call, DIVIDES) ? a.whole / b.whole : a.whole * b.whole;
    call->second_result = from_double(a.parts[1]);
    return from_double(a.parts[0]);
}

/* clang-format off */
#define DIVISIONS(mode, size)                                                                      \
    {"__div" mode "3", run_divide, size, NULL},                                                    \
    {"__udiv" mode "3", run_divide, (size) | UNSIGNED, NULL},                                      \
    {"__mod" mode "3", run_divide, (size) | REMAINDER, NULL},                                      \
    {"__umod" mode "3", run_divide, (size) | UNSIGNED | REMAINDER, NULL}
#define CONVERSIONS(integer, real, variant)                                                        \
    {"__float" integer real, run_to_floating, variant, NULL},                                      \
    {"__floatun" integer real, run_to_floating, (variant) | UNSIGNED, NULL},                       \
    {"__fix" real integer, run_to_integer, variant, NULL},                                         \
    {"__fixuns" real integer, run_to_integer, variant, NULL}

const Routine LIBGCC_ROUTINES[] = {
    DIVISIONS("si", 4), DIVISIONS("di", 8), DIVISIONS("ti", 16),
    {"__multi3", run_multiply, 16, NULL},
    {"__ashlti3", run_shift, 16 | LEFT, NULL},
    {"__ashrti3", run_shift, 16, NULL},
    {"__lshrti3", run_shift, 16 | UNSIGNED, NULL},
    CONVERSIONS("di", "sf", 8 | SINGLE), CONVERSIONS("ti", "sf", 16 | SINGLE),
    CONVERSIONS("ti", "df", 16),
    {"__divsf3", run_divide_floating, SINGLE, NULL}, {"__divdf3", run_divide_floating, 0, NULL},
    {"__mulsc3", run_complex_float, 0, NULL}, {"__divsc3", run_complex_float, DIVIDES, NULL},
    {"__muldc3", run_complex_double, 0, NULL}, {"__divdc3", run_complex_double, DIVIDES, NULL},
    {0},
};
/* clang-format on */
