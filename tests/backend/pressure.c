/* More live values than registers: round loops, across rare calls, and through computed gotos. */
#include <stdio.h>

#define EIGHT(DO, p) DO(p##0) DO(p##1) DO(p##2) DO(p##3) DO(p##4) DO(p##5) DO(p##6) DO(p##7)
#define EACH(DO) EIGHT(DO, a) EIGHT(DO, b) EIGHT(DO, c) EIGHT(DO, d) EIGHT(DO, e)

#define DECLARE(x) unsigned long x = seed = seed * 5 + 1; double x##_real = (double)(seed % 64);
#define STIR(x) x += carry >> (x & 3); carry ^= x; x##_real = x##_real * 0.5 + (double)(x & 7);
#define PASS_ON(x) { unsigned long old = x; x = carry; carry = old; }
#define SUM(x) carry = carry * 3 + x + (unsigned long)(x##_real * 16);

__attribute__((noinline)) static unsigned long disturb(unsigned long x)
{
    return x / 7 + (unsigned long)((double)(x % 99) * 1.5);
}

__attribute__((noinline)) static unsigned long loops(unsigned long seed, int turns)
{
    EACH(DECLARE)
    unsigned long carry = seed;
    for (int i = 0; i < turns; i++) {
        for (int k = 0; k < 3; k++) { EIGHT(STIR, a) }
        if (carry % 5 == 0)
            carry = disturb(carry);
        for (int k = 0; k < i % 3; k++) { EIGHT(STIR, b) EIGHT(STIR, c) EIGHT(PASS_ON, d) }
        EACH(PASS_ON)
    }
    EACH(SUM)
    return carry;
}

__attribute__((noinline)) static unsigned long threaded(unsigned long seed, const char *program)
{
    static void *const labels[] = {&&stir, &&turn, &&call, &&stop};
    EACH(DECLARE)
    unsigned long carry = seed;
    goto *labels[*program++ - '0'];
stir:
    EIGHT(STIR, e) EIGHT(STIR, a)
    if (carry & 1)
        goto *labels[*program++ - '0'];
turn:
    EACH(PASS_ON)
    goto *labels[*program++ - '0'];
call:
    c3 = disturb(b2);
    goto *labels[*program++ - '0'];
stop:
    EACH(SUM)
    return carry;
}

int main(void)
{
    for (int i = 0; i < 4; i++)
        printf("%lx %lx\n", loops(i, 7 * i), threaded(i, "0120021102001203" + i));
}
