/* Tokens, symbols and expressions, as the GNU assembler writes them. */
#include "tools/kv3sim/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

char reader_peek(Reader *reader)
{
    for (;;) {
        reader->at += strspn(reader->at, " \t\r");
        if (!g_str_has_prefix(reader->at, "/*"))
            return *reader->at == '#' ? '\0' : *reader->at;
        const char *end = strstr(reader->at + 2, "*/");
        if (!end)
            reject(reader->place, "a comment must end on its line");
        reader->at = end + 2;
    }
}

bool reader_accept(Reader *reader, char c)
{
    if (reader_peek(reader) != c)
        return false;
    reader->at++;
    return true;
}

void reader_expect(Reader *reader, char c)
{
    if (!reader_accept(reader, c))
        reject(reader->place, "expected '%c'", c);
}

void reader_expect_end(Reader *reader)
{
    if (reader_peek(reader))
        reject(reader->place, "unexpected '%.40s'", reader->at);
}

static char read_escape(Reader *reader)
{
    static const char letters[] = "bfnrtv\\\"", meanings[] = "\b\f\n\r\t\v\\\"";
    const char *letter = *reader->at ? strchr(letters, *reader->at) : NULL;
    if (letter) {
        reader->at++;
        return meanings[letter - letters];
    }
    unsigned value = 0;
    if (*reader->at == 'x') {
        for (reader->at++; g_ascii_isxdigit(*reader->at); reader->at++)
            value = value * 16 + g_ascii_xdigit_value(*reader->at);
        return (char)value;
    }
    int digits = 0;
    for (; digits < 3 && *reader->at >= '0' && *reader->at <= '7'; digits++)
        value = value * 8 + (*reader->at++ - '0');
    if (!digits)
        reject(reader->place, "unknown escape in a string");
    return (char)value;
}

void reader_string(Reader *reader, GString *bytes)
{
    reader_expect(reader, '"');
    for (char c; (c = *reader->at++) != '"';) {
        if (!c)
            reject(reader->place, "the string does not end");
        g_string_append_c(bytes, c == '\\' ? read_escape(reader) : c);
    }
}

static bool is_in_name(char c)
{
    return g_ascii_isalnum(c) || c == '_' || c == '.' || c == '$' || (c & 0x80);
}

const char *reader_try_name(Reader *reader)
{
    char first = reader_peek(reader);
    if (first != '"' && (!is_in_name(first) || g_ascii_isdigit(first)))
        return NULL;
    g_autoptr(GString) name = g_string_new(NULL);
    if (first == '"')
        reader_string(reader, name);
    else
        while (is_in_name(*reader->at))
            g_string_append_c(name, *reader->at++);
    return g_intern_string(name->str);
}

const char *reader_name(Reader *reader)
{
    const char *name = reader_try_name(reader);
    if (!name)
        reject(reader->place, "expected a name");
    return name;
}

static Symbol *new_symbol(Reader *reader, const char *name)
{
    Symbol *symbol = g_new0(Symbol, 1);
    symbol->name = name;
    g_ptr_array_add(reader->program->symbols, symbol);
    return symbol;
}

Symbol *reader_symbol(Reader *reader, const char *name)
{
    Symbol *symbol = g_hash_table_lookup(reader->symbols, name);
    if (!symbol) {
        symbol = new_symbol(reader, name);
        g_hash_table_insert(reader->symbols, (void *)name, symbol);
    }
    return symbol;
}

void reader_define(Reader *reader, Symbol *symbol)
{
    if (symbol->is_defined)
        reject(reader->place, "'%s' is defined already", symbol->name);
    symbol->is_defined = true;
    symbol->place = reader->place;
}

void reader_define_here(Reader *reader, Symbol *symbol)
{
    reader_define(reader, symbol);
    symbol->section = reader->section;
    symbol->offset = reader->section->size;
}

/* The name by which the last (b) or the next (f) label with this number is known. */
static const char *numbered_name(const char *digits, size_t length, char direction)
{
    g_autofree char *name = g_strdup_printf("%.*s%c", (int)length, digits, direction);
    return g_intern_string(name);
}

