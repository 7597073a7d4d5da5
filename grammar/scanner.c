/*
 * The scanner. A line splice may fall between any two bytes, so all reading goes through peek(),
 * which steps over splices. Bytes have no encoding: those above 127 are letters, and the second
 * byte of a Shift-JIS character is a backslash if it looks like one, as it is to the compiler.
 * Trigraphs are not replaced.
 */
#include "grammar/scanner.h"

#include <string.h>

enum { NO_BYTE = -1, LONGEST_RAW_DELIMITER = 16 };

bool is_name_byte(int byte)
{
    return (unsigned)((byte | 0x20) - 'a') < 26 || (unsigned)(byte - '0') < 10 || byte == '_' ||
           byte == '$' || byte > 127;
}

static bool is_blank(int byte)
{
    return byte == ' ' || byte == '\t' || byte == '\f' || byte == '\v' || byte == '\0';
}

static bool is_line_end(int byte)
{
    return byte == '\n' || byte == '\r';
}

static bool is_digit(int byte)
{
    return byte >= '0' && byte <= '9';
}

static size_t after_line_end(const Scanner *s, size_t at)
{
    return at + (s->text[at] == '\r' && at + 1 < s->end && s->text[at + 1] == '\n' ? 2 : 1);
}

/* Compilers allow blanks between the backslash and the line end. */
static inline size_t after_splices(const Scanner *s, size_t at)
{
    while (at < s->end && s->text[at] == '\\') {
        size_t next = at + 1;
        while (next < s->end && s->text[next] && is_blank(s->text[next]))
            next++;
        if (next == s->end || !is_line_end(s->text[next]))
            break;
        at = after_line_end(s, next);
    }
    return at;
}

static inline int peek(const Scanner *s)
{
    if (s->at < s->end && s->text[s->at] != '\\')
        return (unsigned char)s->text[s->at];
    size_t at = after_splices(s, s->at);
    return at < s->end ? (unsigned char)s->text[at] : NO_BYTE;
}

static inline int take(Scanner *s)
{
    if (s->at < s->end && s->text[s->at] == '\\')
        s->at = after_splices(s, s->at);
    return s->at < s->end ? (unsigned char)s->text[s->at++] : NO_BYTE;
}

static int peek_second(Scanner s)
{
    take(&s);
    return peek(&s);
}

static inline bool accept(Scanner *s, const char *bytes)
{
    Scanner ahead = *s;
    for (; *bytes; bytes++)
        if (take(&ahead) != *bytes)
            return false;
    *s = ahead;
    return true;
}

/* A faster way over bytes of a class that has no backslash in it. */
static inline void skip_plain(Scanner *s, bool (*is_in_class)(int byte))
{
    size_t at = s->at;
    while (at < s->end && is_in_class((unsigned char)s->text[at]))
        at++;
    s->at = at;
}

static void skip_line(Scanner *s)
{
    for (int byte = peek(s); byte != NO_BYTE && !is_line_end(byte); byte = peek(s))
        take(s);
}

static void skip_block_comment(Scanner *s)
{
    do {
        const char *star = memchr(s->text + s->at, '*', s->end - s->at);
        s->at = star ? (size_t)(star - s->text) + 1 : s->end;
    } while (s->at < s->end && !accept(s, "/"));
}

/* After the opening quote. */
static LexemeKind scan_quoted(Scanner *s, int quote)
{
    for (int byte = peek(s); byte != NO_BYTE && !is_line_end(byte); byte = peek(s)) {
        take(s);
        if (byte == quote)
            return quote == '"' ? LEXEME_STRING : LEXEME_CHAR;
        if (byte == '\\' && !is_line_end(peek(s)))
            take(s);
    }
    return LEXEME_PUNCT;
}

/* GNU C's R"delimiter(...)delimiter", from its first quote. */
static bool accept_raw_string(Scanner *s)
{
    size_t delimiter = after_splices(s, s->at) + 1, open = delimiter;
    while (open < s->end && !strchr("()\\\" \t\r\n", s->text[open]))
        open++;
    size_t length = open - delimiter;
    if (open == s->end || s->text[open] != '(' || length > LONGEST_RAW_DELIMITER)
        return false;
    for (size_t close = open; close + length + 1 < s->end; close++) {
        if (s->text[close] == ')' && s->text[close + length + 1] == '"' &&
            memcmp(s->text + close + 1, s->text + delimiter, length) == 0) {
            s->at = close + length + 2;
            return true;
        }
    }
    return false;
}

static bool at_universal_name(const Scanner *s)
{
    return peek(s) == '\\' && (peek_second(*s) | 0x20) == 'u';
}

