#include "harness.h"

void kernel_trisolv(int n, REAL ARRAY2(L, N, N), REAL ARRAY1(b, N), REAL ARRAY1(x, N));

void drive(void)
{
    void *L = dominant_matrix(N);
    void *b = reals(N);
    void *x = reals(N);
    RUN(kernel_trisolv, N, L, b, x);
}
