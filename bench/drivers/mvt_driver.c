#include "harness.h"

void kernel_mvt(int n, REAL ARRAY2(A, N, N), REAL ARRAY1(x, N), REAL ARRAY1(y, N),
                REAL ARRAY1(u, N), REAL ARRAY1(v, N));

void drive(void)
{
    void *A = reals(N * N);
    void *x = reals(N);
    void *y = reals(N);
    void *u = reals(N);
    void *v = reals(N);
    RUN(kernel_mvt, N, A, x, y, u, v);
}
