/* Types as C text. Each must be one that type_is_nameable(). */
#ifndef EMIT_TYPE_TEXT_H
#define EMIT_TYPE_TEXT_H

#include "rtl/type.h"

/* Its specifiers, and what its declarator puts before the name. */
const char *type_specifiers(Arena *arena, const Type *type);
const char *type_stars(Arena *arena, const Type *type);
/* Both, as a cast has them. */
const char *type_as_cast(Arena *arena, const Type *type);

#endif
