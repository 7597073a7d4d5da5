/*
 * Checks new loops against the old. Each place where a tree runs a statement is a polyhedron, with
 * a dimension for each loop around it, and the statement's counters are affine in those. So that
 * two instances are run in the wrong order, or one twice, is a system with an integer solution.
 */
#include "rtl/check/nest.h"

/* Systems number their variables anew: the parameters, one place's dimensions, then another's. */
enum { MOST_DIMENSIONS = (MOST_VARIABLES - FIRST_COUNTER) / 2 };

typedef struct {
    const NestStatement *statement;
    const Facts *domain;
    int base, dimensions;               /* its dimensions are the variables from `base` on */
    int positions[MOST_DIMENSIONS + 1]; /* in the list at each level */
    Affine counters[MOST_NEST_DEPTH];
} Place;

typedef struct {
    Arena *arena;
    Solver *solver;
    VEC(Place) places;
    bool is_too_deep;
    /* The counters of the loops around the walk, in terms of the dimensions. */
    int count, variables[MOST_DIMENSIONS];
    Affine values[MOST_DIMENSIONS];
} Places;

static Affine in_dimensions(const Places *walk, Affine affine)
{
    return affine_substitute_all(affine, walk->variables, walk->values, walk->count);
}

static void walk_list(Places *walk, NestList list, Place place);

static void walk_body(Places *walk, const NestNode *loop, NestList body, Affine value, Place place)
{
    walk->variables[walk->count] = loop->counter;
    walk->values[walk->count++] = value;
    walk_list(walk, body, place);
    walk->count--;
}

static Affine new_dimension(Places *walk, Place *place)
{
    Affine dimension = affine_variable(place->base + place->dimensions++);
    place->domain = facts_add(walk->arena, place->domain, dimension);
    return dimension;
}

/* The rest is an inner loop of the one block that is not full: that which first passes `passed`. */
static void walk_rest(Places *walk, const NestNode *loop, Affine start, Affine passed, Place place)
{
    place.domain = facts_add(walk->arena, place.domain, passed);
    place.positions[place.dimensions] = loop->body.count;
    Affine value = affine_add(start, loop->step, new_dimension(walk, &place));
    VEC_EACH (const Affine, last, loop->lasts)
        place.domain =
            facts_add(walk->arena, place.domain, affine_minus(in_dimensions(walk, *last), value));
    if (solver_may_hold(walk->solver, place.domain))
        walk_body(walk, loop, loop->rest, value, place);
}

static void walk_loop(Places *walk, const NestNode *loop, Place place)
{
    walk->is_too_deep |= place.dimensions + 2 > MOST_DIMENSIONS;
    if (walk->is_too_deep)
        return;
    Affine start = affine_add(in_dimensions(walk, loop->first), (int64_t)loop->step * loop->block,
                              new_dimension(walk, &place));
    Affine furthest = affine_plus(start, (int64_t)loop->step * (loop->block - 1));
    VEC_EACH (const Affine, last, loop->lasts) {
        Affine room = affine_minus(in_dimensions(walk, *last), furthest);
        if (loop->block > 1)
            walk_rest(walk, loop, start, affine_minus(affine_constant(-1), room), place);
        place.domain = facts_add(walk->arena, place.domain, room);
    }
    walk_body(walk, loop, loop->body, start, place);
}

static void walk_list(Places *walk, NestList list, Place place)
{
    for (int i = 0; i < list.count; i++) {
        const NestNode *node = list.at[i];
        place.positions[place.dimensions] = i;
        if (node->kind == NEST_LOOP) {
            walk_loop(walk, node, place);
        } else if (node->kind == NEST_RUN) {
            place.statement = node->statement;
            for (int d = 0; d < node->statement->depth; d++)
                place.counters[d] = in_dimensions(walk, node->counters[d]);
            VEC_PUSH(walk->arena, walk->places, place);
        }
    }
}

