#include "harness.h"

void kernel_correlation(int n, int m, REAL ARRAY2(data, N, M), REAL ARRAY2(corr, M, M),
                        REAL ARRAY1(mean, M), REAL ARRAY1(deviation, M));

void drive(void)
{
    void *data = reals(N * M);
    void *corr = reals(M * M);
    void *mean = reals(M);
    void *deviation = reals(M);
    RUN(kernel_correlation, N, M, data, corr, mean, deviation);
}
