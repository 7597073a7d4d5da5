/* PageRank by power iteration, on a graph that lists the edges into each node. */
#include "pagerank.h"

void kernel_pagerank(const struct graph *graph, REAL damping, int iterations, REAL *rank,
                     REAL *share)
{
    for (size_t v = 0; v < graph->node_count; v++)
        rank[v] = (REAL)1 / graph->node_count;
    while (iterations-- > 0) {
        for (size_t v = 0; v < graph->node_count; v++)
            share[v] = graph->out_degree[v] ? rank[v] / graph->out_degree[v] : 0;
        for (size_t v = 0; v < graph->node_count; v++) {
            rank[v] = (1 - damping) / graph->node_count;
            for (uint32_t e = graph->first_edge[v]; e < graph->first_edge[v + 1]; e++)
                rank[v] += damping * share[graph->edge_source[e]];
        }
    }
}
