/* The checker that knows no pass: symbolic simulation, block by block. */
#ifndef RTL_CHECK_SIMULATION_H
#define RTL_CHECK_SIMULATION_H

#include "rtl/check/witness.h"

/*
 * Each returns NULL if the two behave alike, or else a reason that lives as long as `arena`.
 * `after` may have more registers, but where blocks correspond the old ones must hold what they
 * held before.
 */

/* On closed RTL, with the arithmetic of the machine. */
const char *check_simulation(Arena *arena, const Function *before, const Function *after,
                             const Witness *witness);
/* On closed RTL, with that of C: a signed operation does not overflow, or else is undefined. */
const char *check_exact_simulation(Arena *arena, const Function *before, const Function *after,
                                   const Witness *witness);
/* The same on RTL that is to be printed as C, for every build. Blocks are not merged. */
const char *check_portable_simulation(Arena *arena, const Function *before, const Function *after,
                                      const Witness *witness);

#endif