/* `side` is 0 or 1, and says which variables the places take. */
static const Places *places_of(Arena *arena, Solver *solver, NestList tree, int side)
{
    Places *walk = ARENA_NEW(arena, Places);
    walk->arena = arena;
    walk->solver = solver;
    walk_list(walk, tree, (Place){.base = FIRST_COUNTER + (side * MOST_DIMENSIONS)});
    return walk;
}

static const Facts *conjoin(Arena *arena, const Facts *facts, const Facts *more)
{
    for (; more; more = more->next) {
        Facts *copy = arena_copy(arena, more, sizeof *more);
        copy->next = facts;
        facts = copy;
    }
    return facts;
}

static const Facts *facts_less(Arena *arena, const Facts *facts, Affine a, Affine b)
{
    return facts_add(arena, facts, affine_plus(affine_minus(b, a), -1));
}

/* Whether the facts let an iteration of `a` run before one of `b`. */
static bool may_precede(Arena *arena, Solver *solver, const Facts *facts, const Place *a,
                        const Place *b)
{
    int level = 0;
    for (; level < a->dimensions && a->positions[level] == b->positions[level]; level++) {
        Affine mine = affine_variable(a->base + level), other = affine_variable(b->base + level);
        if (solver_may_hold(solver, facts_less(arena, facts, mine, other)))
            return true;
        facts = facts_add_equal(arena, facts, mine, other);
    }
    return a->positions[level] < b->positions[level] && solver_may_hold(solver, facts);
}

/* The source runs first in the original, and `level` loops are in one iteration for both. */
typedef struct {
    const NestStatement *source, *sink;
    const Element *source_element, *sink_element;
    int level;
} Dependence;

struct NestDependences {
    VEC(Dependence) all;
};

static int shared_loops(const NestStatement *a, const NestStatement *b)
{
    int count = 0;
    while (count < MIN(a->depth, b->depth) && a->counters[count] == b->counters[count])
        count++;
    return count;
}

static Element element_at(Arena *arena, const Place *place, const Element *element)
{
    return element_substitute(arena, *element, place->statement->counters, place->counters,
                              place->statement->depth);
}

static const Facts *facts_if_dependent(Arena *arena, const Facts *facts, const Dependence *d,
                                       const Place *source, const Place *sink)
{
    Element from = element_at(arena, source, d->source_element),
            to = element_at(arena, sink, d->sink_element);
    facts = facts_if_same(arena, conjoin(arena, facts, sink->domain), &from, &to);
    for (int level = 0; level < d->level; level++)
        facts = facts_add_equal(arena, facts, source->counters[level], sink->counters[level]);
    if (d->level < shared_loops(d->source, d->sink))
        facts = facts_less(arena, facts, source->counters[d->level], sink->counters[d->level]);
    return facts;
}

static void add_dependences(Arena *arena, Solver *solver, NestDependences *found,
                            const Place *source, const Place *sink)
{
    const NestStatement *s = source->statement, *t = sink->statement;
    int levels = shared_loops(s, t) + (s->index < t->index);
    VEC_EACH (const NestAccess, a, s->accesses)
        VEC_EACH (const NestAccess, b, t->accesses) {
            if (a->element.array != b->element.array || (!a->writes && !b->writes))
                continue;
            for (int level = 0; level < levels; level++) {
                Dependence d = {s, t, &a->element, &b->element, level};
                if (solver_may_hold(solver,
                                    facts_if_dependent(arena, source->domain, &d, source, sink)))
                    VEC_PUSH(arena, found->all, d);
            }
        }
}

const NestDependences *nest_dependences(const Nest *nest, Solver *solver)
{
    NestDependences *found = ARENA_NEW(nest->arena, NestDependences);
    const Places *sources = places_of(nest->arena, solver, nest->tree, 0),
                 *sinks = places_of(nest->arena, solver, nest->tree, 1);
    VEC_EACH (const Place, source, sources->places)
        VEC_EACH (const Place, sink, sinks->places)
            add_dependences(nest->arena, solver, found, source, sink);
    return found;
}

