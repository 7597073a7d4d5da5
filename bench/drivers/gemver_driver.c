#include "harness.h"

void kernel_gemver(int n, REAL alpha, REAL beta, REAL ARRAY2(A, N, N), REAL ARRAY1(u1, N),
                   REAL ARRAY1(v1, N), REAL ARRAY1(u2, N), REAL ARRAY1(v2, N), REAL ARRAY1(w, N),
                   REAL ARRAY1(x, N), REAL ARRAY1(y, N), REAL ARRAY1(z, N));

void drive(void)
{
    void *A = reals(N * N);
    REAL *v = reals(8 * N);
    RUN(kernel_gemver, N, 1.3, 0.7, A, v, v + N, v + 2 * N, v + 3 * N, v + 4 * N, v + 5 * N,
        v + 6 * N, v + 7 * N);
}
