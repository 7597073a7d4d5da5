/* One copy of a callee: what stands for each of its locals, and its text with those put in. */
#ifndef SRC_INLINE_INSTANCE_H
#define SRC_INLINE_INSTANCE_H

#include "src/inline/copy.h"

/* What stands for a local of the callee. */
typedef struct {
    const char *text;
    const Expr *constant; /* the argument, if it is one that stands there */
    bool is_new;          /* a variable that is declared for it */
} Binding;

/* The function whose text is being written: the caller, or one copy of a callee. */
typedef struct {
    const Spelled *spelled;
    Sites *sites;
    const Inlinee *callee; /* NULL for the caller */
    Binding *bindings;     /* one for each of its locals */
    const char *result;    /* the variable that a return sets; NULL if the value is dropped */
    bool is_expression;

    /* Of the call in the caller that the copy is part of. */
    int token;
    int *room;
} Instance;

const char *new_variable(Copier *c, const char *stem, const Type *type);
/* Keeps the names that the callee takes from the file visible. False if one is hidden already. */
bool reserve_outer_names(Copier *c, const Inlinee *callee, int token);
const Binding *binding_of(const Instance *instance, const char *name);
/* Appends the tokens [first, end) on one line, with the locals renamed. */
void write_tokens(GString *out, const Instance *instance, int first, int end);
const char *renamed(Copier *c, const Instance *instance, const Node *node);
/* Settles which arguments stand for their parameters. False if a macro needs a name that is taken.
 */
bool bind_arguments(Copier *c, const Instance *outer, const Expr *call, Instance *instance);
/* Those whose names are free come first, since a macro may need them. */
void declare_locals(Copier *c, Instance *instance);

#endif
