/* Checks a whole plan for a loop nest: first that its numbers are in range, then its guard. */
#include "rtl/check/nest.h"

#include "rtl/nest/text.h"

#include <math.h>

enum { CHECK_OPERATIONS = 40000000 };

/* A bound on each variable that is in scope, and infinity for the others. */
typedef struct {
    double of[MOST_VARIABLES];
} Magnitudes;

static double magnitude(const Magnitudes *known, const Affine *affine)
{
    double sum = fabs((double)affine->constant);
    for (int v = 0; v < MOST_VARIABLES; v++)
        if (affine->of[v])
            sum += fabs((double)affine->of[v]) * known->of[v];
    return sum;
}

/* Half of the range is kept for a flat index, which adds its row to such a form. */
static bool is_small(const Magnitudes *known, const Affine *affines, int count)
{
    for (int i = 0; i < count; i++)
        if (magnitude(known, &affines[i]) > INT32_MAX / 2)
            return false;
    return true;
}

static bool element_is_small(const Magnitudes *known, Element element)
{
    return is_small(known, element.subscripts, element.rank);
}

static bool run_is_small(const Nest *nest, const Magnitudes *known, const NestNode *run)
{
    if (!is_small(known, run->counters, run->statement->depth))
        return false;
    for (int i = 0; i < run->statement->accesses.count; i++)
        if (!element_is_small(known, element_of(nest->arena, run, i)))
            return false;
    return true;
}

static bool list_is_small(const Nest *nest, const Magnitudes *known, NestList list);

static bool loop_is_small(const Nest *nest, const Magnitudes *known, const NestNode *loop)
{
    if (loop->step < 1 || loop->block < 1 || !loop->lasts.count || loop->counter < FIRST_COUNTER ||
        isfinite(known->of[loop->counter]) || !is_small(known, loop->lasts.at, loop->lasts.count))
        return false;
    Magnitudes inner = *known;
    Affine counter = affine_variable(loop->counter);
    inner.of[loop->counter] =
        MAX(magnitude(known, &loop->first), magnitude(known, loop->lasts.at)) +
        ((double)loop->step * loop->block);
    if (!is_small(&inner, &counter, 1))
        return false;
    VEC_EACH (const NestDemand, demand, nest->demands)
        if (demand->within == loop->counter && !is_small(&inner, &demand->at_least_zero, 1))
            return false;
    VEC_EACH (const Holding, carried, loop->carried)
        if (!element_is_small(&inner, carried->element))
            return false;
    return list_is_small(nest, known, loop->before) && list_is_small(nest, &inner, loop->body) &&
           list_is_small(nest, &inner, loop->rest) && list_is_small(nest, known, loop->after);
}

static bool list_is_small(const Nest *nest, const Magnitudes *known, NestList list)
{
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = *entry;
        if (node->kind == NEST_LOOP  ? !loop_is_small(nest, known, node)
            : node->kind == NEST_RUN ? !run_is_small(nest, known, node)
                                     : !element_is_small(known, node->holding.element))
            return false;
    }
    return true;
}

const char *check_nest_magnitudes(const Nest *nest, const NestPlan *plan)
{
    const NestGuard *guard = &plan->guard;
    Magnitudes known;
    for (int v = 0; v < MOST_VARIABLES; v++)
        known.of[v] = v < nest->parameters.count ? (double)guard->limit : INFINITY;
    Nest without_demands = *nest;
    without_demands.demands.count = 0;
    bool fits = guard->limit > 0 && guard->limit <= INT32_MAX / 2 &&
                is_small(&known, guard->conditions.at, guard->conditions.count) &&
                list_is_small(nest, &known, nest->tree) &&
                list_is_small(&without_demands, &known, plan->order) &&
                list_is_small(&without_demands, &known, plan->code);
    VEC_EACH (const NestDemand, demand, nest->demands)
        fits =
            fits && (demand->within != NO_COUNTER || is_small(&known, &demand->at_least_zero, 1));
    VEC_EACH (const NestSpan, span, guard->spans)
        fits = fits && is_small(&known, &span->first, 1) && is_small(&known, &span->last, 1);
    return fits ? NULL : "a bound or subscript may overflow";
}