static LexemeKind scan_name_or_literal(Scanner *s)
{
    Scanner prefix = *s;
    skip_plain(s, is_name_byte);
    while (is_name_byte(peek(s)) || at_universal_name(s))
        take(s);
    int quote = peek(s);
    if (quote != '"' && quote != '\'')
        return LEXEME_NAME;
    (void)(accept(&prefix, "u8") || accept(&prefix, "u") || accept(&prefix, "U") ||
           accept(&prefix, "L"));
    if (prefix.at == s->at)
        return scan_quoted(s, take(s));
    bool is_raw = quote == '"' && accept(&prefix, "R") && prefix.at == s->at;
    return is_raw && accept_raw_string(s) ? LEXEME_STRING : LEXEME_NAME;
}

static void skip_number(Scanner *s)
{
    for (int last = take(s);; last = take(s)) {
        int byte = peek(s);
        bool is_sign = (byte == '+' || byte == '-') && strchr("eEpP", last);
        bool is_separator = byte == '\'' && g_ascii_isxdigit(peek_second(*s));
        if (!is_name_byte(byte) && byte != '.' && !is_sign && !is_separator)
            return;
    }
}

/* After its first byte. */
static void skip_punctuator(Scanner *s, int first)
{
    static const char *const tails[128][6] = {
        ['.'] = {".."},
        ['-'] = {">", "-", "="},
        ['+'] = {"+", "="},
        ['&'] = {"&", "="},
        ['|'] = {"|", "="},
        ['*'] = {"="},
        ['/'] = {"="},
        ['^'] = {"="},
        ['!'] = {"="},
        ['='] = {"="},
        ['<'] = {"<=", "<", "=", ":", "%"},
        ['>'] = {">=", ">", "="},
        ['%'] = {":%:", ":", ">", "="},
        [':'] = {">"},
        ['#'] = {"#"},
    };
    for (const char *const *tail = tails[first]; *tail; tail++)
        if (accept(s, *tail))
            return;
}

static LexemeKind scan_lexeme(Scanner *s)
{
    int first = peek(s);
    if (first == NO_BYTE)
        return LEXEME_END;
    if (is_line_end(first)) {
        s->at = after_line_end(s, s->at);
        return LEXEME_NEWLINE;
    }
    if (is_digit(first) || (first == '.' && is_digit(peek_second(*s)))) {
        skip_number(s);
        return LEXEME_NUMBER;
    }
    if (is_name_byte(first) || at_universal_name(s))
        return scan_name_or_literal(s);
    take(s);
    if (first == '"' || first == '\'')
        return scan_quoted(s, first);
    if (first == '/' && accept(s, "*")) {
        skip_block_comment(s);
        return LEXEME_COMMENT;
    }
    if (first == '/' && accept(s, "/")) {
        skip_line(s);
        return LEXEME_COMMENT;
    }
    skip_punctuator(s, first);
    return LEXEME_PUNCT;
}

Lexeme scan(Scanner *scanner)
{
    if (scanner->at == 0 && scanner->end >= 3 && memcmp(scanner->text, "\xEF\xBB\xBF", 3) == 0)
        scanner->at = 3;
    size_t start = scanner->at;
    skip_plain(scanner, is_blank);
    Lexeme lexeme = {.space_before = scanner->at != start};
    for (; is_blank(peek(scanner)); take(scanner))
        lexeme.space_before = true;
    lexeme.begin = scanner->at = after_splices(scanner, scanner->at);
    lexeme.kind = scan_lexeme(scanner);
    lexeme.end = scanner->at;
    return lexeme;
}

Lexeme scan_token(Scanner *scanner)
{
    Lexeme lexeme = scan(scanner);
    while (lexeme.kind == LEXEME_COMMENT || lexeme.kind == LEXEME_NEWLINE) {
        lexeme = scan(scanner);
        lexeme.space_before = true;
    }
    return lexeme;
}

static bool is_simple(int byte)
{
    static const bool is_special[256] = {
        ['\n'] = true, ['\r'] = true, ['/'] = true, ['"'] = true, ['\''] = true, ['\\'] = true};
    return !is_special[byte];
}

void skip_simple_tokens(Scanner *scanner)
{
    size_t begin = scanner->at;
    skip_plain(scanner, is_simple);
    if (scanner->at == scanner->end || is_line_end(scanner->text[scanner->at]))
        return;
    /* A literal may have a prefix, and a number a quote within it. */
    while (scanner->at > begin && is_name_byte((unsigned char)scanner->text[scanner->at - 1]))
        scanner->at--;
}

bool lexeme_is(const char *text, Lexeme lexeme, const char *word)
{
    Scanner s = {text, lexeme.begin, lexeme.end};
    return s.at < s.end && text[s.at] == word[0] && accept(&s, word) && s.at == s.end;
}

void append_unspliced(GString *out, const char *text, size_t begin, size_t end)
{
    Scanner s = {text, begin, end};
    for (int byte = take(&s); byte != NO_BYTE; byte = take(&s))
        g_string_append_c(out, (char)byte);
}
