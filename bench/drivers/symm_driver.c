#include "harness.h"

void kernel_symm(int n, int m, REAL alpha, REAL beta, REAL ARRAY2(A, N, N), REAL ARRAY2(B, N, M),
                 REAL ARRAY2(C, N, M));

void drive(void)
{
    void *A = reals(N * N);
    void *B = reals(N * M);
    void *C = reals(N * M);
    RUN(kernel_symm, N, M, 1.3, 0.7, A, B, C);
}
