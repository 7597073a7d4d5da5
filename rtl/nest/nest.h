/*
 * A loop nest as a model: counted loops around statements, of which only the accesses are known.
 * A plan is another tree of loops over the same statements, and the guard under which it may run
 * instead. src/nests/ makes the model from C and prints the plan; docs/nests.md is the reference.
 */
#ifndef RTL_NEST_NEST_H
#define RTL_NEST_NEST_H

#include "rtl/nest/solver.h"

enum {
    MOST_NEST_DEPTH = 6,
    /* The original's counters come first. A plan adds one for tiles, and some within blocks. */
    FIRST_POINT_COUNTER = MOST_VARIABLES - MOST_NEST_DEPTH - 2,
    TILE_COUNTER = FIRST_POINT_COUNTER - 1,
    NO_COUNTER = -1,
    IN_MEMORY = -1
};

typedef enum {
    ARRAY_MEMORY,
    ARRAY_VARIABLE, /* a scalar that the nest shares with the code around it */
    ARRAY_PRIVATE   /* a scalar that each iteration has to itself; it has no memory */
} ArrayKind;

/* Different arrays are different memory, provided that the guard has tested the overlaps. */
typedef struct {
    ArrayKind kind;
    bool needs_spans; /* the guard must bound its first subscript */
    int flat_rank;    /* how many subscripts were recovered from one index, or 0 */
} NestArray;

/* An element. The choice of a member counts as a constant subscript. */
typedef struct {
    int array, rank;
    const Affine *subscripts;
    bool is_exact; /* else it is only known to lie within what the subscripts select */
    int shape;     /* an index into Nest.shapes */
} Element;

/* What the elements that are reached by one path of subscripts and members have in common. */
typedef struct {
    int size;
    bool is_floating;
    bool is_nameable; /* a variable can be declared to hold one */
} NestShape;

typedef struct {
    Element element;
    bool reads; /* it may read the value from before the statement, or leave that in place */
    bool writes;
    bool is_sure, is_surely_written; /* on every path through the statement */
} NestAccess;

typedef struct {
    int index, depth;
    int counters[MOST_NEST_DEPTH]; /* of the loops around it */
    VEC(NestAccess) accesses;
    int operations, slow_operations; /* for the cost model; the slow ones divide or call */
    bool is_scalar; /* it branches, calls or does something else that vectors cannot */
} NestStatement;

/* An integer that the nest does not change. */
typedef struct {
    bool is_harmless; /* to evaluate even where the original would not */
    int read_within;  /* else the counter of the loop whose body is sure to evaluate it, if any */
    bool is_known;    /* in this build it is `value` */
    int64_t value;
} NestParameter;

/* What must hold in each iteration of a loop for the model to be true to the C. */
typedef struct {
    Affine at_least_zero;
    int within; /* a counter, or NO_COUNTER */
} NestDemand;

typedef struct NestNode NestNode;
typedef VEC(const NestNode *) NestList;

typedef struct {
    int reg;
    Element element;
} Holding;

typedef enum { NEST_LOOP, NEST_RUN, NEST_LOAD, NEST_STORE, NEST_COPY } NestKind;

/*
 * A loop counts up from `first` by `step` while it exceeds none of `lasts`. With `block` above 1,
 * `body` does the work of that many iterations for as long as that many are left, and `rest` then
 * does one at a time.
 */
struct NestNode {
    NestKind kind;

    int counter, step, block;
    Affine first;
    Affines lasts;
    NestList body, rest;
    bool is_unrolled;       /* to be written out, if its number of iterations is a constant */
    bool hides_count;       /* from the next compiler, so that it makes vectors of the body alone */
    NestList before, after; /* loads and stores that run only if the loop has an iteration */
    VEC(Holding) carried;   /* true at the start of each iteration */

    /* A run of a statement, for these values of its counters. */
    const NestStatement *statement;
    const Affine *counters;
    const int *registers; /* for each access, or NULL if all are IN_MEMORY */

    Holding holding; /* of a load or store; a copy sets `holding.reg` */
    int from;
};

typedef struct {
    Arena *arena;
    VEC(NestParameter) parameters;
    VEC(NestArray) arrays;
    VEC(NestShape) shapes;
    VEC(const NestStatement *) statements;
    VEC(NestDemand) demands;
    VEC(Element) fixed_reads; /* what the parameters and the arrays' addresses are read from */
    VEC(int) reached;         /* loops that the guard must know to run, for such an address */
    bool has_overlaps;        /* some arrays are apart only by the guard */
    NestList tree;            /* each of its loops has a counter of its own */
} Nest;

typedef struct {
    int array;
    Affine first, last;
} NestSpan;

/* The conditions are tested in the order of their last parameters. */
typedef struct {
    int64_t limit; /* on the magnitude of each parameter and flat index */
    Affines conditions;
    VEC(NestSpan) spans;
} NestGuard;

typedef struct {
    NestGuard guard;
    NestList order;     /* the new loops */
    NestList code;      /* the same unrolled, and with registers */
    VEC(int) registers; /* the shape of each */
} NestPlan;

NestNode *nest_copy(Arena *arena, const NestNode *node);
NestList nest_list_of(Arena *arena, const NestNode *node);
void nest_append(Arena *arena, NestList *list, NestList more);
NestList nest_substitute(Arena *arena, NestList list, int counter, Affine by);
/* Writes out the loops that ask for it. */
NestList nest_unroll(Arena *arena, NestList list);
/* The number of iterations if it is a constant, else -1. */
int64_t nest_trips(const NestNode *loop);

/* `facts`, and what holds in an iteration of the loop that has `count` more to follow. */
const Facts *facts_within(Arena *arena, const Facts *facts, const NestNode *loop, int count);
/* `facts`, and that the loop has an iteration. */
const Facts *facts_if_entered(Arena *arena, const Facts *facts, const NestNode *loop);
bool nest_is_entered(Solver *solver, const Facts *facts, const NestNode *loop);
/* The loops of the original from the outermost down to that of `counter`. */
NestList nest_path(const Nest *nest, int counter);
/* `facts`, and the bounds of those loops. */
const Facts *facts_down_to(const Nest *nest, const Facts *facts, int counter);
/* Facts that have a solution only if that loop has an iteration. */
const Facts *facts_if_reached(const Nest *nest, int counter);

Element element_substitute(Arena *arena, Element element, const int *variables,
                           const Affine *values, int count);
/* Where the run makes its access number `access`. */
Element element_of(Arena *arena, const NestNode *run, int access);
/* Whether both are exact, and the same. */
bool element_equal(const Element *a, const Element *b);
VariableSet element_variables(const Element *element);
/* `facts`, and that two elements in one array are the same. */
const Facts *facts_if_same(Arena *arena, const Facts *facts, const Element *a, const Element *b);
bool elements_may_meet(Arena *arena, Solver *solver, const Facts *facts, const Element *a,
                       const Element *b);
/* Whether a run, or the first iteration of a loop if it has one, accesses it on every path. */
bool nest_surely_touches(Arena *arena, const NestNode *node, const Element *element,
                         bool by_writing);

static inline int register_of(const NestNode *run, int access)
{
    return run->registers ? run->registers[access] : IN_MEMORY;
}

static inline bool is_private(const Nest *nest, const Element *element)
{
    return nest->arrays.at[element->array].kind == ARRAY_PRIVATE;
}

#endif
