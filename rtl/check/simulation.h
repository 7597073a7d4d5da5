/* The one checker of the passes on closed RTL: symbolic simulation, block by block. */
#ifndef RTL_CHECK_SIMULATION_H
#define RTL_CHECK_SIMULATION_H

#include "rtl/rtl.h"

typedef struct {
    /* For each new block, the old one at whose start it starts; NULL if blocks keep their numbers.
     */
    const int *original_of;
    /* NULL, or for each new block an invariant in the form of code that could run at its start. It
     * claims that each register that a move in it sets would keep its value. */
    Block *invariants;
} Witness;

/*
 * Returns NULL if the two behave alike, or else a reason that lives as long as `arena`. `after` may
 * have more registers, but where blocks correspond the old ones must hold what they held before.
 */
const char *check_simulation(Arena *arena, const Function *before, const Function *after,
                             const Witness *witness);

#endif
