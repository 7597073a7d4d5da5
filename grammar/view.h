/*
 * C text as it is written, before preprocessing: its comments, the directives of every branch, and
 * the comments that speak to c2copt. It needs no headers and takes any bytes. Offsets count from
 * the start of `text`, and no range includes its line end.
 */
#ifndef GRAMMAR_VIEW_H
#define GRAMMAR_VIEW_H

#include "rtl/arena.h"

typedef enum {
    DIRECTIVE_IF,
    DIRECTIVE_IFDEF,
    DIRECTIVE_IFNDEF,
    DIRECTIVE_ELIF,
    DIRECTIVE_ELIFDEF,
    DIRECTIVE_ELIFNDEF,
    DIRECTIVE_ELSE,
    DIRECTIVE_ENDIF,
    DIRECTIVE_DEFINE,
    DIRECTIVE_UNDEF,
    DIRECTIVE_INCLUDE, /* also #include_next, #import and #embed */
    DIRECTIVE_LINE,    /* also `# 12 "file"`, whose operands begin at the number */
    DIRECTIVE_PRAGMA,
    DIRECTIVE_OTHER
} DirectiveKind;

/* Directives refer to each other by index. A branch is known by the directive that opens it. */
enum { NO_DIRECTIVE = -1 };

typedef struct {
    DirectiveKind kind;
    int branch; /* the innermost one that holds it; for #if to #endif, that holds the conditional */
    int head, next; /* for #if to #endif: the #if, and the following #elif, #else or #endif */
    size_t begin, operands, end; /* the #, what follows the keyword, the end of the logical line */
} Directive;

typedef struct {
    size_t begin, end;
    bool in_directive;
    /* Of a marker, a comment whose first word is `c2copt`: the words after that one, with single
     * spaces between them and without the stars that begin lines. NULL for other comments. */
    const char *marker;
} Comment;

typedef struct {
    VEC(Directive) directives;
    VEC(Comment) comments;
    bool balanced;  /* each conditional is whole and in order; else some links are NO_DIRECTIVE */
    bool from_tree; /* tree-sitter found the pieces, not the scanner */
} View;

/* The view of the bytes [begin, end), by the scanner alone: for whole files, at any size. */
View view_scan(Arena *arena, const char *text, size_t begin, size_t end);

/* The same view of one function, from tree-sitter's tree where that can be trusted. */
View view_read(Arena *arena, const char *text, size_t begin, size_t end);

/* The innermost branch that holds the offset, or NO_DIRECTIVE. */
int view_branch_at(const View *view, size_t offset);

/* The index of the first directive that ends after the offset, or their count. */
int view_directive_from(const View *view, size_t offset);

static inline bool directive_opens_conditional(const Directive *directive)
{
    return directive->kind <= DIRECTIVE_IFNDEF;
}

static inline bool directive_opens_branch(const Directive *directive)
{
    return directive->kind <= DIRECTIVE_ELSE;
}

#endif
