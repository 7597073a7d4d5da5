/* What is sure to run after the start of a block, for the pass that runs some of it earlier. */
#ifndef RTL_CHECK_ANTICIPATION_H
#define RTL_CHECK_ANTICIPATION_H

#include "rtl/rtl.h"

typedef struct {
    const Instr *instr;
    bool can_run_first; /* it is sure to run, has no effect, and finds memory as it was */
} Upcoming;

typedef VEC(Upcoming) Prospect;

/* The instructions from block `first` on, in order, as far as control can only go forward. */
Prospect prospect_from(Arena *arena, const Function *function, int first);

#endif
