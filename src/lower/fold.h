/* The values of constant expressions, addresses among them, on the target. */
#ifndef SRC_LOWER_FOLD_H
#define SRC_LOWER_FOLD_H

#include "src/ast.h"

/* A number; or, with a target, the address of that plus `bits` bytes, less that of `minus`. */
typedef struct {
    const Type *type;
    Bits bits, imaginary;
    const Symbol *target, *minus;
} Constant;

typedef struct {
    Unit *unit;
    /* It may look into const objects. Clang has checked that a static initializer does so only a
     * finite number of times; nothing has checked other expressions. */
    bool reads_objects;
} Folder;

/* Folds `expr` and converts it to a scalar or complex type. False if it is not constant. */
bool fold_constant(const Folder *folder, const Expr *expr, const Type *type, Constant *result);

/* The list or string that gives an array or a struct its value, or NULL. */
const Expr *fold_aggregate(const Folder *folder, const Expr *expr);

/* Whether `name` is `stem`, alone or with the suffix for float or long double. */
bool is_of_family(const char *name, const char *stem);

#endif
