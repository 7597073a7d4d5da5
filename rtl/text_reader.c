/* Splits RTL text into tokens, one ahead of the parser. */
#include "rtl/text_reader.h"

#include <inttypes.h>
#include <string.h>

void reader_fail(TextReader *r, const char *format, ...)
{
    GString *message = arena_string(r->arena);
    g_string_printf(message, "%d:%d: ", r->token_line, r->token_column);
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(message, format, arguments);
    va_end(arguments);
    r->error = message->str;
    longjmp(r->escape, 1);
}

void reader_expected(TextReader *r, const char *what)
{
    if (r->kind == TEXT_END || r->kind == TEXT_NEWLINE)
        reader_fail(r, "expected %s, but the %s ends", what, r->kind == TEXT_END ? "text" : "line");
    if (r->kind == TEXT_STRING)
        reader_fail(r, "expected %s, not a string", what);
    reader_fail(r, "expected %s, not '%.60s'", what, r->token->str);
}

static char peek(const TextReader *r, int ahead)
{
    return r->end - r->next > ahead ? r->next[ahead] : '\0';
}

static void skip_blanks(TextReader *r)
{
    while (peek(r, 0) == ' ' || peek(r, 0) == '\t' || peek(r, 0) == '\r')
        r->next++;
    if (peek(r, 0) == ';')
        while (r->next < r->end && *r->next != '\n')
            r->next++;
}

static void scan_string(TextReader *r)
{
    for (r->next++; peek(r, 0) != '"'; r->next++) {
        char byte = peek(r, 0);
        if (byte == '\0' || byte == '\n')
            reader_fail(r, "the string does not end on its line");
        if (byte == '\\') {
            int high = g_ascii_xdigit_value(peek(r, 1)), low = g_ascii_xdigit_value(peek(r, 2));
            if (high < 0 || low < 0)
                reader_fail(r, "a backslash must be followed by two hexadecimal digits");
            byte = (char)(high * 16 + low);
            r->next += 2;
        }
        g_string_append_c(r->token, byte);
    }
    r->next++;
}

static bool continues_token(const TextReader *r)
{
    char c = peek(r, 0);
    bool is_exponent_sign = r->kind == TEXT_NUMBER && r->next[-1] == 'e' && (c == '+' || c == '-');
    return g_ascii_isalnum(c) || c == '_' || (c == '.' && r->kind != TEXT_WORD) || is_exponent_sign;
}

static void scan_word(TextReader *r, TextTokenKind kind)
{
    r->kind = kind;
    do
        g_string_append_c(r->token, *r->next++);
    while (continues_token(r));
}

void reader_advance(TextReader *r)
{
    skip_blanks(r);
    g_string_truncate(r->token, 0);
    r->token_line = r->line;
    r->token_column = (int)MIN(r->next - r->line_start + 1, INT32_MAX);
    char c = peek(r, 0);
    if (r->next == r->end) {
        r->kind = TEXT_END;
    } else if (c == '\n') {
        r->kind = TEXT_NEWLINE;
        for (; peek(r, 0) == '\n'; skip_blanks(r)) {
            r->line_start = ++r->next;
            r->line += r->line < INT32_MAX;
        }
    } else if (c == '"') {
        r->kind = TEXT_STRING;
        scan_string(r);
    } else if (g_ascii_isalpha(c)) {
        scan_word(r, TEXT_WORD);
    } else if (g_ascii_isdigit(c) || c == '-' || c == '+') {
        scan_word(r, TEXT_NUMBER);
    } else if (c && strchr("%@$.", c)) {
        scan_word(r, TEXT_NAME);
    } else if (c && strchr("*:=,()[]{}", c)) {
        r->kind = TEXT_WORD;
        g_string_append_c(r->token, *r->next++);
    } else {
        reader_fail(r, "stray byte 0x%02x", (uint8_t)c);
    }
}

