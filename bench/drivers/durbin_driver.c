#include "harness.h"

void kernel_durbin(int n, REAL ARRAY1(r, N), REAL ARRAY1(y, N), REAL ARRAY1(next, N));

void drive(void)
{
    REAL *r = reals(N);
    void *y = reals(N);
    void *next = reals(N);
    for (int i = 0; i < N; i++)
        r[i] /= 4 * N;
    RUN(kernel_durbin, N, r, y, next);
}
