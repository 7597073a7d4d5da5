/* Builtins at the edges of their ranges, on values that are not known until the program runs. */
#include "expect.h"

#include <float.h>
#include <limits.h>

static volatile int zero;

static void integers(void)
{
    int lowest = INT_MIN + zero, i;
    unsigned long long highest = ULLONG_MAX + zero, u;
    signed char small;
    EXPECT(__builtin_ffs(zero) + __builtin_ffs(lowest) + __builtin_ffsll(highest), 33);
    EXPECT(__builtin_clrsb(zero) + __builtin_clrsb(zero - 1) + __builtin_clrsb(lowest), 62);
    EXPECT(__builtin_parityll(highest >> 1) + __builtin_abs(zero - 5), 6);
    EXPECT(__builtin_bswap16(0x1280 + zero), 0x8012);
    EXPECT(__builtin_sub_overflow(lowest, 1, &i) && i == INT_MAX, 1);
    EXPECT(__builtin_mul_overflow(highest, highest, &u) && u == 1, 1);
    EXPECT(__builtin_add_overflow(highest, zero - 1, &u), 0);
    EXPECT(__builtin_mul_overflow(zero - 1, 128U, &small) || small != -128, 0);
    EXPECT(__builtin_sub_overflow(0U + zero, 1U, &i) || i != -1, 0);
    EXPECT(__builtin_umulll_overflow(highest, 2, &u), 1);
}

static void floats(void)
{
    long double nan = -__builtin_nanl("") * (1 + zero), tiny = LDBL_MIN / (2 + zero);
    float infinity = __builtin_inff() + zero;
    EXPECT(__builtin_fpclassify(1, 2, 3, 4, 5, nan), 1);
    EXPECT(__builtin_fpclassify(1, 2, 3, 4, 5, tiny), 4);
    EXPECT(__builtin_fpclassify(1, 2, 3, 4, 5, (double)tiny), 5);
    EXPECT(__builtin_isinf_sign(-infinity), -1);
    EXPECT(!!__builtin_signbit(-tiny) + !!__builtin_signbit(infinity), 1);
    EXPECT(__builtin_isunordered(nan, 1.0) + __builtin_islessgreater(nan, 1.0), 1);
    EXPECT(__builtin_copysign(3.0 + zero, -0.0), -3);

    _Complex double big = __builtin_complex((double)infinity, (double)nan), unit = 1.0i + zero;
    _Complex double product = big * (unit + 1);
    EXPECT(__builtin_isinf(__real__ product) || __builtin_isinf(__imag__ product), 1);
    int whole = 7;
    whole *= unit + 2;
    EXPECT(whole + (_Bool)unit + !unit + __imag__(2 - unit), 14);
}

static void atomics(void)
{
    static long items[4];
    long *pointer = items;
    _Atomic float real = 1;
    _Atomic unsigned char byte = 250, *through = &byte;
    _Atomic _Bool flag = 0;
    short word = 6, expected = 1;
    __atomic_fetch_add(&pointer, sizeof(long), __ATOMIC_RELAXED);
    real = real * 2.5;
    flag = flag | 2; /* clang 19 stores the 2 of `flag |= 2` as it is */
    EXPECT(pointer - items, 1);
    EXPECT(real * 2 + flag, 6);
    EXPECT(*through += 10, 4);
    EXPECT(__atomic_nand_fetch(&word, 3, __ATOMIC_SEQ_CST), -3);
    EXPECT(__atomic_compare_exchange_n(&word, &expected, 9, 0, 5, 5) + expected, -3);
    EXPECT(__sync_val_compare_and_swap(&word, -3, 8), -3);
    EXPECT(__sync_sub_and_fetch(&word, 9), -1);
}

int main(void)
{
    integers();
    floats();
    atomics();
    return wrong;
}
