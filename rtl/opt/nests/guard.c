/*
 * Finds the guard. What must hold in every iteration is turned into a condition on the parameters
 * by putting for each counter the bound at which it is hardest to meet.
 */
#include "rtl/opt/nests/search.h"

enum { MOST_SPANS_OF_AN_ARRAY = 4, SMALL_MARGIN = 8 };

/* A bound from below, or from above, over the original's loops down to `counter`. */
static Affine extreme(const Search *s, Affine affine, int counter, bool is_highest)
{
    NestList path = nest_path(s->nest, counter);
    for (int i = path.count - 1; i >= 0; i--) {
        const NestNode *loop = path.at[i];
        bool takes_last = (affine.of[loop->counter] > 0) == is_highest;
        affine =
            affine_substitute(affine, loop->counter, takes_last ? loop->lasts.at[0] : loop->first);
    }
    return affine;
}

/* Whether the guard can be true in this build. */
static bool is_possible(Search *s)
{
    const Facts *facts = facts_around(s, NULL);
    for (int p = 0; p < s->nest->parameters.count; p++)
        if (s->nest->parameters.at[p].is_known)
            facts = facts_add_equal(s->arena, facts, affine_variable(p),
                                    affine_constant(s->nest->parameters.at[p].value));
    return solver_may_hold(s->solver, facts);
}

/* Adds all of them, or none. */
static bool add_conditions(Search *s, Affines conditions)
{
    int count = s->conditions.count;
    VEC_EACH (const Affine, condition, conditions)
        VEC_PUSH(s->arena, s->conditions, *condition);
    if (is_possible(s))
        return true;
    s->conditions.count = count;
    return false;
}

bool guard_ensure(Search *s, const Facts *facts, Affine at_least_zero)
{
    return solver_implies(s->solver, facts, at_least_zero) ||
           (affine_last_variable(&at_least_zero) < FIRST_COUNTER &&
            add_conditions(s, (Affines){&at_least_zero, 1, 1}));
}

static bool ensure_reached(Search *s, int counter)
{
    return counter == NO_COUNTER ||
           add_conditions(
               s, solver_project(s->solver, facts_if_reached(s->nest, counter), ALL_PARAMETERS));
}

bool guard_the_model(Search *s)
{
    const Nest *nest = s->nest;
    VariableSet reached = 0;
    VEC_EACH (const NestParameter, parameter, nest->parameters)
        if (!parameter->is_harmless && parameter->read_within != NO_COUNTER)
            reached |= variable_bit(parameter->read_within);
    VEC_EACH (const int, counter, nest->reached)
        reached |= variable_bit(*counter);
    for (int counter = FIRST_COUNTER; counter < MOST_VARIABLES; counter++)
        if ((reached & variable_bit(counter)) && !ensure_reached(s, counter))
            return false;
    VEC_EACH (const NestDemand, demand, nest->demands) {
        const Facts *facts = facts_around(s, NULL);
        if (!solver_implies(s->solver, facts_down_to(nest, facts, demand->within),
                            demand->at_least_zero) &&
            !guard_ensure(s, facts, extreme(s, demand->at_least_zero, demand->within, false)))
            return false;
    }
    return true;
}

bool guard_ensure_trips(Search *s, int counter, int trips)
{
    NestList path = nest_path(s->nest, counter);
    const Facts *facts =
        facts_within(s->arena, facts_down_to(s->nest, NULL, counter), VEC_LAST(path), trips - 1);
    return add_conditions(s, solver_project(s->solver, facts, ALL_PARAMETERS));
}

/* A condition may rely only on those that are tested no later than it. */
static void drop_implied_conditions(Search *s)
{
    for (int i = s->conditions.count - 1; i >= 0; i--) {
        const Affine *condition = &s->conditions.at[i];
        const Facts *others = NULL;
        VEC_EACH (const Affine, other, s->conditions)
            if (other != condition &&
                affine_last_variable(other) <= affine_last_variable(condition))
                others = facts_add(s->arena, others, *other);
        if (solver_implies(s->solver, others, *condition))
            s->conditions.at[i] = s->conditions.at[--s->conditions.count];
    }
}

/* Makes *bound the wider of the two, if the guard shows which that is. */
static bool widen(Search *s, Affine *bound, Affine other, int sign)
{
    const Facts *facts = facts_around(s, NULL);
    Affine excess = affine_scaled(affine_minus(other, *bound), sign);
    if (solver_implies(s->solver, facts, affine_scaled(excess, -1)))
        return true;
    if (!solver_implies(s->solver, facts, excess))
        return false;
    *bound = other;
    return true;
}

static bool add_span(Search *s, NestGuard *guard, const Element *element, int counter)
{
    if (!s->nest->arrays.at[element->array].needs_spans)
        return true;
    NestSpan span = {element->array, extreme(s, element->subscripts[0], counter, false),
                     extreme(s, element->subscripts[0], counter, true)};
    if (!affine_variables(&span.first) && span.first.constant <= SMALL_MARGIN)
        span.first.constant = MIN(span.first.constant, 0);
    if (s->nest->arrays.at[span.array].flat_rank)
        span.first = affine_constant(0);
    int count = 0;
    VEC_EACH (NestSpan, other, guard->spans) {
        NestSpan both = *other;
        if (other->array != span.array)
            continue;
        count++;
        if (widen(s, &both.first, span.first, -1) && widen(s, &both.last, span.last, 1)) {
            *other = both;
            return true;
        }
    }
    VEC_PUSH(s->arena, guard->spans, span);
    return count < MOST_SPANS_OF_AN_ARRAY;
}

bool guard_finish(Search *s, NestPlan *plan)
{
    drop_implied_conditions(s);
    plan->guard.conditions = s->conditions;
    VEC_EACH (const NestStatement *, statement, s->nest->statements)
        VEC_EACH (const NestAccess, access, (*statement)->accesses)
            if (!add_span(s, &plan->guard, &access->element,
                          (*statement)->counters[(*statement)->depth - 1]))
                return false;
    VEC_EACH (const Element, element, s->nest->fixed_reads)
        if (!add_span(s, &plan->guard, element, NO_COUNTER))
            return false;
    return !check_nest_guard(s->nest, &plan->guard, s->solver);
}
