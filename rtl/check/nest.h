/* The checkers of a plan for a loop nest. Each returns NULL, or why the plan is wrong. */
#ifndef RTL_CHECK_NEST_H
#define RTL_CHECK_NEST_H

#include "rtl/nest/nest.h"

/* All that follow, under a budget of its own. */
const char *check_nest(const Nest *nest, const NestPlan *plan, Solver *solver);
/* The same, of a nest and its plan as text. `solver` may be NULL. */
const char *check_nest_text(Arena *arena, const char *text, Solver *solver);

/* Variables are in scope, and nothing that is computed leaves 32 bits. The others rely on this. */
const char *check_nest_magnitudes(const Nest *nest, const NestPlan *plan);

/* The guard is safe to evaluate, makes the model true, and has spans that hold every access. */
const char *check_nest_guard(const Nest *nest, const NestGuard *guard, Solver *solver);

/* Where `facts` hold, `order` runs each instance of each statement once, and no other. */
const char *check_nest_instances(const Nest *nest, NestList order, const Facts *facts,
                                 Solver *solver);

/* The pairs of accesses that touch one element, one of them to write it. */
typedef struct NestDependences NestDependences;
const NestDependences *nest_dependences(const Nest *nest, Solver *solver);

/* `order` runs no such pair the other way round. */
const char *check_nest_order(const Nest *nest, const NestDependences *dependences, NestList order,
                             const Facts *facts, Solver *solver);

/* The code is the order unrolled, and its registers always hold what memory would. */
const char *check_nest_registers(const Nest *nest, const NestPlan *plan, Solver *solver);

#endif
