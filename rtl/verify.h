/* The verifier: is a function well formed and well typed? */
#ifndef RTL_VERIFY_H
#define RTL_VERIFY_H

#include "rtl/rtl.h"

/*
 * Returns NULL, or the first fault and its place, allocated in `arena`. Unreachable blocks and
 * reads of registers that were never set are no faults.
 */
const char *rtl_verify(Arena *arena, const Function *function);

/* The same for one block, which need not be the function's. A message calls it block `number`. */
const char *rtl_verify_block(Arena *arena, const Function *function, const Block *block,
                             int number);

/* A message about instruction `index` of a block, which quotes the instruction. */
const char *rtl_fault_at(Arena *arena, const Function *function, int block, int index,
                         const char *fault);

#endif
