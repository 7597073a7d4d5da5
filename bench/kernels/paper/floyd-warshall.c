/* The lengths of the shortest paths between all pairs of nodes. */
#include "../kernel.h"

#define SHORTER(a, b) ((a) < (b) ? (a) : (b))

void kernel_floyd_warshall(int n, REAL ARRAY2(dist, N, N))
{
    for (int via = 0; via < n; via++)
        for (int from = 0; from < n; from++)
            for (int to = 0; to < n; to++)
                dist[from][to] = SHORTER(dist[from][to], dist[from][via] + dist[via][to]);
}
