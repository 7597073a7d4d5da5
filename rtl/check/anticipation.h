/* What may run earlier than it did: what is sure to run soon, and what can do no harm. */
#ifndef RTL_CHECK_ANTICIPATION_H
#define RTL_CHECK_ANTICIPATION_H

#include "rtl/check/alias.h"
#include "rtl/intset.h"

typedef struct {
    const Instr *instr;
    bool is_sure;       /* to run */
    bool can_run_first; /* it is sure to run, has no effect, and finds memory as it was */
} Upcoming;

typedef VEC(Upcoming) Prospect;

/* The instructions from block `first` on, in order, as far as control can only go forward. */
Prospect prospect_from(Arena *arena, const Aliasing *aliasing, int first);

/* Whether it is defined for all operands in every build, and reads no register that may be unset.
 * `at_entry` has the registers that are live where the function starts. */
bool instr_is_harmless(const Function *function, const Instr *instr, const IntSets *sets,
                       IntSet at_entry);

#endif