/* Whether the conditions on the first `count` parameters make the loop of `counter` run. */
static bool is_reached(const Nest *nest, const NestGuard *guard, int count, int counter,
                       Solver *solver)
{
    const Facts *tested = NULL, *running = facts_if_reached(nest, counter);
    VEC_EACH (const Affine, condition, guard->conditions)
        if (affine_last_variable(condition) < count)
            tested = facts_add(nest->arena, tested, *condition);
    return !running || solver_includes(solver, &running, 1, tested, ALL_PARAMETERS);
}

static bool is_spanned(const Nest *nest, const NestGuard *guard, const Facts *facts,
                       const Element *element, Solver *solver)
{
    if (!nest->arrays.at[element->array].needs_spans)
        return true;
    VEC_EACH (const NestSpan, span, guard->spans)
        if (span->array == element->array && element->rank > 0 &&
            solver_implies(solver, facts, affine_minus(element->subscripts[0], span->first)) &&
            solver_implies(solver, facts, affine_minus(span->last, element->subscripts[0])))
            return true;
    return false;
}

static const char *check_spans(const Nest *nest, const NestGuard *guard, const Facts *facts,
                               Solver *solver)
{
    bool are_spanned = true;
    VEC_EACH (const NestStatement *, entry, nest->statements) {
        const NestStatement *statement = *entry;
        const Facts *domain = facts_down_to(nest, facts, statement->counters[statement->depth - 1]);
        VEC_EACH (const NestAccess, access, statement->accesses)
            are_spanned &= is_spanned(nest, guard, domain, &access->element, solver);
    }
    VEC_EACH (const Element, element, nest->fixed_reads)
        are_spanned &= is_spanned(nest, guard, facts, element, solver);
    return are_spanned ? NULL : "an access may lie outside the ranges that the guard compares";
}

const char *check_nest_guard(const Nest *nest, const NestGuard *guard, Solver *solver)
{
    const Facts *facts = facts_add_all(nest->arena, NULL, guard->conditions);
    bool is_safe = true;
    for (int p = 0; p < nest->parameters.count; p++)
        is_safe &= nest->parameters.at[p].is_harmless ||
                   is_reached(nest, guard, p, nest->parameters.at[p].read_within, solver);
    VEC_EACH (const int, counter, nest->reached)
        is_safe &= is_reached(nest, guard, FIRST_COUNTER, *counter, solver);
    if (!is_safe)
        return "the guard may evaluate what the original does not";
    VEC_EACH (const NestDemand, demand, nest->demands)
        if (!solver_implies(solver, facts_down_to(nest, facts, demand->within),
                            demand->at_least_zero))
            return "the guard lets a subscript leave its row, or a number wrap";
    return check_spans(nest, guard, facts, solver);
}

const char *check_nest(const Nest *nest, const NestPlan *plan, Solver *solver)
{
    const Facts *facts = facts_add_all(nest->arena, NULL, plan->guard.conditions);
    solver_refill(solver, CHECK_OPERATIONS);
    const char *fault = check_nest_magnitudes(nest, plan);
    if (!fault)
        fault = check_nest_guard(nest, &plan->guard, solver);
    if (!fault)
        fault = check_nest_instances(nest, plan->order, facts, solver);
    if (!fault)
        fault = check_nest_order(nest, nest_dependences(nest, solver), plan->order, facts, solver);
    return fault ? fault : check_nest_registers(nest, plan, solver);
}

const char *check_nest_text(Arena *arena, const char *text, Solver *solver)
{
    Nest nest;
    NestPlan plan;
    if (!nest_from_text(arena, text, &nest, &plan))
        return "the nest is malformed";
    return check_nest(&nest, &plan, solver ? solver : solver_new(arena));
}