bool reader_sees(const TextReader *r, const char *word)
{
    return r->kind == TEXT_WORD && !strcmp(r->token->str, word);
}

bool reader_sees_name(const TextReader *r, char sigil)
{
    return r->kind == TEXT_NAME && r->token->str[0] == sigil;
}

bool reader_accept(TextReader *r, const char *word)
{
    bool seen = reader_sees(r, word);
    if (seen)
        reader_advance(r);
    return seen;
}

int reader_accept_one_of(TextReader *r, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (reader_accept(r, words[i]))
            return i;
    return -1;
}

unsigned reader_flags(TextReader *r, const char *const *words)
{
    unsigned flags = 0;
    for (int bit = reader_accept_one_of(r, words); bit >= 0; bit = reader_accept_one_of(r, words))
        flags |= 1U << bit;
    return flags;
}

void reader_expect(TextReader *r, const char *word)
{
    if (!reader_accept(r, word))
        reader_expected(r, arena_printf(r->arena, "'%s'", word));
}

int reader_expect_one_of(TextReader *r, const char *const *words, const char *what)
{
    int position = reader_accept_one_of(r, words);
    if (position < 0)
        reader_expected(r, what);
    return position;
}

void reader_end_line(TextReader *r)
{
    if (r->kind != TEXT_NEWLINE)
        reader_expected(r, "the end of the line");
    reader_advance(r);
}

int64_t reader_integer(TextReader *r, int64_t least, int64_t most)
{
    gint64 number;
    if (r->kind != TEXT_NUMBER ||
        !g_ascii_string_to_signed(r->token->str, 10, least, most, &number, NULL))
        reader_expected(
            r, arena_printf(r->arena, "an integer from %" PRId64 " to %" PRId64, least, most));
    reader_advance(r);
    return number;
}

uint64_t reader_size(TextReader *r)
{
    guint64 number;
    if (r->kind != TEXT_NUMBER ||
        !g_ascii_string_to_unsigned(r->token->str, 10, 0, UINT64_MAX, &number, NULL))
        reader_expected(r, "a size");
    reader_advance(r);
    return number;
}

static char *take_token(TextReader *r)
{
    char *text = arena_strdup(r->arena, r->token->str);
    reader_advance(r);
    return text;
}

const char *reader_string(TextReader *r)
{
    if (r->kind != TEXT_STRING)
        reader_expected(r, "a string");
    if (strlen(r->token->str) != r->token->len)
        reader_fail(r, "only data may hold a zero byte");
    return take_token(r);
}

void reader_attributes(TextReader *r, const Attribute *attributes, void *object)
{
    for (const Attribute *a = attributes; a->word;) {
        if (!reader_accept(r, a->word)) {
            a++;
            continue;
        }
        void *member = (char *)object + a->offset;
        if (a->kind == ATTRIBUTE_FLAG)
            *(bool *)member = true;
        else if (a->kind == ATTRIBUTE_INT)
            *(int *)member = (int)reader_integer(r, INT32_MIN, INT32_MAX);
        else if (a->kind == ATTRIBUTE_SIZE)
            *(uint64_t *)member = reader_size(r);
        else
            *(const char **)member = reader_string(r);
        a = attributes;
    }
}

static void expect_name(TextReader *r, char sigil)
{
    if (!reader_sees_name(r, sigil))
        reader_expected(r, arena_printf(r->arena, "a name that starts with '%c'", sigil));
}

char *reader_new_name(TextReader *r, GHashTable *table, char sigil)
{
    expect_name(r, sigil);
    if (g_hash_table_contains(table, r->token->str))
        reader_fail(r, "%.60s is declared twice", r->token->str);
    return take_token(r);
}

void *reader_known_name(TextReader *r, GHashTable *table, char sigil)
{
    expect_name(r, sigil);
    void *meaning = g_hash_table_lookup(table, r->token->str);
    if (!meaning)
        reader_fail(r, "%.60s is not declared", r->token->str);
    reader_advance(r);
    return meaning;
}
