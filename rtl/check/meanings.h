/*
 * What the values and instructions of portable RTL mean, as terms that belong to no module. Types,
 * members and symbols go by their names and shapes, and the user's text by its characters.
 */
#ifndef RTL_CHECK_MEANINGS_H
#define RTL_CHECK_MEANINGS_H

#include "rtl/check/terms.h"

typedef struct {
    Terms terms;
    const Term *undefined; /* what a register holds before it is set */
    GHashTable *known;     /* the term of a Type or Symbol, or of an interned spelling */
    /* For closed RTL, which is of one build: constants are computed, and locals have no names. */
    bool is_closed;
    GHashTable *counters; /* local Symbol -> how many of its function's have been met */
    GStringChunk *names;
} Meanings;

/* A move with text in `after` says that the constant spelled so is the value moved. */
Meanings meanings_new(Arena *arena, const Function *before, const Function *after, bool is_closed);

const Term *meaning_node(Meanings *m, int kind, uint64_t number, const Term *left,
                         const Term *right);
const Term *meaning_of_type(Meanings *m, const Type *type);
const Term *meaning_of_symbol(Meanings *m, const Symbol *symbol);
const Term *meaning_of_constant(Meanings *m, const ValueInfo *constant);
/* Whether the term is what some constant of the user's comes to. */
bool meaning_is_constant(const Meanings *m, const Term *term);

/*
 * The instruction's result, which for one with an effect is also the next state of the world. A
 * world stands for memory and all effects so far; its `bits` count those.
 */
const Term *meaning_of_instr(Meanings *m, const Function *function, const Instr *instr,
                             const Term *const *args, const Term *world);

#endif
