/* Large frames, over-aligned locals, alloca beside stack arguments, tail calls and early exits. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define APART __attribute__((noinline)) static

APART long many(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j,
                long k, long l, long m, const char *n)
{
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + i + j + k + l + 9 * m + *n;
}

APART long misalignment(const volatile void *place, int align)
{
    return (long)((uintptr_t)place % align);
}

APART long large(int n)
{
    char first[70000];
    volatile long middle = n;
    char second[300000];
    memset(first, n, sizeof first);
    memset(second, n + 1, sizeof second);
    return many(first[69999], second[0], second[299999], middle, 1, 2, 3, 4, 5, 6, 7, 8, n, first);
}

APART long aligned(int n)
{
    _Alignas(256) char line[3] = {1, 2, 3};
    char *room = __builtin_alloca(n);
    _Alignas(64) long words[n];
    memset(room, 9, n);
    words[n - 1] = many(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, line[2], room + n - 1);
    return words[n - 1] + room[0] + 1000 * (misalignment(line, 256) + misalignment(words, 64));
}

struct huge { char bytes[5000]; };

APART struct huge shifted(struct huge value, int by)
{
    value.bytes[4999] += (char)by;
    return value;
}

APART int read_through(const int *place) { volatile int filler[8] = {0}; return *place + filler[3]; }
APART int keeps_its_local(int n) { int local = n + 1; return read_through(&local); }
APART int is_odd(unsigned n);
APART int is_even(unsigned n) { return n ? is_odd(n - 1) : 1; }
APART int is_odd(unsigned n) { return n ? is_even(n - 1) : 0; }
APART int through(int (*callee)(unsigned), unsigned n) { return is_odd(n) ? callee(n + 1) : -1; }

APART long exits_early(long a, long b, double c)
{
    if (a < 0)
        return b;
    while (b > 100)
        b /= 3;
    if (a == b)
        return (long)c;
    return exits_early(a - 1, b + a, c + 1) * a + b + (long)c;
}

APART char *caller(void) { return __builtin_return_address(0); }
APART int returns_into_its_caller(void)
{
    char *volatile address = caller();
    return (unsigned long)address - (unsigned long)returns_into_its_caller < 256;
}

int main(void)
{
    static struct huge value = {{[4999] = 5}};
    printf("%ld %ld %ld\n", large(3), aligned(1), aligned(77));
    printf("%d %d\n", shifted(shifted(value, 1), 2).bytes[4999], value.bytes[4999]);
    printf("%d\n", returns_into_its_caller());
    printf("%d %d %d\n", keeps_its_local(4), is_even(1001), through(is_even, 7));
    printf("%ld %ld %ld\n", exits_early(-1, 2, 3), exits_early(4, 4, 5), exits_early(6, 1000, 0));
}