Symbol *reader_try_label(Reader *reader)
{
    reader_peek(reader);
    const char *start = reader->at, *name;
    size_t digits = strspn(start, "0123456789");
    reader->at += digits;
    name = digits ? numbered_name(start, digits, 'f') : reader_try_name(reader);
    if (!name || *reader->at != ':') {
        reader->at = start;
        return NULL;
    }
    reader->at++;
    Symbol *symbol = reader_symbol(reader, name);
    reader_define_here(reader, symbol);
    if (digits) {
        g_hash_table_remove(reader->symbols, name);
        g_hash_table_insert(reader->symbols, (void *)numbered_name(start, digits, 'b'), symbol);
    }
    return symbol;
}

static Expression read_literal(Reader *reader)
{
    const char *start = reader->at;
    size_t digits = strspn(start, "0123456789");
    if ((start[digits] == 'b' || start[digits] == 'f') && !is_in_name(start[digits + 1])) {
        reader->at += digits + 1;
        return (Expression){.plus =
                                reader_symbol(reader, numbered_name(start, digits, start[digits]))};
    }
    char *end;
    errno = 0;
    uint64_t number = strtoull(start, &end, 0);
    if (errno || is_in_name(*end))
        reject(reader->place, "'%.40s' is not a number of 64 bits", start);
    reader->at = end;
    return (Expression){.number = (int64_t)number};
}

static Expression read_sum(Reader *reader, int depth);

static Expression read_group(Reader *reader, int depth)
{
    reader_expect(reader, '(');
    Expression inner = read_sum(reader, depth + 1);
    reader_expect(reader, ')');
    return inner;
}

static Expression read_relocated(Reader *reader, int depth)
{
    const char *name = reader_name(reader);
    bool is_pc_relative = strcmp(name, "pcrel") == 0;
    if (!is_pc_relative && strcmp(name, "tlsle") != 0)
        reject(reader->place, "unknown relocation @%s", name);
    Expression inner = read_group(reader, depth);
    if (!inner.plus || inner.relocation != PLAIN_ADDRESS)
        reject(reader->place, "@%s needs a symbol", name);
    inner.relocation = is_pc_relative ? PC_RELATIVE : THREAD_RELATIVE;
    return inner;
}

static Expression read_term(Reader *reader, int depth)
{
    char first = reader_peek(reader);
    if (g_ascii_isdigit(first))
        return read_literal(reader);
    if (first == '(')
        return read_group(reader, depth);
    if (reader_accept(reader, '@'))
        return read_relocated(reader, depth);
    const char *name = reader_try_name(reader);
    if (!name)
        reject(reader->place, "expected a number or a symbol");
    if (strcmp(name, ".") != 0)
        return (Expression){.plus = reader_symbol(reader, name)};
    Symbol *here = new_symbol(reader, name);
    reader_define_here(reader, here);
    return (Expression){.plus = here};
}

static void add_term(Reader *reader, Expression *sum, Expression term, bool subtracts)
{
    Symbol *plus = subtracts ? term.minus : term.plus, *minus = subtracts ? term.plus : term.minus;
    if ((plus && sum->plus) || (minus && sum->minus) || (subtracts && term.relocation))
        reject(reader->place, "the expression has too many symbols");
    sum->plus = plus ? plus : sum->plus;
    sum->minus = minus ? minus : sum->minus;
    sum->relocation = term.relocation ? term.relocation : sum->relocation;
    uint64_t number = (uint64_t)term.number;
    sum->number = (int64_t)((uint64_t)sum->number + (subtracts ? -number : number));
}

static Expression read_sum(Reader *reader, int depth)
{
    enum { DEEPEST = 64 };
    if (depth > DEEPEST)
        reject(reader->place, "the expression nests too deeply");
    Expression sum = {0};
    do {
        reader_accept(reader, '+');
        bool subtracts = false;
        while (reader_accept(reader, '-'))
            subtracts = !subtracts;
        add_term(reader, &sum, read_term(reader, depth), subtracts);
    } while (reader_peek(reader) == '+' || reader_peek(reader) == '-');
    return sum;
}

Expression reader_expression(Reader *reader)
{
    return read_sum(reader, 0);
}

int64_t reader_number(Reader *reader, int64_t least, int64_t most)
{
    Expression value = reader_expression(reader);
    if (value.plus || value.minus || value.number < least || value.number > most)
        reject(reader->place, "expected a number from %" PRId64 " to %" PRId64, least, most);
    return value.number;
}
