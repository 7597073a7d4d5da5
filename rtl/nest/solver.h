/*
 * Questions about the integer solutions of affine constraints, answered by isl. A solver has a
 * budget of isl's operations, so time is bounded and the answers are the same on every machine.
 * Once the budget is spent it proves nothing more.
 */
#ifndef RTL_NEST_SOLVER_H
#define RTL_NEST_SOLVER_H

#include "rtl/nest/affine.h"

/* A conjunction, as a list that shares its tail. NULL is true. */
typedef struct Facts {
    Affine affine; /* is at least zero */
    bool is_zero;
    VariableSet rising, falling; /* the variables that raise it, and those that lower it */
    const struct Facts *next;
} Facts;

const Facts *facts_add(Arena *arena, const Facts *facts, Affine at_least_zero);
const Facts *facts_add_equal(Arena *arena, const Facts *facts, Affine a, Affine b);
const Facts *facts_add_all(Arena *arena, const Facts *facts, Affines at_least_zero);

typedef struct Solver Solver;

Solver *solver_new(Arena *arena);
/* Starts a new budget. */
void solver_refill(Solver *solver, unsigned long operations);
bool solver_is_spent(const Solver *solver);

/* False only if the facts have no solution. */
bool solver_may_hold(Solver *solver, const Facts *facts);
bool solver_implies(Solver *solver, const Facts *facts, Affine at_least_zero);

/* Whether each solution of `inner` agrees on `shared` with a solution of one of `outers`. */
bool solver_includes(Solver *solver, const Facts *const *outers, int count, const Facts *inner,
                     VariableSet shared);

/* Constraints on `kept` alone that the facts imply, and that are as tight as is easy. */
Affines solver_project(Solver *solver, const Facts *facts, VariableSet kept);

#endif
