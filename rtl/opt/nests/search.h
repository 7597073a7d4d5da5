/* What the files of the search share. */
#ifndef RTL_OPT_NESTS_SEARCH_H
#define RTL_OPT_NESTS_SEARCH_H

#include "rtl/check/nest.h"
#include "rtl/opt/nests/plan.h"

/* What the code costs once the next compiler is done with it, roughly in cycles. */
typedef struct {
    double load, store, operation, iteration;
    double new_line;   /* an access that does not follow on from the last */
    double round_trip; /* of a value through a variable, once an iteration */
    int vector_bytes;  /* 0 if the compiler makes no vectors */
    int registers;
    bool carries_loads; /* keeping what the previous iteration loaded pays */
} CostModel;

typedef struct {
    Arena *arena;
    const Nest *nest;
    const PassOptions *options;
    const CostModel *model;
    Solver *solver;
    const NestDependences *dependences; /* found when first needed */
    GHashTable *skews;                  /* loop -> 2 + the least skew that lets it be jammed */
    Affines conditions;                 /* of the guard */
    double cost_as_written;
    NestProposal result;
} Search;

/* The loops around a point of a tree, from the inside out. */
typedef struct Around {
    const NestNode *loop;
    const struct Around *outer;
} Around;

/* search.c */
bool is_innermost(const NestNode *loop);
/* No loop in it holds another. */
bool is_two_deep(const NestNode *loop);
bool bounds_depend_on(const NestNode *loop, int counter);
const Facts *facts_around(Search *s, const Around *around);
/* Whether `list` may run at that point. It need not hold all the statements. */
bool respects_dependences(Search *s, const Around *around, NestList list);
void note_change(Search *s, ChangeKind kind, int counter, int factor);

typedef struct {
    Element element;
    const NestAccess *access;
    const Facts *facts; /* where it is made */
} Use;

typedef VEC(Use) Uses;
/* Adds the accesses that the node makes, at any depth. */
void collect_uses(Arena *arena, const NestNode *node, const Facts *facts, Uses *uses);

/* guard.c. Each returns false if no guard that can be true will do. */
bool guard_the_model(Search *s);
/* Makes the guard ensure it at that point, if it does not yet. */
bool guard_ensure(Search *s, const Facts *facts, Affine at_least_zero);
/* That the loops of the original down to `counter` run, and that one `trips` times or more. */
bool guard_ensure_trips(Search *s, int counter, int trips);
bool guard_finish(Search *s, NestPlan *plan);

/* cost.c */
const CostModel *cost_model_for(Consumer consumer);

/* A loop of which `factor` iterations run together, each `skew` inner iterations behind the last.
 */
typedef struct {
    const NestNode *loop;
    int factor, skew;
} Lane;

enum { MOST_JAMS = 2 };

typedef struct {
    int count;
    Lane at[MOST_JAMS + 1];
} Lanes;

double expected_trips(const Search *s, const NestNode *loop);
double cost_of_run(const Search *s, const NestNode *run);
/* Of one original iteration of the innermost loop that is the last lane; infinite if too large. */
double cost_of_iteration(const Search *s, Lanes lanes);
double price_of_growth(const Search *s, Lanes lanes);
double cost_as_written(const Search *s, NestList list);

/* blocks.c */
/* The cost of the list with the best blocks. */
double cost_with_blocks(Search *s, const Around *around, NestList list);
/* Whether a jam of it would pay, and is not legal. */
bool resists_jamming(Search *s, const Around *around, const NestNode *loop);
/* Gives the loops those blocks. Empty if they cannot be made, or would never be full. */
NestList make_blocks(Search *s, NestList list, bool may_jam);

/* jam.c */
/* The body of a full block: the iterations of `body` side by side. Empty if it cannot be made. */
NestList jam(Search *s, const Around *around, Lane lane, NestList body);

/* split.c: the same iterations in parts, or nothing. It may add to the guard. */
NestList split_range(Search *s, const Around *around, const NestNode *loop);

/* reshape.c */
NestList write_out_tiny_loops(Search *s, NestList list);
NestList fuse_loops(Search *s, const Around *around, NestList list);
NestList sink_loops(Search *s, const Around *around, NestList list);
NestList split_loops(Search *s, const Around *around, NestList list);
NestList tile_loops(Search *s, const Around *around, NestList list);

/* registers.c. False if a private scalar would outlive its register. */
bool choose_registers_of_nest(Search *s, NestPlan *plan);

#endif
