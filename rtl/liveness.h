/* Which registers hold a value that may still be read. It follows all edges, taken or not. */
#ifndef RTL_LIVENESS_H
#define RTL_LIVENESS_H

#include "rtl/cfg.h"
#include "rtl/live_walk.h"

typedef enum {
    LIVE_IF_READ,
    LIVE_IF_NEEDED /* reads by instructions that are themselves dead do not count */
} LivenessKind;

typedef struct {
    IntSets *sets;
    IntSet *live_in, *live_out; /* sets of Value, for each block */
} Liveness;

Liveness *liveness_new(Arena *arena, const Function *function, LivenessKind kind);

#endif
