/* The dominator tree. */
#ifndef RTL_DOMINATORS_H
#define RTL_DOMINATORS_H

#include "rtl/cfg.h"

typedef struct {
    int *parent;       /* the immediate dominator; NO_BLOCK for the entry and the unreachable */
    int *first, *size; /* a block's subtree is `size` numbers from `first`; size 0 if unreachable */
} Dominators;

Dominators *dominators_new(Arena *arena, const Cfg *cfg);

/* A reachable block dominates itself. False if either block is unreachable. */
static inline bool dominates(const Dominators *tree, int above, int below)
{
    return tree->size[below] && tree->first[above] <= tree->first[below] &&
           tree->first[below] < tree->first[above] + tree->size[above];
}

#endif
