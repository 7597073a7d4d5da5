/* The cost policy: which of the sound changes are worth making for the compiler that comes next. */
#ifndef RTL_OPT_COST_H
#define RTL_OPT_COST_H

#include "rtl/opt/duplicate.h"

/* The work of an instruction, where an addition or a load is 1 and what is all but free is 0. */
int cost_of(const Function *function, const Instr *instr);

/* An instruction whose result is in `holder` already. */
typedef struct {
    const Instr *instr;
    Value holder;
    int saving;   /* its cost, and that of the operands that die with it */
    int distance; /* instructions since the holder was set or reused */
    bool is_constant, leaves_loop;
} ReuseFacts;

bool cost_reuse_pays(const PassOptions *options, const Function *function, const ReuseFacts *facts);
/* Whether to read `source` rather than its copy. */
bool cost_forwarding_pays(const PassOptions *options, const Function *function, Value copy,
                          Value source);
bool cost_forwards_constants(const PassOptions *options);
bool cost_prefers_variables(const PassOptions *options);
bool cost_uses_types(const PassOptions *options);

bool cost_anticipation_pays(const PassOptions *options);
/* How many harmless invariants may run before a loop that is not sure to need them. */
int cost_most_speculated(const PassOptions *options, const Function *function, Span loop);
/* Whether a place of this type may get a register, and how many places of one loop may. */
bool cost_allows_register(const PassOptions *options, const Type *type);
int cost_most_promoted(const PassOptions *options);

/* How a group of accesses in a loop gets its addresses. */
typedef enum {
    REACH_AS_WRITTEN,
    REACH_ONCE,       /* from a pointer that is computed in each iteration */
    REACH_FROM_OTHER, /* which is computed from another group's */
    REACH_STEP,       /* which is stepped with the counter */
    REACH_LATE_STEP,  /* which is stepped after the loop's test */
    REACH_FIXED       /* which is stepped by nothing */
} Reach;

bool cost_walks_may_pay(const PassOptions *options);
bool cost_allows_step(const PassOptions *options, int step);
/* `work` goes away with it. The loop steps `stepped` other pointers. */
bool cost_reach_pays(const PassOptions *options, Reach reach, int work, int stepped);
/* How many assignments may become part of the next; 0 if none. */
int cost_longest_chain(const PassOptions *options, bool needs_casts);

/* Asked before the trial of a loop, and after it with the work saved in each iteration. */
bool cost_unrolling_may_pay(const PassOptions *options, const Function *function, Span loop);
bool cost_unrolling_pays(const Function *function, Span loop, int saved);
bool cost_rotates_outer_loops(const PassOptions *options);
bool cost_rotation_pays(const PassOptions *options, const Function *function, Span condition,
                        Span body);

#endif
