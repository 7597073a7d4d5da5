/* Assembles a View from the places where its comments and directives begin, given in order. */
#ifndef GRAMMAR_BUILDER_H
#define GRAMMAR_BUILDER_H

#include "grammar/scanner.h"
#include "grammar/view.h"

typedef struct {
    Arena *arena;
    Scanner scanner;
    View view;
    int branch; /* the one that is open */
} ViewBuilder;

ViewBuilder view_begin(Arena *arena, const char *text, size_t begin, size_t end);
void view_add_comment(ViewBuilder *builder, Lexeme comment, bool in_directive);
/* Scans the rest of the directive whose # was just scanned. */
void view_add_directive(ViewBuilder *builder, Lexeme hash);
View view_finish(ViewBuilder *builder);

#endif
