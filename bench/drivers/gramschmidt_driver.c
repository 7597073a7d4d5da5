#include "harness.h"

void kernel_gramschmidt(int n, int m, REAL ARRAY2(A, N, M), REAL ARRAY2(Q, N, M),
                        REAL ARRAY2(R, M, M));

void drive(void)
{
    void *A = reals(N * M);
    void *Q = reals(N * M);
    void *R = reals(M * M);
    RUN(kernel_gramschmidt, N, M, A, Q, R);
}
