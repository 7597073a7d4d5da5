#include "harness.h"

void kernel_seidel_2d(int steps, int n, REAL VLA2(u, n, n, N, N));

void drive(void)
{
    void *u = reals(N * N);
    RUN(kernel_seidel_2d, STEPS, N, u);
}
