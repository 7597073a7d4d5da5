/* __int128: carries, wide products, division, shifts across the halves, conversions. */
#include "expect.h"

typedef unsigned __int128 Wide;

static long long fold(Wide x) { return (long long)((x >> 64 ^ x) & 0xffffffffffff); }

Wide kernel_modular_power(Wide base, int n, unsigned long long modulus)
{
    Wide power = 1, sum = 0;
    for (int i = 0; i < n; i++) {
        power = power * base % modulus;
        sum += power << 63 | power >> i;
    }
    return sum;
}

__int128 kernel_signed(__int128 *cell, long long step, int n)
{
    __int128 sum = 0;
    for (int shift = 0; shift < n; shift += 21) {
        *cell -= (__int128)step * step;
        sum += (*cell >> shift) + *cell / 1000003 + (*cell < step) + (~*cell & 255);
        sum ^= (__int128)(double)((__int128)1 << shift);
    }
    return -sum;
}

int main(void)
{
    __int128 cell = 5;
    EXPECT(fold(kernel_modular_power(0xfedcba9876543211, 9, 0xffffffffffffffc5)), 28304259616023);
    EXPECT(fold(kernel_signed(&cell, -0x123456789abcdef, 120)), 106294021942325);
    return wrong;
}
