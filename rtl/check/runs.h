/*
 * Runs one function on terms, from some point to its next decision. A choice, which is a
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

/* The place before an instruction. */
typedef struct {
    int block, index;
} Point;

/* Any limits are sound. */
typedef struct {
    int branches; /* in a choice, counted over all its paths */
    int passes;   /* of runs through a block, before they pause there */
    bool threads; /* a constant that is set and then tested at once decides the test */
} Limits;

typedef struct Runner {
    Meanings *meanings;
    const Function *function;
    Limits limits;
    struct Route *routes; /* how control leaves each block */
    const Term **values, **arms[2];
    Bindings undo;
    int runs;
    bool is_before_effect; /* the last run paused there */
    int64_t work;          /* the instructions run so far */

    /* What this run has computed, with the choices that led there, and the earliest world. */
    GHashTable *computed;
    const struct Runner *leader; /* or NULL: has run first, and bounds what this one may compute */
    const Instr *excess;         /* the first instruction that went beyond that */
} Runner;

Runner runner_new(Meanings *meanings, const Function *function, Limits limits,
                  const Runner *leader);

/* Forgets all registers, and starts from a world with no effects. */
void runner_reset(Runner *runner);
void runner_set(Runner *runner, Value value, const Term *term);
const Term *runner_get(Runner *runner, Value value);
/* The condition of a branch without its negations; *is_negated tells whether their number is odd.
 */
const Term *runner_condition(Runner *runner, const Instr *branch, bool *is_negated);

/*
 * Returns where it stops: at a decision, or else it sets *is_paused. It pauses when it comes round
 * a loop that holds no decision, and before an effect in a block that many runs have passed, so
 * that the code after a join is not run for each way to it. One with a leader pauses where that
 * did.
 */
Point runner_run(Runner *runner, Point start, bool *is_paused);

#endif
