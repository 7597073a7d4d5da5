#include "harness.h"

void kernel_ludcmp(int n, REAL ARRAY2(A, N, N), REAL ARRAY1(b, N), REAL ARRAY1(x, N),
                   REAL ARRAY1(y, N));

void drive(void)
{
    void *A = dominant_matrix(N);
    void *b = reals(N);
    void *x = reals(N);
    void *y = reals(N);
    RUN(kernel_ludcmp, N, A, b, x, y);
}
