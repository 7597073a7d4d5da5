/*
 * The abstract domain of CSE3 and its transfer function. A state is a set of equation numbers: all
 * those equations hold. The analysis and the checker share this code, as in the paper, but each
 * has tables of its own.
 */
#ifndef RTL_CHECK_EQUATIONS_H
#define RTL_CHECK_EQUATIONS_H

#include "rtl/intset.h"
#include "rtl/rtl.h"

/* An instruction as a fact: `dest`, a register or a stored constant, holds what it computes. */
typedef Instr Equation;

/* The equations by number. */
typedef VEC(Equation) Catalog;

/* What the transfer function may conclude. Every setting is sound. */
typedef struct {
    bool alias_analysis;   /* a store forgets only the loads that it may overlap */
    bool alias_by_type;    /* and types tell which those are */
    bool alias_by_root;    /* and so do the sources of pointers, for calls too */
    bool store_forwarding; /* a store tells what a load would give */
    bool across_calls;     /* a call forgets only what depends on memory */
    bool glb;              /* a recomputed expression also gives a move equation */
    bool constants;        /* moves and stores of constants give equations */
} EquationRules;

typedef struct Equations Equations;

/* Tables that start empty and take in each equation that the transfer function meets. */
Equations *equations_new(Arena *arena, const Function *function, IntSets *sets,
                         EquationRules rules);
/* Tables of the catalog's equations and no other, or NULL if one of them is malformed. */
Equations *equations_of_catalog(Arena *arena, const Function *function, IntSets *sets,
                                EquationRules rules, Catalog catalog);
Catalog equations_catalog(const Equations *equations);

/* The tables have a present state, which follows the instructions of a block. It starts empty. */
void equations_assume(Equations *equations, IntSet state);
void equations_step(Equations *equations, const Instr *instr);
IntSet equations_state(const Equations *equations);

/* What `value` is a copy of, or else `value`. */
Value equations_forward(const Equations *equations, Value value);
bool equations_equate(const Equations *equations, Value a, Value b);
/* The equations of the state that name a holder of the result of `instr`. */
IntSet equations_computing(Equations *equations, const Instr *instr);
/* Whether `holder` holds the result of `instr` already. */
bool equations_give(Equations *equations, Value holder, const Instr *instr);

#endif
