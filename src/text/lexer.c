/* Turns the scanner's lexemes into tokens, whose texts are interned so that they compare by
 * address. */
#include "src/text/lexer.h"

/* Not g_intern_string(), which takes a lock, and leaks its table each time it outgrows it. */
const char *intern(const char *text)
{
    enum { CHUNK_BYTES = 1 << 16 };
    static GStringChunk *texts;
    if (!texts)
        texts = g_string_chunk_new(CHUNK_BYTES);
    return text ? g_string_chunk_insert_const(texts, text) : NULL;
}

static const struct {
    const char *written, *usual;
} digraphs[] = {{"<:", "["}, {":>", "]"}, {"<%", "{"}, {"%>", "}"}, {"%:", "#"}, {"%:%:", "##"}};

static const char *intern_unspliced(const char *text, Lexeme lexeme)
{
    char plain[128];
    size_t length = lexeme.end - lexeme.begin;
    const char *bytes = text + lexeme.begin;
    if (length < sizeof plain && !memchr(bytes, '\\', length) && !memchr(bytes, '\0', length)) {
        memcpy(plain, bytes, length);
        plain[length] = '\0';
        return intern(plain);
    }
    g_autoptr(GString) joined = g_string_new(NULL);
    append_unspliced(joined, text, lexeme.begin, lexeme.end);
    g_autoptr(GString) escaped = g_string_sized_new(length);
    for (size_t i = 0; i < joined->len; i++) {
        if (joined->str[i])
            g_string_append_c(escaped, joined->str[i]);
        else
            g_string_append(escaped, "\\000");
    }
    return intern(escaped->str);
}

/* Most tokens were met a moment ago, and then need not be copied to be looked up. */
static const char *intern_lexeme(const char *text, Lexeme lexeme)
{
    enum { RECENT_TOKENS = 4096 };
    static struct {
        const char *text;
        size_t length;
    } recent[RECENT_TOKENS];
    size_t length = lexeme.end - lexeme.begin, slot = 0;
    for (size_t at = lexeme.begin; at < lexeme.end; at++)
        slot = slot * 31 + (unsigned char)text[at];
    slot %= RECENT_TOKENS;
    if (recent[slot].text && recent[slot].length == length &&
        memcmp(recent[slot].text, text + lexeme.begin, length) == 0)
        return recent[slot].text;
    recent[slot].text = intern_unspliced(text, lexeme);
    recent[slot].length = strlen(recent[slot].text);
    return recent[slot].text;
}

Token lex_token(Scanner *scanner)
{
    static const TokenKind kinds[] = {
        [LEXEME_END] = TOKEN_END,   [LEXEME_NAME] = TOKEN_NAME,     [LEXEME_NUMBER] = TOKEN_NUMBER,
        [LEXEME_CHAR] = TOKEN_CHAR, [LEXEME_STRING] = TOKEN_STRING, [LEXEME_PUNCT] = TOKEN_PUNCT,
    };
    Token token = {0};
    Lexeme lexeme = scan(scanner);
    for (; lexeme.kind == LEXEME_COMMENT || lexeme.kind == LEXEME_NEWLINE; lexeme = scan(scanner)) {
        token.space_before = true;
        token.starts_line |= lexeme.kind == LEXEME_NEWLINE;
    }
    token.kind = kinds[lexeme.kind];
    token.space_before |= lexeme.space_before;
    token.text = intern_lexeme(scanner->text, lexeme);
    token.offset = lexeme.begin;
    for (size_t i = 0; token.kind == TOKEN_PUNCT && i < G_N_ELEMENTS(digraphs); i++) {
        if (token_is(&token, digraphs[i].written)) {
            token.text = intern(digraphs[i].usual);
            token.is_digraph = true;
        }
    }
    return token;
}

void tokens_finish(Arena *arena, Tokens *tokens, size_t offset)
{
    VEC_PUSH(arena, *tokens, (Token){.text = intern(""), .offset = offset});
    tokens->count--;
}

Tokens lex_text(Arena *arena, const char *text, size_t begin, size_t end)
{
    Tokens tokens = {0};
    Scanner scanner = {text, begin, end};
    for (Token token; (token = lex_token(&scanner)).kind != TOKEN_END;)
        VEC_PUSH(arena, tokens, token);
    tokens_finish(arena, &tokens, end);
    return tokens;
}

const char *token_spelling(const Token *token)
{
    for (size_t i = 0; token->is_digraph && i < G_N_ELEMENTS(digraphs); i++)
        if (token_is(token, digraphs[i].usual))
            return digraphs[i].written;
    return token->text;
}

/* Whether `out` ends in a number. */
static bool ends_in_number(const GString *out)
{
    size_t at = out->len;
    while (at > 0 && (is_name_byte((unsigned char)out->str[at - 1]) || out->str[at - 1] == '.'))
        at--;
    return g_ascii_isdigit(out->str[at + (out->str[at] == '.')]);
}

static bool may_join(const GString *out, unsigned char next)
{
    static const char joining[] = "+-*/%<>=!&|^.#:";
    unsigned char last = out->str[out->len - 1];
    if (is_name_byte(last) && (is_name_byte(next) || next == '"' || next == '\''))
        return true;
    if (strchr(joining, last) && strchr(joining, next))
        return true;
    if (last == '.' && g_ascii_isdigit(next))
        return true;
    bool is_sign = (next == '+' || next == '-') && strchr("eEpP", last);
    return (is_sign || next == '.' || next == '\'' || is_name_byte(next)) && ends_in_number(out);
}

void append_apart(GString *out, const char *text, bool space)
{
    if (out->len && *text && (space || may_join(out, *text)))
        g_string_append_c(out, ' ');
    g_string_append(out, text);
}

bool word_is_one_of(const char *word, const char *words)
{
    size_t length = strlen(word);
    for (const char *at = words; length && (at = strstr(at, word)); at += length)
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}
