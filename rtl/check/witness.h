/* What a pass hands to its checker beside the new code. No checker trusts it. */
#ifndef RTL_CHECK_WITNESS_H
#define RTL_CHECK_WITNESS_H

#include "rtl/check/check.h"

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
    IntSets *sets;
    const IntSet *live_in;
    Invariants equations;
} Witness;

#endif
