/* The checker of unswitching, and the questions that the pass must answer as it does. */
#ifndef RTL_CHECK_UNSWITCHING_H
#define RTL_CHECK_UNSWITCHING_H

#include "rtl/check/witness.h"

/* The most instructions that compute a test which is made before a loop. */
enum { LONGEST_TEST = 8 };

/* In the witness, a block that was added has no original. */
const char *check_unswitching(Arena *arena, const Function *before, const Function *after,
                              const Witness *witness);

/* Whether the instruction is defined for all operands, in every build. */
bool instr_is_total(const Function *function, const Instr *instr);

/* The last instruction of the block before `user` that sets the value, or NULL. */
const Instr *definition_before(const Block *block, const Instr *user, Value value);

/* Whether two blocks branch on the same function of the registers as they are at their starts. */
bool same_test(const Function *function, const Block *a, const Block *b);

/* Whether every path from the entry to the start of the block sets the register. */
bool is_set_before(const Function *function, Value value, int block);

#endif
