#include "harness.h"

void kernel_trmm(int n, int m, REAL alpha, REAL ARRAY2(U, N, N), REAL ARRAY2(B, N, M));

void drive(void)
{
    void *U = reals(N * N);
    void *B = reals(N * M);
    RUN(kernel_trmm, N, M, 1.3, U, B);
}
