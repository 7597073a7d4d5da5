/* Joins the updates of a variable in a loop: `s += a; s += b;` becomes `s = s + a + b`. */
#ifndef RTL_OPT_CHAIN_H
#define RTL_OPT_CHAIN_H

#include "rtl/opt/passes.h"

/* Returns NULL if there is nothing to do. Adds the number of assignments saved to *count. */
Function *chain_updates(Arena *arena, const Function *function, const PassOptions *options,
                        int *count);

#endif
