/* The sequence of checked passes, with its switches and its account of what happened. */
#ifndef RTL_OPT_PASSES_H
#define RTL_OPT_PASSES_H

#include "rtl/rtl.h"

/* What runs after c2copt: the unknown compiler, tcc or -O0, gcc or clang -O2, or our backend. */
typedef enum { FOR_ANY, FOR_SIMPLE, FOR_OPTIMIZING, FOR_BACKEND } Consumer;

typedef struct {
    int level; /* 0, 1 or 2 */
    Consumer consumer;
    bool unroll, rotate, cse3, self_moves, dce;
    int unroll_threshold; /* the most instructions in a loop whose first iteration is unrolled */
    bool cse3_alias_analysis;
    bool cse3_store_forwarding;
    bool cse3_across_calls; /* calls forget only what depends on memory, not everything */
    bool cse3_glb;          /* a recomputed expression also gives a move equation */
    bool cse3_trivial_ops;  /* trivial operations are replaced too */
} PassOptions;

PassOptions pass_options_for_level(int level);
/* Applies the NAME, no-NAME or NAME=VALUE that follows -f. Returns false if there is none such. */
bool pass_options_apply(PassOptions *options, const char *flag);

/* Each hook may be NULL. */
typedef struct {
    void *context;
    void (*after_pass)(void *context, const char *pass, const Function *result,
                       int64_t microseconds);
    void (*checked)(void *context, const char *pass, const Function *function,
                    const char *rejection);
} PassObserver;

typedef struct {
    int loops_unrolled, loops_rotated;
    int reused;  /* computations replaced by a value that was already there */
    int hoisted; /* those of them that left a loop */
} PassGains;

bool pass_exists(const char *name);

/* Returns the optimized function, in the arena of `function`, which is left as it was. */
const Function *passes_run(const Function *function, const PassOptions *options,
                           const PassObserver *observer, PassGains *gains);

#endif
