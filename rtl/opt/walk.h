/* Strength reduction of addresses, for C output that a simple compiler will read. */
#ifndef RTL_OPT_WALK_H
#define RTL_OPT_WALK_H

#include "rtl/opt/passes.h"

typedef struct {
    Function *function; /* NULL if nothing changed */
    Witness witness;
    int pointers;
} Walks;

Walks walk_arrays(Arena *arena, const Function *function, const PassOptions *options);

#endif
