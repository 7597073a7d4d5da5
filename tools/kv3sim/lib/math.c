/* <math.h>, by the host's libm. KV3's long double is its double, so sinl is sin. */
#include "tools/kv3sim/alu.h"
#include "tools/kv3sim/lib/library.h"

#include <errno.h>

/* The arguments and the result, where R is the real type. */
typedef enum { R_OF_R, R_OF_RR, R_OF_RRR, R_OF_R_INT, INT_OF_R, LONG_OF_R, FREXP, MODF } Shape;

/* Defines the function that calls the host's routine for one real type. */
/* NOLINTBEGIN(bugprone-macro-parentheses): R is a type */
#define DEFINE_CALLER(R)                                                                           \
    static uint64_t call_##R(const Call *call)                                                     \
    {                                                                                              \
        void (*host)(void) = call->routine->host;                                                  \
        R x = to_##R(call->arg[0]), y = to_##R(call->arg[1]), whole;                               \
        int exponent;                                                                              \
        switch ((Shape)call->routine->variant) {                                                   \
        case R_OF_R:                                                                               \
            return from_##R(((R(*)(R))host)(x));                                                   \
        case R_OF_RR:                                                                              \
            return from_##R(((R(*)(R, R))host)(x, y));                                             \
        case R_OF_RRR:                                                                             \
            return from_##R(((R(*)(R, R, R))host)(x, y, to_##R(call->arg[2])));                    \
        case R_OF_R_INT:                                                                           \
            return from_##R(((R(*)(R, int))host)(x, (int)call->arg[1]));                           \
        case INT_OF_R:                                                                             \
            return from_int(((int (*)(R))host)(x));                                                \
        case LONG_OF_R:                                                                            \
            return ((long (*)(R))host)(x);                                                         \
        case FREXP:                                                                                \
            x = ((R(*)(R, int *))host)(x, &exponent);                                              \
            give_back(call, &exponent, sizeof exponent);                                           \
            return from_##R(x);                                                                    \
        default:                                                                                   \
            x = ((R(*)(R, R *))host)(x, &whole);                                                   \
            give_back(call, &whole, sizeof whole);                                                 \
            return from_##R(x);                                                                    \
        }                                                                                          \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

static void give_back(const Call *call, const void *value, size_t size)
{
    memcpy(machine_access(call->machine, call->arg[1], size, true), value, size);
}

DEFINE_CALLER(float)
DEFINE_CALLER(double)

static uint64_t with_errno(Call *call, uint64_t (*caller)(const Call *))
{
    errno = 0;
    uint64_t result = caller(call);
    library_pass_errno(call->machine);
    return result;
}

static uint64_t run_float(Call *call)
{
    return with_errno(call, call_float);
}

static uint64_t run_double(Call *call)
{
    return with_errno(call, call_double);
}

/* Only moves a bit, so a NaN stays as it is. The variant is that bit. */
static uint64_t run_copysign(Call *call)
{
    uint64_t sign = UINT64_C(1) << call->routine->variant;
    return (call->arg[0] & (sign - 1)) | (call->arg[1] & sign);
}

/* clang-format off */
#define NAMED(name, host, shape)                                                                   \
    {name, run_double, shape, HOST(host)}, {name "l", run_double, shape, HOST(host)},              \
    {name "f", run_float, shape, HOST(host##f)}
#define MATH(name, shape) NAMED(#name, name, shape)
#define ONE(name) MATH(name, R_OF_R)
#define TWO(name) MATH(name, R_OF_RR)

const Routine MATH_ROUTINES[] = {
    ONE(sin), ONE(cos), ONE(tan), ONE(asin), ONE(acos), ONE(atan), TWO(atan2),
    ONE(sinh), ONE(cosh), ONE(tanh), ONE(asinh), ONE(acosh), ONE(atanh),
    ONE(exp), ONE(exp2), ONE(expm1), ONE(log), ONE(log2), ONE(log10), ONE(log1p), ONE(logb),
    ONE(sqrt), ONE(cbrt), TWO(pow), TWO(hypot), ONE(erf), ONE(erfc), ONE(tgamma), ONE(lgamma),
    ONE(fabs), ONE(floor), ONE(ceil), ONE(trunc), ONE(round), ONE(rint), ONE(nearbyint),
    TWO(fmod), TWO(remainder), TWO(fmin), TWO(fmax), TWO(fdim), TWO(nextafter),
    MATH(fma, R_OF_RRR), MATH(ldexp, R_OF_R_INT), MATH(scalbn, R_OF_R_INT),
    MATH(frexp, FREXP), MATH(modf, MODF), MATH(ilogb, INT_OF_R),
    MATH(lround, LONG_OF_R), NAMED("llround", lround, LONG_OF_R),
    MATH(lrint, LONG_OF_R), NAMED("llrint", lrint, LONG_OF_R),
    {"copysign", run_copysign, 63, NULL}, {"copysignl", run_copysign, 63, NULL},
    {"copysignf", run_copysign, 31, NULL},
    {0},
};
/* clang-format on */
