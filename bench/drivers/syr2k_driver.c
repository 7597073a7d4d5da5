#include "harness.h"

void kernel_syr2k(int n, int m, REAL alpha, REAL beta, REAL VLA2(A, n, m, N, M),
                  REAL VLA2(B, n, m, N, M), REAL VLA2(C, n, n, N, N));

void drive(void)
{
    void *A = reals(N * M);
    void *B = reals(N * M);
    void *C = reals(N * N);
    RUN(kernel_syr2k, N, M, 1.3, 0.7, A, B, C);
}
