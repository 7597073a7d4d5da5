/* Mathematics, as far as kv3sim provides it. */
#ifndef _KV3_MATH_H
#define _KV3_MATH_H

typedef float float_t;
typedef double double_t;

#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define HUGE_VALL __builtin_huge_vall()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")

#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

/* Declares the functions for the real type R, whose names end in S. */
/* clang-format off */
#define __KV3_MATH(R, S)                                                                           \
    R sin##S(R), cos##S(R), tan##S(R), asin##S(R), acos##S(R), atan##S(R), atan2##S(R, R);         \
    R sinh##S(R), cosh##S(R), tanh##S(R), asinh##S(R), acosh##S(R), atanh##S(R);                   \
    R exp##S(R), exp2##S(R), expm1##S(R), log##S(R), log2##S(R), log10##S(R), log1p##S(R);         \
    R logb##S(R), sqrt##S(R), cbrt##S(R), pow##S(R, R), hypot##S(R, R);                            \
    R erf##S(R), erfc##S(R), tgamma##S(R), lgamma##S(R), fabs##S(R), copysign##S(R, R);            \
    R floor##S(R), ceil##S(R), trunc##S(R), round##S(R), rint##S(R), nearbyint##S(R);              \
    R fmod##S(R, R), remainder##S(R, R), fmin##S(R, R), fmax##S(R, R), fdim##S(R, R);              \
    R nextafter##S(R, R), fma##S(R, R, R), ldexp##S(R, int), scalbn##S(R, int);                    \
    R frexp##S(R, int *), modf##S(R, R *);                                                         \
    int ilogb##S(R);                                                                               \
    long lround##S(R), lrint##S(R);                                                                \
    long long llround##S(R), llrint##S(R)
/* clang-format on */

__KV3_MATH(float, f);
__KV3_MATH(double, );
__KV3_MATH(long double, l);
#undef __KV3_MATH

#endif
