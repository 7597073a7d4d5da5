/* The sequence of checked passes, with its switches and its account of what happened. */
#ifndef RTL_OPT_PASSES_H
#define RTL_OPT_PASSES_H

#include "rtl/check/step.h"
#include "rtl/remark.h"

/* What runs after c2copt: the unknown compiler, tcc or -O0, gcc or clang -O2, or our backend. */
typedef enum { FOR_ANY, FOR_SIMPLE, FOR_OPTIMIZING, FOR_BACKEND } Consumer;

typedef struct {
    int level; /* 0, 1 or 2 */
    Consumer consumer;
    bool forbids_growth; /* -Os */
    bool unroll, rotate, anticipate, cse3, self_moves, dce;
    bool scalar_promotion, walk, chain, unswitch;
    bool check_printer;
    bool type_aliasing; /* types may tell accesses apart, unless -fno-strict-aliasing */
    /* The stage that rewrites loop nests. */
    bool versioning, unroll_factor, nest_registers, jam, interchange, tile, fuse;
    bool loop_nests;      /* loops may be reordered */
    int unroll_threshold; /* the most instructions in a loop whose first iteration is unrolled */
    bool unroll_rollback; /* a loop that gains nothing from unrolling is left as it was */
    bool cse3_alias_analysis;
    bool cse3_store_forwarding;
    bool cse3_across_calls; /* calls forget only what depends on memory, not everything */
    bool cse3_glb;          /* a recomputed expression also gives a move equation */
    bool cse3_trivial_ops;  /* trivial operations are replaced too */
    /* Only for the backends: see rtl/opt/closed/optimizer.h. */
    bool inlining, fold, tidy, split, promote, widen, divide, hoist, if_convert, reduce, exit_tests;
} PassOptions;

PassOptions pass_options_for_level(int level);
/* Applies the NAME, no-NAME or NAME=VALUE that follows -f. Returns false if there is none such. */
bool pass_options_apply(PassOptions *options, const char *flag);

/* What pass_options_apply() accepts, for --help. The list ends with a NULL name. */
typedef struct {
    const char *name, *help;
    bool takes_number;
    size_t offset; /* in PassOptions */
} PassSwitch;

extern const PassSwitch PASS_SWITCHES[];

/*
 * Each hook may be NULL, and must not keep the function that it is given. `checked` is called for
 * each pass that proposes a change, with a NULL rejection if the change is accepted.
 */
typedef struct {
    void *context;
    void (*after_pass)(void *context, const char *pass, const Function *result,
                       int64_t microseconds);
    void (*checked)(void *context, const char *pass, const Function *function,
                    const char *rejection);
    void (*accepted)(void *context, const CheckedStep *step);
    const RemarkListener *remarks; /* NULL when nobody listens */
} PassObserver;

/* Runs the step's checker, and tells the observer, which may be NULL. */
bool step_is_accepted(Arena *arena, const CheckedStep *step, const PassObserver *observer);

typedef struct {
    int loops_unrolled, loops_rotated, loops_unswitched;
    int reused;   /* computations replaced by a value that was already there */
    int hoisted;  /* those of them that left a loop */
    int promoted; /* places that a loop keeps in a register */
    int nests_rewritten, nests_reordered;
    int pointers; /* that take the place of subscripts */
    int chained;  /* assignments that became part of the next */
} PassGains;

bool pass_exists(const char *name);

/* False only if it has no loop. */
bool function_jumps_back(const Function *function);

/*
 * Returns the optimized function, in the arena of `function`, which is left as it was; or
 * `function` itself if no pass changed it. Adds to *gains. `observer` and `gains` may be NULL.
 */
const Function *passes_run(const Function *function, const PassOptions *options,
                           const PassObserver *observer, PassGains *gains);

#endif
