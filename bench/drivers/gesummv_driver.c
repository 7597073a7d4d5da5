#include "harness.h"

void kernel_gesummv(int n, REAL alpha, REAL beta, REAL VLA2(A, n, n, N, N),
                    REAL VLA2(B, n, n, N, N), REAL ARRAY1(x, N), REAL ARRAY1(y, N),
                    REAL ARRAY1(Ax, N));

void drive(void)
{
    void *A = reals(N * N);
    void *B = reals(N * N);
    void *x = reals(N);
    void *y = reals(N);
    void *Ax = reals(N);
    RUN(kernel_gesummv, N, 1.3, 0.7, A, B, x, y, Ax);
}
