/* Which registers hold a value that may still be read. It follows all edges, taken or not. */
#ifndef RTL_LIVENESS_H
#define RTL_LIVENESS_H

#include "rtl/cfg.h"
#include "rtl/intset.h"

typedef enum {
    LIVE_IF_READ,
    LIVE_IF_NEEDED /* reads by instructions that are themselves dead do not count */
} LivenessKind;

typedef struct {
    IntSets *sets;
    IntSet *live_in, *live_out; /* sets of Value, for each block */
} Liveness;

Liveness *liveness_new(Arena *arena, const Function *function, LivenessKind kind);

/* The live registers during a walk back through a block. Each step takes constant time. */
typedef struct LiveWalk LiveWalk;

LiveWalk *live_walk_new(Arena *arena, const Function *function, IntSets *sets);
void live_walk_start(LiveWalk *walk, IntSet live_out);
/* Moves from after the instruction to before it. */
void live_walk_step(LiveWalk *walk, const Instr *instr);
bool live_walk_has(const LiveWalk *walk, Value value);
/* Whether the instruction just before this point has an effect or a live result. */
bool live_walk_needs(const LiveWalk *walk, const Instr *instr);
IntSet live_walk_set(const LiveWalk *walk);

#endif
