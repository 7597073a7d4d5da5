/* The alias rules: when an access to memory is sure not to meet another, or what a call does. */
#ifndef RTL_CHECK_ALIAS_H
#define RTL_CHECK_ALIAS_H

#include "rtl/check/roots.h"

typedef struct {
    const Path *path;
    const Value *args; /* the base, then the indices */
    const Type *type;  /* of the value read or written */
} Access;

/* That of a load or a store. */
Access access_of(const Function *function, const Instr *instr);

/* Which of the rules are used. Every setting is sound. */
typedef struct {
    const Function *function;
    const Root *const *roots; /* NULL if the rules that need them are off */
    bool by_type;
} Aliasing;

Aliasing aliasing_new(Arena *arena, const Function *function, bool by_root, bool by_type);

/* For the next two, one of the accesses must be a store. */

/* Whether they lie in different objects, whenever each is made. */
bool accesses_differ_in_object(const Aliasing *aliasing, const Access *a, const Access *b);
/* Whether no object can be what both take it for. They may still use the same memory in turn. */
bool accesses_differ_in_type(const Aliasing *aliasing, const Access *a, const Access *b);

/* Whether they lie in different objects, or apart in one. The registers of both accesses stand for
 * their values at one and the same moment. */
bool accesses_are_disjoint(const Aliasing *aliasing, const Access *a, const Access *b);

bool call_may_write(const Aliasing *aliasing, const Instr *call, const Access *access);
/* Whether it could matter to the call, or to code that runs because of it, what is there. */
bool call_may_read(const Aliasing *aliasing, const Instr *call, const Access *access);

#endif
