/* Each comparison as a value, a branch and a choice, with NaNs and with narrow memory operands. */
#include <stdio.h>

static unsigned long hash;

__attribute__((noinline)) static void note(long value)
{
    hash = (hash ^ value ^ hash >> 31) * 0x100000001b3;
}

#define USE(test, a, b)                                                                            \
    do {                                                                                           \
        note(test);                                                                                \
        if (test)                                                                                  \
            note(2);                                                                               \
        if (!(test))                                                                               \
            note(3);                                                                               \
        note((test) ? low : high);                                                                 \
        note((long)((test) ? real : 2 * real));                                                    \
        note(((test) ? (a) : (b)) == (a));                                                         \
    } while (0)

#define ALL(a, b)                                                                                  \
    USE((a) == (b), a, b); USE((a) != (b), a, b); USE((a) < (b), a, b);                            \
    USE((a) <= (b), a, b); USE((a) > (b), a, b); USE((a) >= (b), a, b)

#define REAL(name, T)                                                                              \
    __attribute__((noinline)) static void name(T a, T b, int low, int high, double real)           \
    {                                                                                              \
        ALL(a, b);                                                                                 \
        ALL(a, 0);                                                                                 \
    }

REAL(floats, float) REAL(doubles, double) REAL(long_doubles, long double)

#define INTEGER(name, T)                                                                           \
    __attribute__((noinline)) static void name(T *p, T b, int low, int high, double real)          \
    {                                                                                              \
        ALL(*p, b);                                                                                \
        ALL(*p, -1);                                                                               \
        ALL(*p, 200);                                                                              \
        ALL(5u, *p);                                                                               \
        USE(*p & 0x80, *p, b);                                                                     \
        USE(*p & 0x8100, *p, b);                                                                   \
    }

INTEGER(schars, signed char) INTEGER(uchars, unsigned char) INTEGER(shorts, short)
INTEGER(uints, unsigned) INTEGER(longs, long)

#define CALL(name, T) name(&(T){(T)integers[i]}, (T)integers[k], 4, 5, 6)

int main(void)
{
    static const double reals[] = {-1, -0.0, 0, 1.5, __builtin_inf(), __builtin_nan("")};
    static const long integers[] = {-1, 0, 5, 200, -0x80000000L, 0x100000080};
    for (int i = 0; i < 6; i++) {
        for (int k = 0; k < 6; k++) {
            floats((float)reals[i], (float)reals[k], 1, 2, 3);
            doubles(reals[i], reals[k], 1, 2, 3);
            long_doubles(reals[i], reals[k], 1, 2, 3);
            CALL(schars, signed char), CALL(uchars, unsigned char), CALL(shorts, short);
            CALL(uints, unsigned), CALL(longs, long);
        }
        printf("%lx\n", hash);
    }
}