static bool may_reverse(Arena *arena, Solver *solver, const NestDependences *dependences,
                        const Facts *facts, const Place *source, const Place *sink)
{
    VEC_EACH (const Dependence, d, dependences->all)
        if (d->source == source->statement && d->sink == sink->statement &&
            may_precede(arena, solver, facts_if_dependent(arena, facts, d, source, sink), sink,
                        source))
            return true;
    return false;
}

const char *check_nest_order(const Nest *nest, const NestDependences *dependences, NestList order,
                             const Facts *facts, Solver *solver)
{
    const Places *sources = places_of(nest->arena, solver, order, 0),
                 *sinks = places_of(nest->arena, solver, order, 1);
    bool is_reversed = sources->is_too_deep;
    for (int i = 0; i < sources->places.count && !is_reversed; i++) {
        Arena *arena = arena_new();
        const Place *source = &sources->places.at[i];
        const Facts *known = conjoin(arena, facts, source->domain);
        for (int j = 0; j < sinks->places.count && !is_reversed; j++)
            is_reversed =
                may_reverse(arena, solver, dependences, known, source, &sinks->places.at[j]);
        arena_free(arena);
    }
    return is_reversed ? "two accesses to one element may change places" : NULL;
}

/* `facts`, and that the place runs its statement for the counters `values`. */
static const Facts *facts_if_run(Arena *arena, const Facts *facts, const Place *place,
                                 const Affine *values)
{
    facts = conjoin(arena, facts, place->domain);
    for (int d = 0; d < place->statement->depth; d++)
        facts = facts_add_equal(arena, facts, place->counters[d], values[d]);
    return facts;
}

static bool may_repeat(const Places *first, const Places *second, const Facts *facts)
{
    Arena *arena = first->arena;
    VEC_EACH (const Place, a, first->places) {
        const Facts *known = conjoin(arena, facts, a->domain);
        VEC_EACH (const Place, b, second->places)
            if (a->statement == b->statement &&
                may_precede(arena, first->solver, facts_if_run(arena, known, b, a->counters), a, b))
                return true;
    }
    return false;
}

static const char *compare_instances(const Place *old, const Places *new, const Facts *facts)
{
    Arena *arena = new->arena;
    Affine values[MOST_NEST_DEPTH];
    VariableSet shared = ALL_PARAMETERS;
    for (int d = 0; d < MOST_NEST_DEPTH; d++) {
        values[d] = affine_variable(FIRST_COUNTER + MOST_DIMENSIONS + d);
        shared |= affine_variables(&values[d]);
    }
    const Facts *original = facts_if_run(arena, NULL, old, values);
    VEC(const Facts *) copies = {0};
    VEC_EACH (const Place, place, new->places) {
        if (place->statement != old->statement)
            continue;
        VEC_PUSH(arena, copies, facts_if_run(arena, NULL, place, values));
        if (!solver_includes(new->solver, &original, 1, conjoin(arena, facts, VEC_LAST(copies)),
                             shared))
            return "a statement may run for counters that it did not run for";
    }
    if (!solver_includes(new->solver, copies.at, copies.count, conjoin(arena, facts, original),
                         shared))
        return "an instance of a statement may be lost";
    return NULL;
}

const char *check_nest_instances(const Nest *nest, NestList order, const Facts *facts,
                                 Solver *solver)
{
    const Places *old = places_of(nest->arena, solver, nest->tree, 0),
                 *new = places_of(nest->arena, solver, order, 0);
    if (new->is_too_deep || may_repeat(new, places_of(nest->arena, solver, order, 1), facts))
        return "an instance of a statement may run twice";
    const char *fault = NULL;
    for (int i = 0; i < old->places.count && !fault; i++)
        fault = compare_instances(&old->places.at[i], new, facts);
    return fault;
}
