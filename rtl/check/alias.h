/* The alias rules: when two accesses to memory are sure not to overlap. */
#ifndef RTL_CHECK_ALIAS_H
#define RTL_CHECK_ALIAS_H

#include "rtl/rtl.h"

typedef struct {
    const Path *path;
    const Value *args; /* the base, then the indices */
    const Type *type;  /* of the value read or written */
} Access;

/* The registers of both accesses stand for their values at one and the same moment. */
bool accesses_are_disjoint(const Function *function, const Access *a, const Access *b);

/* Whether no object can be what both take it for. Never so without strict aliasing. */
bool accesses_differ_in_type(const Function *function, const Access *a, const Access *b);

#endif
