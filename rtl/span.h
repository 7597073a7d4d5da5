/* A run of blocks. Lowering and the passes keep the blocks of a loop together. */
#ifndef RTL_SPAN_H
#define RTL_SPAN_H

#include "rtl/cfg.h"

/* The blocks from `first` to `last`. */
typedef struct {
    int first, last;
} Span;

static inline bool span_holds(Span span, int block)
{
    return span.first <= block && block <= span.last;
}

#endif
