/* What the checkers have in common: the parts of a function that a pass must leave alone. */
#ifndef RTL_CHECK_FRAME_H
#define RTL_CHECK_FRAME_H

#include "rtl/rtl.h"

/* `after` is well formed, and has the parameters, registers and constants of `before`. */
const char *check_values_kept(Arena *arena, const Function *before, const Function *after);

/* That, and it has no others. */
const char *check_same_values(Arena *arena, const Function *before, const Function *after);

/* That, and it has the same blocks and edges. */
const char *check_same_graph(Arena *arena, const Function *before, const Function *after);

bool same_value(const ValueInfo *a, const ValueInfo *b);

/* Provenance counts too, since the C printer is guided by it. */
static inline bool instr_is_unchanged(const Instr *before, const Instr *after)
{
    return instr_equal(before, after) && before->origin == after->origin;
}

bool has_same_instrs(const Block *before, const Block *after);

#endif
