/* Legalization: from portable RTL to the legal RTL that targets/select.h describes. */
#ifndef TARGETS_LEGALIZE_LEGALIZE_H
#define TARGETS_LEGALIZE_LEGALIZE_H

#include "targets/target.h"

/* Returns a new function in `arena`, or NULL with *refusal filled. */
Function *legalize(Arena *arena, const Function *portable, const Target *target, Refusal *refusal);

/* Leaves only the switches that suit a table: on 8 unsigned bytes that are known to be in it. */
void legalize_switches(Function *function, const Target *target);

/* Whether an access takes register + index * scale + offset. Scale 0 is no index. */
bool target_takes_address(const Target *target, int64_t scale, int64_t offset, int size);

/* A load or store of more bytes has no offset, so that its address can be passed as it is. */
enum { LARGEST_SMALL_ACCESS = 32 };

/* Whether a register of this legal type lives in a slot. */
static inline bool type_is_big(const Type *type)
{
    return !type_is_scalar(type) || type_size(type) > 8;
}

#endif
