/* Scalar promotion: a place that an innermost loop keeps updating lives in a register. */
#ifndef RTL_OPT_PROMOTION_H
#define RTL_OPT_PROMOTION_H

#include "rtl/opt/duplicate.h"

/* Adds the empty blocks, before and after loops, that promote_places() will need. */
Duplication enclose_promoting_loops(Arena *arena, const Function *function,
                                    const PassOptions *options);

/* Returns NULL if there is nothing to do. Adds the number of places to *count. */
Function *promote_places(Arena *arena, const Function *function, const PassOptions *options,
                         int *count);

#endif
