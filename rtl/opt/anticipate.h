/* Runs what a rotated loop does with invariant operands once before the loop, for CSE3 to reuse. */
#ifndef RTL_OPT_ANTICIPATE_H
#define RTL_OPT_ANTICIPATE_H

#include "rtl/opt/duplicate.h"

/* The added blocks have NO_BLOCK as their original. */
Duplication anticipate_invariants(Arena *arena, const Function *function,
                                  const PassOptions *options);

#endif
