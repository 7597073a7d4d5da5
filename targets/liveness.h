/* Which virtual registers are live where blocks begin. */
#ifndef TARGETS_LIVENESS_H
#define TARGETS_LIVENESS_H

#include "targets/machine.h"

typedef VEC(Reg) RegList;

/* One list for each block, in increasing order. */
RegList *machine_live_in(Arena *arena, const MachineFunction *function);

/* One more than the highest register number. */
static inline int machine_reg_limit(const MachineFunction *function)
{
    return FIRST_VIRTUAL + function->virtuals.count;
}

#endif
