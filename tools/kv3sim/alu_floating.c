/* Floating-point operations, done by the host's IEEE 754 unit in the rounding mode asked for. */
#include "tools/kv3sim/alu.h"

#include <fenv.h>

static bool compare(FloatComparison comparison, double a, double b)
{
    if (isnan(a) || isnan(b))
        return comparison >= CMP_UEQ;
    switch (comparison % CMP_UEQ) {
    case CMP_OEQ:
        return a == b;
    case CMP_ONE:
        return a != b;
    case CMP_OLT:
        return a < b;
    default:
        return a >= b;
    }
}

/* Saturates, and gives 0 for a NaN. */
static uint64_t to_fixed(const Instr *instr, double value, int fraction_bits)
{
    bool is_signed = instr->action == DO_FIXED;
    int bits = 8 * instr->size - is_signed;
    uint64_t largest = UINT64_MAX >> (64 - bits);
    double whole = nearbyint(ldexp(value, fraction_bits)), limit = ldexp(1, bits);
    if (isnan(whole))
        return 0;
    if (whole >= limit)
        return largest;
    if (whole >= 0)
        return (uint64_t)whole;
    return !is_signed ? 0 : whole <= -limit ? ~largest : (uint64_t)(int64_t)whole;
}

static uint64_t compute_float(const Instr *instr, uint64_t a, uint64_t b, uint64_t d)
{
    float x = to_float(a), y = to_float(b);
    /* clang-format off */
    switch (instr->action) {
    case DO_FADD:   return from_float(x + y);
    case DO_FSBF:   return from_float(y - x);
    case DO_FMUL:   return from_float(x * y);
    case DO_FFMA:   return from_float(fmaf(x, y, to_float(d)));
    case DO_FFMS:   return from_float(fmaf(-x, y, to_float(d)));
    case DO_FMIN:   return from_float(fminf(x, y));
    case DO_FMAX:   return from_float(fmaxf(x, y));
    case DO_FCOMP:  return compare(instr->comparison, x, y);
    case DO_FLOAT:  return from_float(ldexpf((float)(int64_t)a, -(int)b));
    case DO_FLOATU: return from_float(ldexpf((float)a, -(int)b));
    case DO_FREC:   return from_float(1 / x);
    case DO_FRSR:   return from_float((float)(1 / sqrt((double)x)));
    default:        return to_fixed(instr, x, (int)b);
    }
    /* clang-format on */
}

static uint64_t compute_double(const Instr *instr, uint64_t a, uint64_t b, uint64_t d)
{
    double x = to_double(a), y = to_double(b);
    /* clang-format off */
    switch (instr->action) {
    case DO_FADD:    return from_double(x + y);
    case DO_FSBF:    return from_double(y - x);
    case DO_FMUL:    return from_double(x * y);
    case DO_FFMA:    return from_double(fma(x, y, to_double(d)));
    case DO_FFMS:    return from_double(fma(-x, y, to_double(d)));
    case DO_FMIN:    return from_double(fmin(x, y));
    case DO_FMAX:    return from_double(fmax(x, y));
    case DO_FCOMP:   return compare(instr->comparison, x, y);
    case DO_FLOAT:   return from_double(ldexp((double)(int64_t)a, -(int)b));
    case DO_FLOATU:  return from_double(ldexp((double)a, -(int)b));
    case DO_FWIDEN:  return from_double(to_float(a));
    case DO_FNARROW: return from_float((float)x);
    default:         return to_fixed(instr, x, (int)b);
    }
    /* clang-format on */
}

uint64_t alu_floating(const Instr *instr, uint64_t a, uint64_t b, uint64_t d)
{
    static const int modes[] = {
        [ROUND_ZERO] = FE_TOWARDZERO, [ROUND_UP] = FE_UPWARD, [ROUND_DOWN] = FE_DOWNWARD};
    uint64_t sign = UINT64_C(1) << (8 * instr->size - 1);
    if (instr->action == DO_FNEG || instr->action == DO_FABS)
        return instr->action == DO_FNEG ? a ^ sign : a & ~sign;
    if (instr->rounding != ROUND_NEAREST)
        fesetround(modes[instr->rounding]);
    /* Volatile, so that the compiler keeps the arithmetic between the changes of mode. */
    volatile uint64_t first = a;
    volatile uint64_t result =
        instr->size == 4 ? compute_float(instr, first, b, d) : compute_double(instr, first, b, d);
    if (instr->rounding != ROUND_NEAREST)
        fesetround(FE_TONEAREST);
    return result;
}
