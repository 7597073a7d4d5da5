/*
 * Runs one function on terms, from the start of a block to its next decision. A choice, which is a
 * branch whose arms soon meet again, is no decision: both arms are run, and their results selected.
 */
#ifndef RTL_CHECK_RUNS_H
#define RTL_CHECK_RUNS_H

#include "rtl/cfg.h"
#include "rtl/check/meanings.h"

/* The slot of NO_VALUE holds the world. */
enum { WORLD = NO_VALUE };

typedef struct {
    Value value;
    const Term *term;
} Binding;

typedef VEC(Binding) Bindings;

typedef struct Runner {
    Meanings *meanings;
    const Function *function;
    struct Route *routes; /* how control leaves each block */
    const Term **values, **arms[2];
    Bindings undo;
    int runs;
    int64_t work; /* the instructions run so far */

    /* What this run has computed, with the choices that led there, and the earliest world. */
    GHashTable *computed;
    const struct Runner *leader; /* or NULL: has run first, and bounds what this one may compute */
    const Instr *excess;         /* the first instruction that went beyond that */
} Runner;

/* A choice has at most `limit` branches, counted over all its paths. */
Runner runner_new(Meanings *meanings, const Function *function, int limit, const Runner *leader);

/* Forgets all registers, and starts from a world with no effects. */
void runner_reset(Runner *runner);
void runner_set(Runner *runner, Value value, const Term *term);
const Term *runner_get(Runner *runner, Value value);
/* The condition of a branch without its negations; *is_negated tells whether their number is odd.
 */
const Term *runner_condition(Runner *runner, const Instr *branch, bool *is_negated);

/*
 * Returns the block at whose last instruction it stops. In a loop that holds no decision it sets
 * *is_endless instead, and returns the block that it is about to enter for the second time.
 */
int runner_run(Runner *runner, int block, bool *is_endless);

#endif
