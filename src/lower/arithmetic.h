/*
 * The types of C's arithmetic, worked out for every build at once. Where the answer is the same
 * type under all -D options and ABIs, it is that type. Where it rests on a likely fact, such as
 * "REAL is not narrower than int", it is an alias that carries the assumption. Else it is an alias
 * with no name, and so no temporary of that type is ever declared.
 */
#ifndef SRC_LOWER_ARITHMETIC_H
#define SRC_LOWER_ARITHMETIC_H

#include "rtl/type.h"

/* With `generic` false, these answer for the parsing machine alone. */
const Type *type_promoted(TypeTable *types, const Type *type, bool generic);
const Type *type_common(TypeTable *types, const Type *left, const Type *right, bool generic);
const Type *type_of_sizeof(TypeTable *types, bool generic);
const Type *type_of_pointer_difference(TypeTable *types, bool generic);

/* `type` here, and who knows what in another build. Equal keys give the same alias. */
const Type *type_nameless(TypeTable *types, const Type *type, const void *key,
                          const void *other_key);
/* The same pointers and arrays, of a nameless type. */
const Type *type_unknown(TypeTable *types, const Type *type, const void *key);
/* `type`, provided that the lines of `assumptions` hold. */
const Type *type_assumed(TypeTable *types, const Type *type, const char *assumptions);

#endif
