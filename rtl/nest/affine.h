/* Affine forms over the variables of a loop nest: its parameters, then its counters. */
#ifndef RTL_NEST_AFFINE_H
#define RTL_NEST_AFFINE_H

#include "rtl/arena.h"

enum { FIRST_COUNTER = 24, MOST_VARIABLES = 64 };

typedef struct {
    int64_t constant;
    int64_t of[MOST_VARIABLES];
} Affine;

typedef VEC(Affine) Affines;

/* One bit for each variable. */
typedef uint64_t VariableSet;

static inline VariableSet variable_bit(int variable)
{
    return (VariableSet)1 << variable;
}

#define ALL_PARAMETERS (variable_bit(FIRST_COUNTER) - 1)

Affine affine_constant(int64_t constant);
Affine affine_variable(int variable);
Affine affine_plus(Affine a, int64_t constant);
/* a + times * b */
Affine affine_add(Affine a, int64_t times, Affine b);
Affine affine_minus(Affine a, Affine b);
Affine affine_scaled(Affine a, int64_t times);
Affine affine_substitute(Affine a, int variable, Affine by);
/* Replaces variables[0..count) by values[0..count), all at once. */
Affine affine_substitute_all(Affine a, const int *variables, const Affine *values, int count);

VariableSet affine_variables(const Affine *a);
/* The highest variable that it has, or -1. */
int affine_last_variable(const Affine *a);
bool affine_equal(const Affine *a, const Affine *b);
/* Whether they differ at most by a constant. */
bool affine_parallel(const Affine *a, const Affine *b);

#endif
