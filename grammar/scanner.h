/* Splits any bytes into C's preprocessing tokens, comments and line ends, as clang does. */
#ifndef GRAMMAR_SCANNER_H
#define GRAMMAR_SCANNER_H

#include "rtl/arena.h"

typedef enum {
    LEXEME_END,
    LEXEME_NAME,
    LEXEME_NUMBER,
    LEXEME_CHAR,
    LEXEME_STRING,
    LEXEME_PUNCT, /* also a stray byte, or an unclosed quote with the rest of its line */
    LEXEME_COMMENT,
    LEXEME_NEWLINE
} LexemeKind;

typedef struct {
    LexemeKind kind;
    bool space_before; /* blanks come directly before it */
    size_t begin, end;
} Lexeme;

/* Scans the bytes [at, end) of `text`, which need not end in a NUL. */
typedef struct {
    const char *text;
    size_t at, end;
} Scanner;

Lexeme scan(Scanner *scanner);

/* Like scan(), but comments and line ends count as blanks. */
Lexeme scan_token(Scanner *scanner);

/* Passes quickly over tokens, up to the next that may be a comment, a literal or a line end. */
void skip_simple_tokens(Scanner *scanner);

/* Whether the lexeme reads `word` once its line splices are gone. */
bool lexeme_is(const char *text, Lexeme lexeme, const char *word);

/* Appends the bytes [begin, end) of `text` without their line splices. */
void append_unspliced(GString *out, const char *text, size_t begin, size_t end);

bool is_name_byte(int byte);

#endif
