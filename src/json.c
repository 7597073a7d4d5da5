/* Writes strings that are valid whatever their bytes, and reads by recursive descent. */
#include "src/json.h"

#include <string.h>

enum { DEEPEST = 100 };

void json_write_string(GString *out, const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);
    g_string_append_c(out, '"');
    for (const char *c = valid; *c; c++) {
        if (*c == '"' || *c == '\\')
            g_string_append_printf(out, "\\%c", *c);
        else if (g_ascii_iscntrl(*c))
            g_string_append_printf(out, "\\u%04x", (unsigned)*c);
        else
            g_string_append_c(out, *c);
    }
    g_string_append_c(out, '"');
    g_free(valid);
}

typedef struct {
    Arena *arena;
    Text text;
    size_t at;
    GString *buffer;
} Parser;

static int peek(const Parser *parser)
{
    return parser->at < parser->text.length ? (unsigned char)parser->text.at[parser->at] : 0;
}

static bool accept(Parser *parser, int expected)
{
    while (g_ascii_isspace(peek(parser)))
        parser->at++;
    bool found = peek(parser) == expected;
    parser->at += found && expected;
    return found;
}

static bool parse_code_unit(Parser *parser, gunichar *unit)
{
    *unit = 0;
    for (int i = 0; i < 4; i++, parser->at++) {
        if (!g_ascii_isxdigit(peek(parser)))
            return false;
        *unit = *unit * 16 + (gunichar)g_ascii_xdigit_value((char)peek(parser));
    }
    return true;
}

/* After its backslash. */
static bool parse_escape(Parser *parser)
{
    static const char LETTERS[] = "\"\\/bfnrtu", MEANINGS[] = "\"\\/\b\f\n\r\t";
    const char *letter = peek(parser) ? strchr(LETTERS, peek(parser)) : NULL;
    if (!letter)
        return false;
    parser->at++;
    gunichar code = (unsigned char)MEANINGS[letter - LETTERS], low;
    if (*letter == 'u' && !parse_code_unit(parser, &code))
        return false;
    if ((code & 0xFC00) == 0xD800) {
        if (!accept(parser, '\\') || !accept(parser, 'u') || !parse_code_unit(parser, &low))
            return false;
        code = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF);
    }
    g_string_append_unichar(parser->buffer, code);
    return true;
}

/* After its opening quote. */
static const char *parse_string(Parser *parser)
{
    g_string_truncate(parser->buffer, 0);
    for (int c = peek(parser); c >= ' '; c = peek(parser)) {
        parser->at++;
        if (c == '"')
            return arena_strdup(parser->arena, parser->buffer->str);
        if (c != '\\')
            g_string_append_c(parser->buffer, (char)c);
        else if (!parse_escape(parser))
            break;
    }
    return NULL;
}

static bool parse_value(Parser *parser, Json *value, int depth);

static bool parse_items(Parser *parser, Json *value, int closing, int depth)
{
    if (accept(parser, closing))
        return true;
    do {
        Json item = {0};
        if (closing == '}') {
            item.name = accept(parser, '"') ? parse_string(parser) : NULL;
            if (!item.name || !accept(parser, ':'))
                return false;
        }
        if (!parse_value(parser, &item, depth + 1))
            return false;
        VEC_PUSH(parser->arena, value->items, item);
    } while (accept(parser, ','));
    return accept(parser, closing);
}

static bool parse_value(Parser *parser, Json *value, int depth)
{
    if (depth > DEEPEST)
        return false;
    if (accept(parser, '"'))
        return (value->string = parse_string(parser)) != NULL;
    if (accept(parser, '['))
        return parse_items(parser, value, ']', depth);
    if (accept(parser, '{'))
        return parse_items(parser, value, '}', depth);
    size_t begin = parser->at;
    while (g_ascii_isalnum(peek(parser)) || (peek(parser) && strchr("+-.", peek(parser))))
        parser->at++;
    return parser->at > begin;
}

const Json *json_parse(Arena *arena, Text text, size_t *fault)
{
    Parser parser = {arena, text, text_start(text), arena_string(arena)};
    Json *value = ARENA_NEW(arena, Json);
    bool ok = parse_value(&parser, value, 0) && accept(&parser, 0) && parser.at == text.length;
    *fault = parser.at;
    return ok ? value : NULL;
}

const Json *json_member(const Json *object, const char *name)
{
    VEC_EACH (const Json, item, object->items)
        if (g_strcmp0(item->name, name) == 0)
            return item;
    return NULL;
}
