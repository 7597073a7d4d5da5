/*
 * Two arguments that no normal form makes. Each shows that an instruction of a function, which has
 * passed the verifier, gives what `claim` would give in its place.
 */
#ifndef RTL_CHECK_LEMMAS_H
#define RTL_CHECK_LEMMAS_H

#include "rtl/check/symbolic.h"
#include "rtl/dominators.h"

/* The claim is a division or remainder by a number. */
bool block_divides(const Function *function, const Block *block, const Instr *instr,
                   const Instr *claim);

/* Whether the last branch on the one way to `block` shows what `test` would give at its end. */
bool test_is_known_after(Symbolic *machine, const Cfg *cfg, int block, const Instr *test,
                         bool holds);

/* The claim tests a counter, and the instruction ends the loop by a pointer instead. */
bool latch_counts(Symbolic *machine, const Cfg *cfg, const Dominators *dominators, int latch,
                  const Instr *instr, const Instr *claim);

#endif
