#include "harness.h"

void kernel_bicg(int n, int m, REAL ARRAY2(A, N, M), REAL ARRAY1(p, M), REAL ARRAY1(q, N),
                 REAL ARRAY1(r, N), REAL ARRAY1(s, M));

void drive(void)
{
    void *A = reals(N * M);
    void *p = reals(M);
    void *q = reals(N);
    void *r = reals(N);
    void *s = reals(M);
    RUN(kernel_bicg, N, M, A, p, q, r, s);
}
