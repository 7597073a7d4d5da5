#include "harness.h"

void kernel_jacobi_1d_imper(int steps, int n, REAL ARRAY1(u, LENGTH), REAL ARRAY1(next, LENGTH));

void drive(void)
{
    void *u = reals(LENGTH);
    void *next = reals(LENGTH);
    RUN(kernel_jacobi_1d_imper, STEPS, LENGTH, u, next);
}
