#include "harness.h"

void kernel_floyd_warshall(int n, REAL ARRAY2(dist, N, N));

void drive(void)
{
    REAL *dist = reals(N * N);
    for (int i = 0; i < N * N; i++)
        dist[i] *= 1 + draw(50);
    RUN(kernel_floyd_warshall, N, (void *)dist);
}
