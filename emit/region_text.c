/* Groups the scanner's lexemes into logical lines, and counts physical ones. */
#include "emit/region_text.h"

#include <string.h>

enum { CONFLICT_MARK_LENGTH = 7 };

static bool has_at(Text text, size_t offset, const char *bytes)
{
    size_t length = strlen(bytes);
    return offset + length <= text.length && memcmp(text.at + offset, bytes, length) == 0;
}

bool text_equal(Text a, Text b)
{
    return a.length == b.length && memcmp(a.at, b.at, a.length) == 0;
}

bool text_mentions(Text text, const char *bytes)
{
    const char *end = text.at + text.length;
    for (const char *at = text.at; (at = memchr(at, bytes[0], end - at)); at++)
        if (has_at(text, at - text.at, bytes))
            return true;
    return false;
}

size_t text_start(Text text)
{
    return has_at(text, 0, "\xEF\xBB\xBF") ? 3 : 0;
}

size_t newline_length(Text text, size_t offset)
{
    if (offset >= text.length || (text.at[offset] != '\n' && text.at[offset] != '\r'))
        return 0;
    return has_at(text, offset, "\r\n") ? 2 : 1;
}

int count_newlines(Text text, size_t begin, size_t end)
{
    int count = 0;
    for (size_t at = begin; at < end; at++)
        count += (unsigned char)text.at[at] <= '\r' && newline_length(text, at) == 1;
    return count;
}

const char *newline_near(Text text, size_t offset)
{
    size_t at = offset;
    while (at < text.length && !newline_length(text, at))
        at++;
    while (at > 0 && !newline_length(text, at))
        at--;
    if (has_at(text, at, "\r\n") || (at > 0 && has_at(text, at - 1, "\r\n")))
        return "\r\n";
    return has_at(text, at, "\r") ? "\r" : "\n";
}

Lexeme lexeme_at(Text text, size_t offset)
{
    return scan(&(Scanner){text.at, offset, text.length});
}

Lexeme code_lexeme_at(Text text, size_t offset)
{
    Lexeme lexeme = lexeme_at(text, offset);
    while (lexeme.kind == LEXEME_COMMENT)
        lexeme = lexeme_at(text, lexeme.end);
    return lexeme;
}

static bool is_conflict_mark(Text text, size_t at)
{
    if (!has_at(text, at, "<<<<<<<") && !has_at(text, at, "|||||||") &&
        !has_at(text, at, "=======") && !has_at(text, at, ">>>>>>>"))
        return false;
    at += CONFLICT_MARK_LENGTH;
    return has_at(text, at, " ") || newline_length(text, at);
}

static LineKind directive_kind(Text text, Lexeme name)
{
    static const struct {
        const char *name;
        LineKind kind;
    } DIRECTIVES[] = {
        {"if", LINE_IF},         {"ifdef", LINE_IF},        {"ifndef", LINE_IF},
        {"else", LINE_ELSE},     {"elif", LINE_ELSE},       {"elifdef", LINE_ELSE},
        {"elifndef", LINE_ELSE}, {"endif", LINE_ENDIF},     {"define", LINE_DEFINE},
        {"undef", LINE_DEFINE},  {"include", LINE_INCLUDE}, {"line", LINE_NUMBER},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(DIRECTIVES); i++)
        if (lexeme_is(text.at, name, DIRECTIVES[i].name))
            return DIRECTIVES[i].kind;
    return LINE_OTHER_DIRECTIVE;
}

static void classify(Text text, LogicalLine *line)
{
    Lexeme first = code_lexeme_at(text, line->begin);
    if (first.kind == LEXEME_END || first.kind == LEXEME_NEWLINE) {
        line->kind = LINE_BLANK;
    } else if (lexeme_is(text.at, first, "#") || lexeme_is(text.at, first, "%:")) {
        Lexeme name = code_lexeme_at(text, first.end);
        bool is_number = name.kind == LEXEME_NUMBER;
        line->kind = is_number ? LINE_NUMBER : directive_kind(text, name);
        line->operands = name.kind == LEXEME_NAME ? name.end : first.end;
    } else {
        line->kind = is_conflict_mark(text, line->begin) ? LINE_CONFLICT : LINE_CODE;
    }
}

LogicalLine line_at(Text text, size_t offset)
{
    LogicalLine line = {.begin = offset, .operands = offset};
    classify(text, &line);
    Scanner scanner = {text.at, offset, text.length};
    Lexeme lexeme = scan(&scanner);
    for (; lexeme.kind != LEXEME_END && lexeme.kind != LEXEME_NEWLINE; lexeme = scan(&scanner)) {
        line.comment = lexeme.kind == LEXEME_COMMENT ? lexeme : (Lexeme){0};
        if (lexeme.kind != LEXEME_COMMENT)
            skip_simple_tokens(&scanner);
    }
    line.newline = lexeme.begin;
    line.end = lexeme.end;
    return line;
}
