#include "harness.h"

void kernel_fdtd_2d(int steps, int n, int m, REAL ARRAY2(Ex, N, M), REAL ARRAY2(Ey, N, M),
                    REAL ARRAY2(Hz, N, M), REAL ARRAY1(source, STEPS));

void drive(void)
{
    void *Ex = reals(N * M);
    void *Ey = reals(N * M);
    void *Hz = reals(N * M);
    void *source = reals(STEPS);
    RUN(kernel_fdtd_2d, STEPS, N, M, Ex, Ey, Hz, source);
}
