/* The C route for one function: spell, lower, optimize, print. */
#ifndef SRC_REWRITE_H
#define SRC_REWRITE_H

#include "rtl/opt/passes.h"
#include "src/spell/spell.h"

typedef enum { STATUS_OPTIMIZED, STATUS_UNCHANGED, STATUS_SKIPPED } RewriteStatus;

typedef struct {
    RewriteStatus status;
    const char *reason;  /* what was gained, or why nothing was done */
    const Function *rtl; /* after the passes; NULL if it could not be lowered */
    PassGains gains;

    /* When optimized: */
    const char
        *text; /* the new definition, with no final line end; lines end in \n or as in the source */
    const char *condition; /* a #if expression that must hold for `text` to be used, or NULL */
    bool sets_line;        /* `text` holds #line directives */
    NewBody body;          /* instead of `text`, if a macro makes the function */
} Rewrite;

typedef struct {
    PassOptions passes;
    const PassObserver *observer; /* also sees the steps "lower" and "print" */
    bool rewrite_all;
    bool keep_lines; /* a #line before each statement, so that diagnostics name the source */
} RewriteOptions;

typedef struct Rewriter Rewriter;
Rewriter *rewriter_new(Unit *unit, MacroTable *macros, const RewriteOptions *options);
/* The result lives in `arena`. */
Rewrite rewrite_function(Rewriter *rewriter, Arena *arena, const Decl *definition);

/* What stands for a macro invocation, given the new bodies of the functions that it makes. */
const char *rewrite_invocation(Rewriter *rewriter, Arena *arena, SourceRange invocation,
                               const NewBody *bodies, int count);

#endif
