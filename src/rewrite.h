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

/* What the text of a definition does not show of the calls that have been inlined in it. */
typedef struct {
    int calls;
    const char *condition;   /* under which the copies are right, or NULL */
    GHashTable *variables;   /* the interned names of theirs; NULL if there are no calls */
    bool mixes_declarations; /* the user's own text does */
} Inlined;

struct Reading;

/* `earlier` is what the definition has gained by edits. The result lives in `arena`. */
Rewrite rewrite_function(Arena *arena, const struct Reading *reading, const Decl *definition,
                         PassGains earlier, const Inlined *inlined, const RewriteOptions *options);

#endif
