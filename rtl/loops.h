/*
 * Natural loops and how they nest. All back edges to one header make one loop. A cycle that can be
 * entered at several blocks is no loop, and neither is one through an edge that is never taken.
 */
#ifndef RTL_LOOPS_H
#define RTL_LOOPS_H

#include "rtl/dominators.h"

typedef struct Loop {
    int header;
    BlockList latches; /* where the back edges come from, by increasing number */
    int first, last;   /* its least and greatest block; those between need not be part of it */
    struct Loop *parent;
    int depth; /* 1 for an outermost loop */
    bool is_innermost;
} Loop;

typedef struct {
    const Cfg *cfg; /* of the edges that can be taken */
    const Dominators *dominators;
    VEC(Loop *) loops; /* a loop comes before those around it */
    Loop **of_block;   /* the innermost loop that holds each block, or NULL */
} LoopNest;

LoopNest *loop_nest_new(Arena *arena, const Function *function);

bool loop_contains(const LoopNest *nest, const Loop *loop, int block);

static inline int loop_depth(const LoopNest *nest, int block)
{
    return nest->of_block[block] ? nest->of_block[block]->depth : 0;
}

#endif
