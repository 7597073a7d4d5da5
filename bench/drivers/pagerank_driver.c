#include "../kernels/apps/pagerank.h"
#include "harness.h"

void drive(void)
{
    enum { NODES = LENGTH / 8, MAX_DEGREE = 24 };
    uint32_t *first_edge = zeros(NODES + 1, sizeof *first_edge);
    uint32_t *edge_source = zeros(NODES * MAX_DEGREE, sizeof *edge_source);
    uint16_t *out_degree = zeros(NODES, sizeof *out_degree);
    struct graph graph = {NODES, first_edge, edge_source, out_degree};
    void *rank = reals(NODES);
    void *share = reals(NODES);
    for (int v = 0; v < NODES; v++)
        first_edge[v + 1] = first_edge[v] + draw(MAX_DEGREE);
    for (uint32_t e = 0; e < first_edge[NODES]; e++) {
        edge_source[e] = draw(NODES);
        out_degree[edge_source[e]]++;
    }
    RUN(kernel_pagerank, &graph, 0.85, STEPS, rank, share);
}
