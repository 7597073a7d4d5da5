/* The live registers during a walk back through a block. */
#ifndef RTL_LIVE_WALK_H
#define RTL_LIVE_WALK_H

#include "rtl/intset.h"
#include "rtl/rtl.h"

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
