/* C tokens from any bytes. It knows nothing of macros, and a directive is just more tokens. */
#ifndef SRC_TEXT_LEXER_H
#define SRC_TEXT_LEXER_H

#include "grammar/scanner.h"

#include <string.h>

typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_CHAR,
    TOKEN_STRING,
    TOKEN_PUNCT
} TokenKind;

typedef struct {
    TokenKind kind;
    bool space_before;
    bool starts_line; /* a line end outside comments comes between it and the token before */
    bool is_digraph;
    const char *text; /* from intern(); no line splices; digraphs in their usual form */
    size_t offset;    /* in the file: of the token, or of the outermost invocation that made it */
} Token;

/* at[count] is a TOKEN_END, whose text is empty. */
typedef VEC(Token) Tokens;

/* The one lasting copy of the text, so that equal texts have equal addresses. */
const char *intern(const char *text);

/* The tokens of the bytes [begin, end). */
Tokens lex_text(Arena *arena, const char *text, size_t begin, size_t end);

/* The next token. It ends at scanner->at. */
Token lex_token(Scanner *scanner);

/* Puts the TOKEN_END after the last token. */
void tokens_finish(Arena *arena, Tokens *tokens, size_t offset);

/* The text, but with a digraph as it was written. */
const char *token_spelling(const Token *token);

/* Appends C text, after a space if that is asked for or needed to keep two tokens apart. */
void append_apart(GString *out, const char *text, bool space);

/* `words` has spaces between them. */
bool word_is_one_of(const char *word, const char *words);

static inline bool token_is(const Token *token, const char *text)
{
    return token->text[0] == text[0] && strcmp(token->text, text) == 0;
}

#endif
