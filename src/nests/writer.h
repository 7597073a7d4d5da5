/* Writes a plan as C, on one line, so that no line of the user's moves. */
#ifndef SRC_NESTS_WRITER_H
#define SRC_NESTS_WRITER_H

#include "rtl/opt/nests/plan.h"
#include "src/nests/model.h"

typedef struct {
    Arena *arena;
    const Model *model;
    const NestPlan *plan;
    GHashTable *taken; /* the names of the function */
    bool adds_restrict;
    GString *out;
    Marks marks;
    const char *variables[MOST_VARIABLES]; /* as the text at this point has them */
    const char **bases, **registers;
    const NestNode *run; /* being written */
} Writer;

/* write.c: the new loops as a block. New names are added to `taken`. */
void write_plan(Writer *w);
/* What was done, as a phrase. */
const char *describe_plan(const Model *model, const NestProposal *proposal);

/* write_affine.c */
const char *affine_text(const Writer *w, Affine affine);
/* In parentheses, unless it is one term. */
const char *factor_text(const Writer *w, Affine affine);
/* With the variable `v` alone on the left; -1 if there is none. */
const char *comparison_text(const Writer *w, int v, Affine at_least_zero);
/* The parameter as a signed integer, for a value within the guard's limit. */
const char *parameter_text(Arena *arena, const Parameter *parameter);
/* -1 for a counter that the C has counting down, else 1. */
int sign_in_c(const Writer *w, int variable);

/* write_guard.c: the condition, or NULL if the plan always holds. */
const char *guard_text(Writer *w);

#endif
