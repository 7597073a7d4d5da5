/* The comments and directives within one function, and what they ask of its rewritten form. */
#ifndef SRC_TEXT_OUTLINE_H
#define SRC_TEXT_OUTLINE_H

#include "src/text/macros.h"

typedef struct {
    VEC(SourceRange) comments;      /* in active code and not within directives, in order */
    VEC(SourceRange) pragmas;       /* active #pragma lines, without their line ends, in order */
    VEC(SourceRange) redefinitions; /* active #define and #undef lines, likewise */
    GHashTable *redefined;          /* their interned names; NULL if there are none */
    /* A #if expression that, placed before the function, holds when its conditionals choose the
     * branches that they chose here. NULL if it has none. */
    const char *condition;
    /* Why no rewritten form can stand beside it, or NULL: it holds an active #include,
     * its conditionals do not balance, it lies in a `c2copt off` stretch, a STDC pragma governs
     * it...
     */
    const char *obstacle;
} FunctionOutline;

typedef struct Outliner Outliner;

Outliner *outliner_new(Arena *arena, MacroTable *macros);
FunctionOutline outline_function(Outliner *outliner, Arena *arena, SourceRange function);

/* Whether any of the names is a macro that the function defines or undefines. */
bool outline_redefines(const FunctionOutline *outline, TextFacts facts);

/* What __LINE__ gives at the offset, after the file's own #line directives and line markers. */
int outline_presumed_line(Outliner *outliner, const SourceFile *file, size_t offset);

#endif
