/* The search for a faster way to run a loop nest. Nothing here is trusted. */
#ifndef RTL_OPT_NESTS_PLAN_H
#define RTL_OPT_NESTS_PLAN_H

#include "rtl/nest/nest.h"
#include "rtl/opt/passes.h"

typedef enum {
    CHANGE_FUSED,
    CHANGE_SUNK,
    CHANGE_SPLIT,
    CHANGE_TILED,
    CHANGE_JAMMED,
    CHANGE_SKEWED,
    CHANGE_UNROLLED,
    CHANGE_WRITTEN_OUT,
    CHANGE_KINDS
} ChangeKind;

typedef struct {
    ChangeKind kind;
    int counter, factor;
} NestChange;

typedef struct {
    const NestPlan *plan; /* NULL if the nest is best left as it is */
    const char *obstacle; /* why, unless there is simply nothing to gain */
    VEC(NestChange) changes;
    bool is_reordered;
} NestProposal;

/* A nest of several loops side by side gets a plan only if they are fused. */
NestProposal plan_nest(const Nest *nest, const PassOptions *options, Solver *solver);

#endif
