/* Small conveniences over libclang's cursors, strings and locations. */
#ifndef SRC_FRONT_CURSOR_H
#define SRC_FRONT_CURSOR_H

#include "rtl/rtl.h"

#include <clang-c/Index.h>

/* A list on the heap. Declare it with g_auto(Cursors). */
typedef struct {
    CXCursor *at;
    int count, capacity;
} Cursors;

void cursors_add(Cursors *cursors, CXCursor cursor);
void cursors_clear(Cursors *cursors);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cursors, cursors_clear)

Cursors cursor_children(CXCursor cursor);
/* The children that are expressions. */
Cursors cursor_operands(CXCursor cursor);
Cursors record_fields(CXType record);

/* Copies the string and disposes of it. */
char *take_string(Arena *arena, CXString string);

/* The first token as it is really spelled, even if a macro made it. Empty if there is none. */
const char *cursor_first_token(Arena *arena, CXCursor cursor);

/* Whether the cursor only wraps its one child, as an implicit conversion does. */
bool cursor_is_wrapper(CXCursor cursor, const Cursors *children);

/* Clang's value for a scalar expression of up to 64 bits. It ignores side effects. */
bool cursor_evaluate(CXCursor cursor, const DataModel *model, const Type *type, Bits *value);

/* A table whose keys point to CXSourceLocations, which tell apart even the tokens of macros. */
GHashTable *location_table_new(Arena *arena);

#endif
