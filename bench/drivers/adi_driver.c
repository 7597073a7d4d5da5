#include "harness.h"

void kernel_adi(int steps, int n, REAL diagonal, REAL ARRAY2(u, N, N), REAL ARRAY2(coupling, N, N),
                REAL ARRAY2(pivot, N, N));

void drive(void)
{
    void *u = reals(N * N);
    void *coupling = reals(N * N);
    void *pivot = reals(N * N);
    RUN(kernel_adi, STEPS, N, 3.1, u, coupling, pivot);
}
