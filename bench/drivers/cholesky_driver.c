#include "harness.h"

void kernel_cholesky(int n, REAL ARRAY2(A, N, N), REAL ARRAY1(inverse, N));

void drive(void)
{
    void *A = dominant_matrix(N);
    void *inverse = reals(N);
    RUN(kernel_cholesky, N, A, inverse);
}
