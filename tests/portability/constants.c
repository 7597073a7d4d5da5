/* Macros and enumerators that are 0, 1 or equal to each other only in this build.
 * Variant: -DSTRIDE=3 -DOFFSET=2 -DTAPS=5 -DENABLED=1
 * Variant: -DTAPS=0 -DGAIN=2.5 -DFIRST_CODE=1
 * Variant: -DGAIN=4000000000u -DOFFSET=1+1
 */
#include <stdio.h>

#ifndef STRIDE
#define STRIDE 1
#endif
#ifndef OFFSET
#define OFFSET 0
#endif
#ifndef TAPS
#define TAPS 2
#endif
#ifndef GAIN
#define GAIN 2
#endif
#ifndef ENABLED
#define ENABLED 0
#endif
#ifndef FIRST_CODE
#define FIRST_CODE 0
#endif

enum code { KEEP = FIRST_CODE, DOUBLE, CLEAR };

void kernel_overlap(int *v, int n)
{
    int i;
    for (i = 0; i < n; i++) {
        v[2] += v[i * STRIDE + OFFSET];
        v[OFFSET] += 1;
        v[i] += v[2] + v[0] + v[STRIDE];
    }
}

double kernel_taps(const int *v, int n, int k)
{
    double sum = 0;
    int i, tap;
    for (i = 0; i < n; i++) {
        for (tap = 0; tap < TAPS; tap++)
            sum += v[i + tap] * (k * GAIN) / 4 + k * 2;
        if (ENABLED)
            sum -= k * TAPS;
        sum += OFFSET * k;
    }
    return sum;
}

int kernel_codes(int n, int k)
{
    int i, sum = 1;
    for (i = 0; i < n; i++)
        switch (i % 4) {
        case KEEP: sum += k * DOUBLE; break;
        case DOUBLE: sum *= 2; break;
        case CLEAR: sum -= k * 1; break;
        default: sum += CLEAR;
        }
    return sum;
}

int main(void)
{
    int v[32], i;
    for (i = 0; i < 32; i++)
        v[i] = i % 5 + 1;
    printf("%.17g %d\n", kernel_taps(v, 6, 3), kernel_codes(11, 3));
    kernel_overlap(v, 6);
    for (i = 0; i < 8; i++)
        printf("%d\n", v[i]);
    return 0;
}
