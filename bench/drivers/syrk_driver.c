#include "harness.h"

void kernel_syrk(int n, int m, REAL alpha, REAL beta, REAL ARRAY2(A, N, M), REAL ARRAY2(C, N, N));

void drive(void)
{
    void *A = reals(N * M);
    void *C = reals(N * N);
    RUN(kernel_syrk, N, M, 1.3, 0.7, A, C);
}
