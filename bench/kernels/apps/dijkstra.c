/* Shortest paths from one node of a dense graph. A weight of 0 means that there is no edge. */
#include <limits.h>

#include "../kernel.h"

void kernel_dijkstra(const unsigned char *weights, int n, int source, unsigned *distance,
                     int *previous, char *done)
{
    for (int v = 0; v < n; v++) {
        distance[v] = UINT_MAX;
        previous[v] = -1;
        done[v] = 0;
    }
    distance[source] = 0;
    for (;;) {
        int nearest = -1;
        for (int v = 0; v < n; v++)
            if (!done[v] && (nearest < 0 || distance[v] < distance[nearest]))
                nearest = v;
        if (nearest < 0 || distance[nearest] == UINT_MAX)
            break;
        done[nearest] = 1;
        for (int v = 0; v < n; v++) {
            if (weights[nearest * n + v] == 0)
                continue;
            if (distance[nearest] + weights[nearest * n + v] < distance[v]) {
                distance[v] = distance[nearest] + weights[nearest * n + v];
                previous[v] = nearest;
            }
        }
    }
}
