/* A file's logical lines, each with its number and its place among the conditionals. */
#ifndef EMIT_SPLICE_LINES_H
#define EMIT_SPLICE_LINES_H

#include "emit/region_text.h"

enum { UNKNOWN_LINE = 0 };

typedef struct {
    LogicalLine line;
    /* What __LINE__ is where the line begins. It is UNKNOWN_LINE when that depends on the build. */
    int number;
    size_t branch;      /* where the innermost branch that holds the line begins; 0 outside all */
    size_t conditional; /* of an #else, #elif or #endif: where its #if line ends */
} NumberedLine;

typedef VEC(NumberedLine) NumberedLines;

/* The last line is always an empty one at the end of the text. */
NumberedLines lines_number(Arena *arena, Text text);
const NumberedLine *lines_find(const NumberedLines *lines, size_t offset);
/* What __LINE__ is at an offset, or UNKNOWN_LINE. */
int lines_number_at(const NumberedLines *lines, Text text, size_t offset);

/* `#line LINE "PATH"`, with no line end. */
const char *line_directive(Arena *arena, int line, const char *path);

/* Whether a branch that holds `offset` ends at this line. Lines put in there are skipped in some
 * builds, #line among them, so the numbers after it must be set again. */
static inline bool line_ends_branch_around(const NumberedLine *line, size_t offset)
{
    return line->conditional && line->conditional <= offset;
}

#endif
