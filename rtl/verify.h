/* The verifier: is a function well formed and well typed? */
#ifndef RTL_VERIFY_H
#define RTL_VERIFY_H

#include "rtl/rtl.h"

/*
 * Returns NULL, or the first fault and its place, allocated in `arena`. Unreachable blocks and
 * reads of registers that were never set are no faults.
 */
const char *rtl_verify(Arena *arena, const Function *function);

/* A message about instruction `index` of a block, which quotes the instruction. */
const char *rtl_fault_at(Arena *arena, const Function *function, int block, int index,
                         const char *fault);

#endif
