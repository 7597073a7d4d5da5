/* Where the pointers of a function come from, and which of them other code may get hold of. */
#ifndef RTL_CHECK_ROOTS_H
#define RTL_CHECK_ROOTS_H

#include "rtl/rtl.h"

typedef enum {
    ROOT_UNKNOWN,   /* it was loaded, returned by a call, or has several sources */
    ROOT_PARAMETER, /* what the caller passed */
    ROOT_SYMBOL
} RootKind;

/* All the pointers that come from one source by copies, casts and steps. */
typedef struct {
    RootKind kind;
    const Symbol *symbol;
    bool is_restrict;
    bool escapes; /* a pointer with another root, here or in a callee, may come from it too */
    bool is_cast;
} Root;

/* For each value, its root. It holds wherever the value is read. */
const Root *const *roots_find(Arena *arena, const Function *function);

#endif
