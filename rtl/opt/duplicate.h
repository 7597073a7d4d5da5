/* Loops as runs of blocks, and the passes that copy blocks or add some. */
#ifndef RTL_OPT_DUPLICATE_H
#define RTL_OPT_DUPLICATE_H

#include "rtl/opt/passes.h"
#include "rtl/span.h"

typedef VEC(Span) Spans;

int span_instr_count(const Function *function, Span span);
/* Whether it calls a function, or has text that may. */
bool span_calls(const Function *function, Span span, bool ignores_tame);

/*
 * The innermost loops whose blocks lie together, in order. Each span starts with the header and
 * ends with the last latch. It holds no other cycle, but may hold the paths out of the loop.
 */
Spans innermost_loop_spans(Arena *arena, const Cfg *all_edges);
/* Those, and the loops around them. A loop comes before those within it. */
Spans loop_spans(Arena *arena, const Cfg *all_edges);

/* Whether the span may be copied, and is entered only at its first block, by jumps and branches. */
bool span_can_be_copied(const Cfg *all_edges, Span span);
/* That, and only from the block before it. */
bool span_is_entered_from_before(const Cfg *all_edges, Span span);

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

/* A new block, that leads into block `before` and takes the edges to it from [from, before). */
typedef struct {
    int before, from;
    Block code; /* only its instructions count; the jump is added */
} Insertion;

typedef VEC(Insertion) Insertions;

/* The insertions are in order. The original of a new block is NO_BLOCK. */
Duplication insert_blocks(Arena *arena, const Function *function, Insertions insertions);

Duplication unroll_loops(Arena *arena, const Function *function, const PassOptions *options);
Duplication rotate_loops(Arena *arena, const Function *function, const PassOptions *options);

/* The last block of the condition that rotation would copy, or NO_BLOCK if it leaves the loop. */
int rotation_condition_end(const Cfg *all_edges, Span loop, const PassOptions *options);

#endif
