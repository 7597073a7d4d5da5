/* Splits text into pieces as translation phases 2 and 3 do, and those into logical lines. */
#include "emit/region_scan.h"

#include <string.h>

enum { END = -1, LONGEST_RAW_DELIMITER = 16, CONFLICT_MARK_LENGTH = 7 };

static bool has_at(Text text, size_t offset, const char *bytes)
{
    size_t length = strlen(bytes);
    return offset + length <= text.length && memcmp(text.at + offset, bytes, length) == 0;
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
        count += newline_length(text, at) == 1;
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

static bool is_blank(int c)
{
    return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\0';
}

static bool is_word_character(int c)
{
    return c != END && (g_ascii_isalnum(c) || c == '_' || c == '$' || c >= 0x80);
}

/* As in gcc and clang, blanks may stand between the backslash and the line end. */
static size_t skip_splices(Text text, size_t at)
{
    while (at < text.length && text.at[at] == '\\') {
        size_t next = at + 1;
        while (next < text.length && is_blank(text.at[next]))
            next++;
        if (!newline_length(text, next))
            break;
        at = next + newline_length(text, next);
    }
    return at;
}

static int peek(Text text, size_t at)
{
    at = skip_splices(text, at);
    return at < text.length ? (unsigned char)text.at[at] : END;
}

static size_t advance(Text text, size_t at)
{
    at = skip_splices(text, at);
    return at < text.length ? at + 1 : at;
}

static bool ends_line(int c)
{
    return c == END || c == '\n' || c == '\r';
}

/* Moves *at past `expected` if that comes next. */
static bool accept(Text text, size_t *at, const char *expected)
{
    size_t next = *at;
    for (; *expected; expected++, next = advance(text, next))
        if (peek(text, next) != (unsigned char)*expected)
            return false;
    *at = next;
    return true;
}

/* An unmatched quote, as in `#error don't`, reaches to the end of its line. */
static size_t end_of_quoted(Text text, size_t at)
{
    int quote = peek(text, at);
    for (at = advance(text, at); !ends_line(peek(text, at));) {
        int c = peek(text, at);
        at = advance(text, at);
        if (c == quote)
            break;
        if (c == '\\' && !ends_line(peek(text, at)))
            at = advance(text, at);
    }
    return at;
}

/* The end of GNU C's R"delimiter(...)delimiter", or 0 if none begins at `at`. */
static size_t end_of_raw_string(Text text, size_t at)
{
    if (!accept(text, &at, "R\"") && !accept(text, &at, "LR\"") && !accept(text, &at, "uR\"") &&
        !accept(text, &at, "UR\"") && !accept(text, &at, "u8R\""))
        return 0;
    char closing[LONGEST_RAW_DELIMITER + 3] = ")";
    int length = 1;
    for (; !has_at(text, at, "("); at++) {
        if (at == text.length || length > LONGEST_RAW_DELIMITER || !g_ascii_isgraph(text.at[at]))
            return 0;
        closing[length++] = text.at[at];
    }
    closing[length++] = '"';
    while (at < text.length && !has_at(text, at, closing))
        at++;
    return at < text.length ? at + length : 0;
}

static size_t end_of_word(Text text, size_t at)
{
    bool is_number = g_ascii_isdigit(peek(text, at));
    while (is_word_character(peek(text, at)) ||
           (is_number && peek(text, at) == '\'' && g_ascii_isxdigit(peek(text, advance(text, at)))))
        at = advance(text, at);
    return at;
}

static size_t end_of_punctuator(Text text, size_t at)
{
    static const char *const LONG_ONES[] = {
        "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&",
        "||",  "*=",  "/=", "%=", "+=", "-=", "&=", "^=", "|=", "##", "%:", "%>"};
    int first = peek(text, at);
    for (size_t i = 0; i < G_N_ELEMENTS(LONG_ONES); i++)
        if (LONG_ONES[i][0] == first && accept(text, &at, LONG_ONES[i]))
            return at;
    return advance(text, at);
}

static size_t end_of_comment(Text text, size_t at)
{
    if (accept(text, &at, "/*")) {
        while (peek(text, at) != END && !accept(text, &at, "*/"))
            at = advance(text, at);
        return at;
    }
    while (!ends_line(peek(text, at)))
        at = advance(text, at);
    return skip_splices(text, at);
}

Piece piece_at(Text text, size_t offset)
{
    while (is_blank(peek(text, offset)))
        offset = advance(text, offset);
    size_t begin = skip_splices(text, offset);
    int c = peek(text, begin);
    if (ends_line(c))
        return (Piece){c == END ? PIECE_END : PIECE_NEWLINE, begin,
                       begin + newline_length(text, begin)};
    if (c == '/' && (peek(text, begin + 1) == '*' || peek(text, begin + 1) == '/'))
        return (Piece){PIECE_COMMENT, begin, end_of_comment(text, begin)};
    if (c == '"' || c == '\'')
        return (Piece){c == '"' ? PIECE_STRING : PIECE_OTHER, begin, end_of_quoted(text, begin)};
    if (!is_word_character(c))
        return (Piece){PIECE_OTHER, begin, end_of_punctuator(text, begin)};
    size_t end = end_of_word(text, begin);
    size_t raw_end = peek(text, end) == '"' ? end_of_raw_string(text, begin) : 0;
    return raw_end ? (Piece){PIECE_OTHER, begin, raw_end} : (Piece){PIECE_WORD, begin, end};
}

Piece code_piece_at(Text text, size_t offset)
{
    Piece piece = piece_at(text, offset);
    while (piece.kind == PIECE_COMMENT)
        piece = piece_at(text, piece.end);
    return piece;
}

const char *piece_spelling(Text text, Piece piece, GString *buffer)
{
    g_string_truncate(buffer, 0);
    for (size_t at = skip_splices(text, piece.begin); at < piece.end;
         at = skip_splices(text, at + 1))
        g_string_append_c(buffer, text.at[at]);
    return buffer->str;
}

bool piece_is(Text text, Piece piece, const char *spelling)
{
    return accept(text, &piece.begin, spelling) && piece.begin == piece.end;
}

static bool is_conflict_mark(Text text, size_t at)
{
    if (!has_at(text, at, "<<<<<<<") && !has_at(text, at, "|||||||") &&
        !has_at(text, at, "=======") && !has_at(text, at, ">>>>>>>"))
        return false;
    int next = peek(text, at + CONFLICT_MARK_LENGTH);
    return next == ' ' || ends_line(next);
}

static LineKind directive_kind(Text text, Piece name)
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
        if (piece_is(text, name, DIRECTIVES[i].name))
            return DIRECTIVES[i].kind;
    return LINE_OTHER_DIRECTIVE;
}

static void classify(Text text, Line *line)
{
    Piece first = code_piece_at(text, line->begin);
    if (first.kind == PIECE_END || first.kind == PIECE_NEWLINE) {
        line->kind = LINE_BLANK;
    } else if (piece_is(text, first, "#") || piece_is(text, first, "%:")) {
        Piece name = code_piece_at(text, first.end);
        bool is_number = g_ascii_isdigit(peek(text, name.begin));
        line->kind = is_number ? LINE_NUMBER : directive_kind(text, name);
        line->operands = name.kind == PIECE_WORD && !is_number ? name.end : first.end;
    } else {
        line->kind = is_conflict_mark(text, line->begin) ? LINE_CONFLICT : LINE_CODE;
    }
}

Line line_at(Text text, size_t offset)
{
    Line line = {.begin = offset, .operands = offset};
    classify(text, &line);
    Piece piece = piece_at(text, offset);
    for (; piece.kind != PIECE_END && piece.kind != PIECE_NEWLINE;
         piece = piece_at(text, piece.end))
        line.comment = piece.kind == PIECE_COMMENT ? piece : (Piece){0};
    line.newline = piece.begin;
    line.end = piece.end;
    return line;
}
