#include "harness.h"

void kernel_atax(int n, int m, REAL ARRAY2(A, N, M), REAL ARRAY1(x, M), REAL ARRAY1(y, M),
                 REAL ARRAY1(Ax, N));

void drive(void)
{
    void *A = reals(N * M);
    void *x = reals(M);
    void *y = reals(M);
    void *Ax = reals(N);
    RUN(kernel_atax, N, M, A, x, y, Ax);
}
