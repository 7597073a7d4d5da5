/* Lays out lines of C in the user's indentation, and weaves the user's comments back in. */
#ifndef EMIT_LAYOUT_H
#define EMIT_LAYOUT_H

#include "emit/printer.h"

typedef struct {
    Printer *printer;
    const SourceFile *file;
    GString *out;
    const char *margin, *indent;
    int depth;
    Line line;                /* the one being written */
    VEC(SourceRange) remarks; /* the comments, inert pragmas, #define and #undef lines, in order */
    int next_remark;
    size_t reached; /* the offset of the furthest statement written */
    bool at_block_start;
    const Node *loop;   /* the innermost one being written */
    bool holds_remarks; /* the statement being written has left its loop */
} Layout;

Layout layout_new(Printer *p);
/* Indents and appends the line, broken where it is too long. */
void layout_end_line(Layout *l, int outdent);
/* Appends the user's own lines, moved to the present indentation. */
void layout_text(Layout *l, const char *text, SourceRange written);
void layout_set_line(Layout *l, size_t offset);
/* Writes the remarks, and a blank line, that the source has before `offset`. */
void layout_catch_up(Layout *l, size_t offset, bool keeps_blank_line);
/* Catches up with a statement. What has moved out of a loop leaves its remarks to the loop. */
void layout_begin_statement(Layout *l, const Stmt *written, size_t offset);
/* Adds to the last line the comment that the source has right after token `last`. */
void layout_trailing_comment(Layout *l, int last);

#endif
