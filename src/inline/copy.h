/* Writes expressions of a caller anew, with copies of callees in place of their calls. */
#ifndef SRC_INLINE_COPY_H
#define SRC_INLINE_COPY_H

#include "src/inline/callees.h"

/* An inlined call, with those that were inlined in its copy. */
typedef VEC(struct Site *) Sites;

typedef struct Site {
    const Expr *call;
    const Inlinee *callee;
    Sites inner;
} Site;

typedef struct {
    Arena *arena;
    Callees *callees;
    const Spelled *caller;
    const RemarkListener *remarks;
    GHashTable *reserved; /* the names that no new variable may have */
    int room;             /* for growth */

    /* Set anew for each statement of the caller. */
    bool is_in_loop;
    GString *declarations;
    VEC(const char *) in_scope; /* the new variables; a statement takes its own away again */

    /* What has been done. */
    Sites sites;
    Conditions conditions;
    GHashTable *variables; /* the names of all the new ones */
} Copier;

Copier copier_new(Arena *arena, Callees *callees, const Spelled *caller,
                  const RemarkListener *remarks);

/*
 * The new text of a full expression, on one line; NULL if nothing in it is inlined. If `prelude` is
 * not NULL it takes statements that are to run just before. The text of an expression statement is
 * empty if those do all its work.
 */
const char *copier_rewrite(Copier *copier, const Expr *expr, GString *prelude);

#endif
