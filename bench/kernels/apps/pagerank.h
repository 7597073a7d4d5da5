/* The interface of pagerank.c. */
#ifndef PAGERANK_H
#define PAGERANK_H

#include <stdint.h>

#include "../kernel.h"

/* The edges into v are those from first_edge[v] up to first_edge[v + 1]. */
struct graph {
    size_t node_count;
    const uint32_t *first_edge, *edge_source;
    const uint16_t *out_degree;
};

void kernel_pagerank(const struct graph *graph, REAL damping, int iterations, REAL *rank,
                     REAL *share);

#endif
