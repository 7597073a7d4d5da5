/* What holds of an integer type in every build, whatever the -D options and the ABI. */
#ifndef RTL_WIDTHS_H
#define RTL_WIDTHS_H

#include "rtl/type.h"

/* The least and the most bits that the type has; {0, 0} if nothing is known. */
typedef struct {
    int least, most;
} Width;

/* Only for a basic type or a standard typedef, so mostly for the result of type_essence(). */
Width type_width(const Type *type);
/* Looks through the aliases that stand for the same type in every build. */
const Type *type_essence(const Type *type);
/* The name of an alias, or of the standard typedef that a nameless one stands for. */
const char *type_standard_name(const Type *type);

bool type_is_surely_signed(const Type *type);
/* Whether it is an integer that is at least as wide as a pointer. */
bool type_spans_addresses(const Type *type);
/* Whether each value of the integer type `from` is one of `to`. */
bool conversion_keeps_value(const Type *to, const Type *from);
/* Whether arithmetic on the two types gives one that spans addresses. */
bool common_type_spans_addresses(const Type *left, const Type *right);

/* How the identity of a nameless alias begins if that much is known of it. */
#define SPANS_ADDRESSES "wide "

#endif
