/* The overflow builtins where an operand or the result has 128 bits, in every mix of signs. */
#include <stdio.h>

typedef __int128 Wide;
typedef unsigned __int128 UWide;

#define BIT(n) ((UWide)1 << (n))
static const UWide values[] = {0, 1, 2, -1, -2, BIT(63), BIT(64), -BIT(63), -BIT(64), BIT(64) - 1,
                               BIT(126), BIT(127), BIT(127) - 1, BIT(127) + 1};
enum { COUNT = sizeof values / sizeof *values };
static unsigned long hash;

__attribute__((noinline)) static void note(int overflows, const UWide *result)
{
    hash = (hash ^ overflows ^ hash >> 31) * 0x100000001b3 + *result + 3 * (*result >> 64);
}

#define TRY(operation, A, B, R)                                                                    \
    do {                                                                                           \
        R result;                                                                                  \
        int overflows = __builtin_##operation##_overflow((A)a, (B)b, &result);                     \
        note(overflows, &(UWide){result});                                                         \
    } while (0)
#define ALL(A, B, R) TRY(add, A, B, R); TRY(sub, A, B, R); TRY(mul, A, B, R)

int main(void)
{
    for (int i = 0; i < COUNT; i++) {
        for (int j = 0; j < COUNT; j++) {
            UWide a = values[i], b = values[j];
            ALL(Wide, Wide, Wide); ALL(UWide, UWide, UWide); ALL(Wide, UWide, Wide);
            ALL(UWide, long, UWide); ALL(Wide, Wide, int); ALL(long, unsigned long, Wide);
        }
        printf("%lx\n", hash);
    }
}
