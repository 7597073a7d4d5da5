/*
 * The checkers. Each sees the code before a pass, the code after it, and a witness that it does not
 * trust. It returns NULL if the two behave alike, or else a reason that lives as long as `arena`.
 * Each first runs the verifier on `after`; `before` must have passed it.
 */
#ifndef RTL_CHECK_CHECK_H
#define RTL_CHECK_CHECK_H

#include "rtl/check/equations.h"

/* No pass may change such a function: the graph does not show where setjmp() returns from. */
bool function_may_return_twice(const Function *function);

/* Block b of `after` is a copy of block original_of[b] of `before`. */
const char *check_duplication(Arena *arena, const Function *before, const Function *after,
                              const int *original_of);

/* `after` adds the blocks whose original is negative. `live_in` is for `after`. */
const char *check_anticipation(Arena *arena, const Function *before, const Function *after,
                               const int *original_of, IntSets *sets, const IntSet *live_in);

/* What holds at the start of each block. */
typedef struct {
    EquationRules rules;
    Catalog catalog;
    IntSets *sets;
    bool *reached; /* false for a block that control never enters */
    IntSet *at_entry;
} Invariants;

/* `after` differs only in operands, and in results that are copied rather than computed. */
const char *check_cse3(Arena *arena, const Function *before, const Function *after,
                       const Invariants *invariants);

/* In `after`, innermost loops keep some places in registers. */
const char *check_promotion(Arena *arena, const Function *before, const Function *after);

/* `after` lacks some moves from a register to itself. */
const char *check_self_move_removal(Arena *arena, const Function *before, const Function *after);

/* `after` lacks some instructions that have no effect and whose results are not live. */
const char *check_dead_code_removal(Arena *arena, const Function *before, const Function *after,
                                    IntSets *sets, const IntSet *live_in);

#endif
