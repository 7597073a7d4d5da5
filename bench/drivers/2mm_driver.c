#include "harness.h"

void kernel_2mm(int n, int m, int p, REAL alpha, REAL beta, REAL ARRAY2(A, N, P),
                REAL ARRAY2(B, P, M), REAL ARRAY2(C, M, P), REAL ARRAY2(D, N, P),
                REAL ARRAY2(T, N, M));

void drive(void)
{
    void *A = reals(N * P);
    void *B = reals(P * M);
    void *C = reals(M * P);
    void *D = reals(N * P);
    void *T = reals(N * M);
    RUN(kernel_2mm, N, M, P, 1.3, 0.7, A, B, C, D, T);
}
