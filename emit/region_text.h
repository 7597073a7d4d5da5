/*
 * A file as logical lines, whatever its encoding and line ends and whether or not it is valid C.
 * Regions must be found without headers or a parser.
 */
#ifndef EMIT_REGION_TEXT_H
#define EMIT_REGION_TEXT_H

#include "grammar/scanner.h"

/* Bytes that may hold NULs. */
typedef struct {
    const char *at;
    size_t length;
} Text;

bool text_equal(Text a, Text b);
bool text_mentions(Text text, const char *bytes);

/* The first lexeme at or after `offset`, which must not lie within one. */
Lexeme lexeme_at(Text text, size_t offset);
/* The same, passing over comments. */
Lexeme code_lexeme_at(Text text, size_t offset);

typedef enum {
    LINE_BLANK, /* or only comments */
    LINE_CODE,
    LINE_CONFLICT, /* <<<<<<< and the other marks of a failed merge */
    LINE_IF,
    LINE_ELSE, /* #elif too */
    LINE_ENDIF,
    LINE_DEFINE, /* #undef too */
    LINE_INCLUDE,
    LINE_NUMBER, /* #line, or the `# 12 "file"` of preprocessed text */
    LINE_OTHER_DIRECTIVE
} LineKind;

/* A logical line: [begin, newline) and then its line end, if it has one, up to `end`. */
typedef struct {
    LineKind kind;
    size_t begin, newline, end;
    size_t operands; /* where a directive's name ends */
    Lexeme comment;  /* its last lexeme if that is a comment, else of kind LEXEME_END */
} LogicalLine;

/* The line that begins at `offset`. */
LogicalLine line_at(Text text, size_t offset);

static inline bool line_is_directive(LogicalLine line)
{
    return line.kind >= LINE_IF;
}

/* Where the first line begins: after the byte-order mark, if there is one. */
size_t text_start(Text text);
/* The length of the \n, \r\n or \r at `offset`, or 0. */
size_t newline_length(Text text, size_t offset);
/* How many physical lines end in [begin, end). */
int count_newlines(Text text, size_t begin, size_t end);
/* The line end that the line holding `offset` has, or else the one before it has. */
const char *newline_near(Text text, size_t offset);

#endif
