#include "harness.h"

void kernel_covariance(int n, int m, REAL VLA2(data, n, m, N, M), REAL VLA2(cov, m, m, M, M),
                       REAL ARRAY1(mean, M));

void drive(void)
{
    void *data = reals(N * M);
    void *cov = reals(M * M);
    void *mean = reals(M);
    RUN(kernel_covariance, N, M, data, cov, mean);
}
