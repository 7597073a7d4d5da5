/* The edges of a function's control-flow graph, both ways, and an order to visit it in. */
#ifndef RTL_CFG_H
#define RTL_CFG_H

#include "rtl/rtl.h"

enum { NO_BLOCK = -1 };

typedef VEC(int) BlockList;

/* A branch on a number, as in `do {} while (0)`, has an edge that is never taken. */
typedef enum { EDGES_ALL, EDGES_TAKEN } EdgeChoice;

/* It describes the function as it was when cfg_new() ran. */
typedef struct {
    const Function *function;
    int block_count;
    BlockList *successors;
    BlockList *predecessors; /* by increasing number, once for each edge; unreachable ones too */
    BlockList preorder;      /* the reachable blocks, as a depth-first search meets them */
    int *search_parent;      /* in that search; NO_BLOCK for the entry and the unreachable */
    BlockList reverse_postorder;
} Cfg;

Cfg *cfg_new(Arena *arena, const Function *function, EdgeChoice edges);

static inline bool cfg_reaches(const Cfg *cfg, int block)
{
    return block == 0 || cfg->search_parent[block] != NO_BLOCK;
}

/* Whether control can leave the block for successor number `index`. */
static inline bool block_takes_edge(const Function *function, const Block *block, int index)
{
    const Instr *end = block_end(block);
    int64_t condition;
    return end->op != OP_BRANCH || !value_as_integer(function, end->args[0], &condition) ||
           index == (condition == 0);
}

#endif
