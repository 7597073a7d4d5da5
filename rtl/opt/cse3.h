/* CSE3: global elimination of common subexpressions and loads, after Monniaux and Six (2021). */
#ifndef RTL_OPT_CSE3_H
#define RTL_OPT_CSE3_H

#include "rtl/check/check.h"
#include "rtl/loops.h"
#include "rtl/opt/passes.h"

/* A computation that became a move. */
typedef struct {
    int block, cost;
    IntSet carried; /* the equations for its result that hold at the header of its loop */
} Reuse;

typedef struct {
    Function *function; /* NULL if nothing changed */
    Invariants invariants;
    VEC(Reuse) reuses; /* in the order of the blocks */
} Cse3;

EquationRules cse3_rules(const PassOptions *options);
Cse3 cse3_run(Arena *arena, const Function *function, const PassOptions *options);

/* The first half of that: fills in the blocks' invariants and the catalog. */
void cse3_analyze(Arena *arena, const Cfg *taken_edges, Equations *equations,
                  Invariants *invariants);

#endif
