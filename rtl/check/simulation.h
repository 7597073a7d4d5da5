/* The one checker of the passes on closed RTL: symbolic simulation, block by block. */
#ifndef RTL_CHECK_SIMULATION_H
#define RTL_CHECK_SIMULATION_H

#include "rtl/check/witness.h"

/*
 * Returns NULL if the two behave alike, or else a reason that lives as long as `arena`. `after` may
 * have more registers, but where blocks correspond the old ones must hold what they held before.
 */
const char *check_simulation(Arena *arena, const Function *before, const Function *after,
                             const Witness *witness);

#endif
