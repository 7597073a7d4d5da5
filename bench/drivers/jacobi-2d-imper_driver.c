#include "harness.h"

void kernel_jacobi_2d_imper(int steps, int n, REAL ARRAY2(u, N, N), REAL ARRAY2(next, N, N));

void drive(void)
{
    void *u = reals(N * N);
    void *next = reals(N * N);
    RUN(kernel_jacobi_2d_imper, STEPS, N, u, next);
}
