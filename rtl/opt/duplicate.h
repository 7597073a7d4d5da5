/* The passes that copy blocks: unrolling the first iteration of loops, and rotating loops. */
#ifndef RTL_OPT_DUPLICATE_H
#define RTL_OPT_DUPLICATE_H

#include "rtl/cfg.h"
#include "rtl/opt/passes.h"

/* The blocks from `first` to `last`. */
typedef struct {
    int first, last;
} Span;

typedef VEC(Span) Spans;

int span_instr_count(const Function *function, Span span);

/*
 * The innermost loops whose blocks lie together, in order. Each span starts with the header and
 * ends with the last latch. It holds no other cycle, but may hold the paths out of the loop.
 */
Spans innermost_loop_spans(Arena *arena, const Cfg *all_edges);

/* Whether the span may be copied, and is entered only at its first block, by jumps and branches. */
bool span_can_be_copied(const Cfg *all_edges, Span span);

typedef struct {
    Span span;
    int before;    /* the block in front of which the copy goes */
    int only_from; /* the block whose edges go to the copy; NO_BLOCK for all outside the span */
} Copy;

typedef VEC(Copy) Copies;

typedef struct {
    Function *function; /* NULL if nothing was copied */
    int *original_of;   /* the reverse mapping */
    int count;          /* of the spans copied */
} Duplication;

/* The copies are in order and do not overlap. A copy's edges to `first` lead to the original. */
Duplication duplicate_spans(Arena *arena, const Function *function, Copies copies);

Duplication unroll_loops(Arena *arena, const Function *function, const PassOptions *options);
Duplication rotate_loops(Arena *arena, const Function *function, const PassOptions *options);

/* The last block of the condition that rotation would copy, or NO_BLOCK if it leaves the loop. */
int rotation_condition_end(const Cfg *all_edges, Span loop, const PassOptions *options);

#endif
