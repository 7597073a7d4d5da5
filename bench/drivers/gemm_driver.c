#include "harness.h"

void kernel_gemm(int n, int m, int p, REAL alpha, REAL beta, REAL ARRAY2(A, N, P),
                 REAL ARRAY2(B, P, M), REAL ARRAY2(C, N, M));

void drive(void)
{
    void *A = reals(N * P);
    void *B = reals(P * M);
    void *C = reals(N * M);
    RUN(kernel_gemm, N, M, P, 1.3, 0.7, A, B, C);
}
