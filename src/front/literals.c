/* Converts numbers and strings to their bits and bytes on the target. */
#include "grammar/scanner.h"
#include "rtl/bits.h"
#include "src/front/converter.h"

#include <stdlib.h>
#include <string.h>

Expr *convert_number(Converter *c, CXCursor cursor)
{
    Expr *expr = new_expr(c, cursor, EXPR_NUMBER);
    if (cursor_evaluate(cursor, c->model, expr->type, &expr->bits))
        return expr;
    /* libclang would round it to a double. */
    if (expr->type->kind != TYPE_LDOUBLE || !bits_supports(c->model, expr->type))
        return unsupported_expr(c, cursor, "a literal of an unusual type");
    const char *token = cursor_first_token(c->scratch, cursor);
    g_autoptr(GString) text = g_string_new(NULL);
    append_unspliced(text, token, 0, strlen(token));
    expr->bits = bits_parse_float(c->model, expr->type, text->str);
    return expr;
}

static uint32_t read_digits(const char **text, int base, int most)
{
    uint32_t value = 0;
    for (; most > 0 && g_ascii_isxdigit(**text) && g_ascii_xdigit_value(**text) < base; most--)
        value = value * (uint32_t)base + (uint32_t)g_ascii_xdigit_value(*(*text)++);
    return value;
}

static uint32_t read_character(const char **text)
{
    static const char LETTERS[] = "abfnrtv", CONTROLS[] = "\a\b\f\n\r\t\v";
    char first = *(*text)++;
    if (first != '\\')
        return (uint8_t)first;
    if (g_ascii_isdigit(**text))
        return read_digits(text, 8, 3);
    char letter = *(*text)++;
    if (letter == 'x' || letter == 'u' || letter == 'U')
        return read_digits(text, 16, letter == 'u' ? 4 : 8);
    const char *control = strchr(LETTERS, letter);
    return (uint8_t)(control ? CONTROLS[control - LETTERS] : letter);
}

/* The code units of a literal as clang spells it: whole, with `""` after some hex escapes. */
static GArray *decode(const char *literal, bool is_utf16)
{
    GArray *units = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    const char *text = strchr(literal, '"');
    while (text && *text) {
        if (*text == '"') {
            text++;
            continue;
        }
        uint32_t unit = read_character(&text);
        if (is_utf16 && unit > 0xFFFF) {
            uint32_t lead = 0xD800 + ((unit - 0x10000) >> 10);
            g_array_append_val(units, lead);
            unit = 0xDC00 + (unit & 0x3FF);
        }
        g_array_append_val(units, unit);
    }
    return units;
}

const char *decode_printed_string(Arena *arena, const char *literal)
{
    g_autoptr(GArray) units = decode(literal, false);
    char *text = arena_alloc(arena, units->len + 1);
    for (guint i = 0; i < units->len; i++)
        text[i] = (char)g_array_index(units, uint32_t, i);
    return text;
}

Expr *convert_string(Converter *c, CXCursor cursor)
{
    Expr *expr = new_expr(c, cursor, EXPR_STRING);
    expr->type = convert_type(c, clang_getCursorType(cursor));
    if (expr->type->kind != TYPE_ARRAY)
        return unsupported_expr(c, cursor, "a string of an unusual type");
    const Type *element = expr->type->base;
    CXString spelling = clang_getCursorSpelling(cursor);
    g_autoptr(GArray) units = decode(clang_getCString(spelling), type_size(element) == 2);
    clang_disposeString(spelling);
    if (expr->type->length < 0)
        expr->type = type_array(c->types, element, units->len + 1);

    uint8_t *bytes = arena_alloc(c->arena, type_size(expr->type) + 1);
    for (int64_t i = 0; i < MIN(units->len, expr->type->length); i++)
        bits_store(c->model, element, bits_from_unsigned(g_array_index(units, uint32_t, i)),
                   bytes + i * type_size(element));
    expr->bytes = bytes;
    return expr;
}
