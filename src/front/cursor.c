/* Turns libclang's visitors into lists, and its strings and values into ours. */
#include "src/front/cursor.h"

#include "rtl/bits.h"

void cursors_add(Cursors *cursors, CXCursor cursor)
{
    if (cursors->count == cursors->capacity) {
        cursors->capacity = MAX(4, cursors->count * 2);
        cursors->at = g_renew(CXCursor, cursors->at, cursors->capacity);
    }
    cursors->at[cursors->count++] = cursor;
}

void cursors_clear(Cursors *cursors)
{
    g_free(cursors->at);
    *cursors = (Cursors){0};
}

static enum CXChildVisitResult add_child(CXCursor child, CXCursor parent G_GNUC_UNUSED, void *list)
{
    cursors_add(list, child);
    return CXChildVisit_Continue;
}

Cursors cursor_children(CXCursor cursor)
{
    Cursors children = {0};
    clang_visitChildren(cursor, add_child, &children);
    return children;
}

static enum CXChildVisitResult add_operand(CXCursor child, CXCursor parent, void *list)
{
    return clang_isExpression(child.kind) ? add_child(child, parent, list) : CXChildVisit_Continue;
}

Cursors cursor_operands(CXCursor cursor)
{
    Cursors operands = {0};
    clang_visitChildren(cursor, add_operand, &operands);
    return operands;
}

static enum CXVisitorResult add_field(CXCursor field, void *list)
{
    cursors_add(list, field);
    return CXVisit_Continue;
}

Cursors record_fields(CXType record)
{
    Cursors fields = {0};
    clang_Type_visitFields(record, add_field, &fields);
    return fields;
}

char *take_string(Arena *arena, CXString string)
{
    const char *text = clang_getCString(string);
    char *copy = arena_strdup(arena, text ? text : "");
    clang_disposeString(string);
    return copy;
}

const char *cursor_first_token(Arena *arena, CXCursor cursor)
{
    CXTranslationUnit unit = clang_Cursor_getTranslationUnit(cursor);
    CXSourceLocation start = clang_getRangeStart(clang_getCursorExtent(cursor));
    CXToken *tokens;
    unsigned count;
    clang_tokenize(unit, clang_getRange(start, start), &tokens, &count);
    const char *text = count ? take_string(arena, clang_getTokenSpelling(unit, tokens[0])) : "";
    clang_disposeTokens(unit, tokens, count);
    return text;
}

bool cursor_is_wrapper(CXCursor cursor, const Cursors *children)
{
    if (cursor.kind != CXCursor_UnexposedExpr || children->count != 1)
        return false;
    CXCursor child = children->at[0];
    return clang_equalLocations(clang_getCursorLocation(cursor), clang_getCursorLocation(child)) ||
           clang_equalRanges(clang_getCursorExtent(cursor), clang_getCursorExtent(child));
}

bool cursor_evaluate(CXCursor cursor, const DataModel *model, const Type *type, Bits *value)
{
    if (!type_is_arithmetic(type) || type_size(type) > 8)
        return false;
    CXEvalResult result = clang_Cursor_Evaluate(cursor);
    if (!result)
        return false;
    bool is_known =
        clang_EvalResult_getKind(result) == (type_is_floating(type) ? CXEval_Float : CXEval_Int);
    if (is_known && type_is_floating(type))
        *value = bits_from_double(model, type, clang_EvalResult_getAsDouble(result));
    else if (is_known)
        *value = bits_wrap(type, bits_from_unsigned(clang_EvalResult_getAsUnsigned(result)));
    clang_EvalResult_dispose(result);
    return is_known;
}

static guint hash_location(const void *location)
{
    return ((const CXSourceLocation *)location)->int_data;
}

static gboolean locations_equal(const void *a, const void *b)
{
    return clang_equalLocations(*(const CXSourceLocation *)a, *(const CXSourceLocation *)b) != 0;
}

GHashTable *location_table_new(Arena *arena)
{
    return arena_hash_table(arena, hash_location, locations_equal);
}
