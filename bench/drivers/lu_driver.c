#include "harness.h"

void kernel_lu(int n, REAL VLA2(A, n, n, N, N));

void drive(void)
{
    void *A = dominant_matrix(N);
    RUN(kernel_lu, N, A);
}
