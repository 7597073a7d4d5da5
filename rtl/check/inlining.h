/* The checker of inlining, on closed RTL. */
#ifndef RTL_CHECK_INLINING_H
#define RTL_CHECK_INLINING_H

#include "rtl/check/witness.h"

/*
 * `after` has copies of the witness's callees in place of calls to them. That a call reaches
 * the body in this module, and not one that the linker puts in its place, is taken on trust.
 */
const char *check_inlining(Arena *arena, const Function *before, const Function *after,
                           const Witness *witness);

/* Whether the body does the same in the frame of another function. */
bool body_can_be_inlined(const Function *body);
/* A call through an old-style declaration or a cast need not agree with the definition. */
bool call_fits_body(const Function *caller, const Instr *call, const Function *body);

#endif
