/* Puts rewritten functions into the user's text, each in a region beside its original. */
#ifndef EMIT_SPLICE_H
#define EMIT_SPLICE_H

#include "emit/region.h"

typedef struct {
    Span original;
    const char *text;      /* the new definition, or NULL to leave this one as it is */
    const char *condition; /* a #if expression that must hold for `text` to be used, or NULL */
    bool sets_line;        /* `text` holds #line directives */
    const char *obstacle;  /* splice() sets it when it cannot place `text` */
} Replacement;

typedef struct {
    /* Whether this identifier of the text may bring in __LINE__, in any build. */
    bool (*may_use_line)(void *context, Lexeme name);
    void *context;
    bool keeps_all_lines; /* for the next compiler's diagnostics and debug information */
    int highest_line;     /* that #line may name in this dialect */
} SpliceOptions;

/* Takes all the text's definitions in order, rewritten or not. The text must hold no region. */
Text splice(Arena *arena, Text text, Replacement *replacements, int count,
            const SpliceOptions *options);

#endif
