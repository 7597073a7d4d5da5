/* The checker of the C printer: two functions that share no register, block or module. */
#ifndef RTL_CHECK_EQUIVALENCE_H
#define RTL_CHECK_EQUIVALENCE_H

#include "rtl/check/witness.h"

/* A flag: C may run the instruction out of turn. In `after`, it needs the same in `before`. */
enum { INSTR_UNORDERED = 1 << 16 };

/*
 * Returns NULL if `after` takes the decisions of `before`, has its effects in their order, returns
 * what it returns and computes nothing that it does not. Else a reason that lives as long as
 * `arena`. It finds the correspondence itself, and reads no witness.
 */
const char *check_equivalence(Arena *arena, const Function *before, const Function *after,
                              const Witness *witness);
/* The same for closed RTL, whose locals may have other names. It checks inlining on the C route. */
const char *check_closed_equivalence(Arena *arena, const Function *before, const Function *after,
                                     const Witness *witness);

#endif
