/* long double, in ways that hold whatever its format: arithmetic, conversions, precision. */
#include "expect.h"
#include <float.h>

static long double half(long double x) { return x / 2; }

long double kernel_horner(const long double *c, int n, long double x)
{
    long double sum = 0;
    for (int i = 0; i < n; i++)
        sum = sum * half(x) + (c[i] < 0 ? -c[i] : c[i]) + i;
    return sum;
}

int kernel_precision(long double one)
{
    int digits = 0;
    for (long double step = one; one + step != one; step /= 2)
        digits++;
    return digits;
}

long long kernel_conversions(unsigned long long big, int n)
{
    long long sum = 0;
    for (long double x = -2.75L; x < n; x++) {
        float narrow = x;
        sum += (int)x + (long long)(narrow * 4) + ((unsigned long long)(big * 1.0L) >> 60) + !x;
    }
    return sum;
}

int main(void)
{
    long double c[] = {1.5L, -2.25L, 3, 0.125L};
    EXPECT(kernel_horner(c, 4, 5) * 64, 3800);
    EXPECT(kernel_precision(1) == LDBL_MANT_DIG, 1);
    EXPECT(kernel_conversions(3ULL << 62, 4), 94);
    return wrong;
}
