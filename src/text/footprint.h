/* Whether a piece of C text would mean the same further down in its file, and in which builds. */
#ifndef SRC_TEXT_FOOTPRINT_H
#define SRC_TEXT_FOOTPRINT_H

#include "src/text/macros.h"

/* Interned #if expressions, all of which must hold. */
typedef VEC(const char *) Conditions;

/* What a text depends on, in the builds where `conditions` hold. */
typedef struct {
    const char *obstacle;    /* why it means something only where it stands, or NULL */
    GHashTable *names;       /* the interned identifiers in it, in its macros and in `conditions` */
    GHashTable *macro_names; /* those of them that the bodies of its macros hold */
    bool pastes;
    Conditions conditions;
    int since; /* the time of the earliest test among those */
} Footprint;

/* `condition` is that of the function's outline, or NULL. */
Footprint footprint_of(MacroTable *table, Arena *arena, const char *text, const char *condition);

/*
 * Returns why the text, which stands in the function `from`, cannot be copied into `to`, a later
 * one of the same file. Or returns NULL, and adds to *conditions what must hold before `to`.
 */
const char *footprint_move(MacroTable *table, Arena *arena, const Footprint *footprint,
                           SourceRange from, SourceRange to, Conditions *conditions);

/* Whether some definition of a macro that the text may use has one of the words. */
bool macros_may_hold(MacroTable *table, Arena *arena, const char *text, const char *words);

/* Whether every build has both of two functions of one file, or neither. */
bool stand_together(MacroTable *table, SourceRange a, SourceRange b);

void conditions_add(Arena *arena, Conditions *conditions, const char *condition);

#endif
