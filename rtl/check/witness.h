/* What a pass hands to its checker beside the new code. No checker trusts it. */
#ifndef RTL_CHECK_WITNESS_H
#define RTL_CHECK_WITNESS_H

#include "rtl/check/check.h"

typedef VEC(const Function *) Functions;

/*
 * Each checker reads the parts that it needs; the others are zero. Arrays have an item for each new
 * block. Each part has a row in rtl/certificate/parts.c.
 */
typedef struct {
    /* The old block at whose start each new one starts. The simulation takes NULL to mean that
     * blocks keep their numbers. */
    const int *original_of;
    /* Code that could run at the start of the block. It claims that each register that a move in it
     * sets would keep its value. */
    Block *invariants;
    /* Instructions that give what the block's last one with the same destination gives, by one of
     * the arguments in lemmas.h. */
    Block *restated;
    /* `holder = load whole offset N`: that register stands for those bytes of a local object or of
     * a struct in a register. With no holder, it only names a whole. */
    Catalog slots;
    Functions callees; /* one for each call that is gone, in order */
    IntSets *sets;
    const IntSet *live_in;
    Invariants equations;
} Witness;

#endif
