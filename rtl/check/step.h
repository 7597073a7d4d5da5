/* A checked step: what the pipelines accept a change by, and what a certificate holds. */
#ifndef RTL_CHECK_STEP_H
#define RTL_CHECK_STEP_H

#include "rtl/check/witness.h"

typedef enum {
    CHECK_DUPLICATION,
    CHECK_ANTICIPATION,
    CHECK_UNSWITCHING,
    CHECK_CSE3,
    CHECK_SELF_MOVES,
    CHECK_DEAD_CODE,
    CHECK_SIMULATION,
    CHECK_EQUIVALENCE,
    CHECK_CLOSED_EQUIVALENCE,
    CHECK_PROMOTION,
    CHECK_NEST,
    CHECK_EXACT,
    CHECK_PORTABLE,
    CHECK_INLINING,
    CHECKER_COUNT
} CheckerId;

typedef struct {
    const char *pass; /* only a label */
    CheckerId checker;
    const Function *before, *after; /* `before` has passed the verifier */
    Witness witness;
    const char *text;      /* instead of those three, for a checker that has check_text */
    struct Solver *solver; /* for that one, with the answers that it has already found; or NULL */
} CheckedStep;

/* A checker has one of the two functions. Its name is part of the format of certificates. */
typedef struct {
    const char *name;
    const char *(*check)(Arena *arena, const Function *before, const Function *after,
                         const Witness *witness);
    const char *(*check_text)(Arena *arena, const char *text, struct Solver *solver);
} CheckerInfo;

extern const CheckerInfo CHECKERS[CHECKER_COUNT];

/* Returns NULL if the step keeps the behaviour, or else a reason that lives as long as `arena`. */
const char *step_check(Arena *arena, const CheckedStep *step);

#endif
