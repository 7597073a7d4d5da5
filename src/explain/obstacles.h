/* The invariant work that is still in a function's innermost loops, and what keeps it there. */
#ifndef SRC_EXPLAIN_OBSTACLES_H
#define SRC_EXPLAIN_OBSTACLES_H

#include "rtl/opt/passes.h"
#include "src/explain/findings.h"

/* `function` is portable RTL that has been through the passes. */
void obstacles_find(Arena *arena, const Function *function, const PassOptions *options,
                    Findings *findings);

#endif
