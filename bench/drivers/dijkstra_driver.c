#include "harness.h"

void kernel_dijkstra(const unsigned char *weights, int n, int source, unsigned *distance,
                     int *previous, char *done);

void drive(void)
{
    void *weights = bytes(N * N, 100);
    void *distance = zeros(N, sizeof(unsigned));
    void *previous = zeros(N, sizeof(int));
    void *done = zeros(N, 1);
    RUN(kernel_dijkstra, weights, N, 0, distance, previous, done);
}
