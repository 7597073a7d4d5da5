/* Trees of loops, and elements. Nodes are never changed once shared, so trees share their parts. */
#include "rtl/nest/nest.h"

NestNode *nest_copy(Arena *arena, const NestNode *node)
{
    return arena_copy(arena, node, sizeof *node);
}

NestList nest_list_of(Arena *arena, const NestNode *node)
{
    NestList list = {0};
    VEC_PUSH(arena, list, node);
    return list;
}

void nest_append(Arena *arena, NestList *list, NestList more)
{
    VEC_EACH (const NestNode *, node, more)
        VEC_PUSH(arena, *list, *node);
}

static Affine *substitute_each(Arena *arena, const Affine *affines, int count, int counter,
                               Affine by)
{
    Affine *result = ARENA_ARRAY(arena, Affine, count);
    for (int i = 0; i < count; i++)
        result[i] = affine_substitute(affines[i], counter, by);
    return result;
}

NestList nest_substitute(Arena *arena, NestList list, int counter, Affine by)
{
    NestList result = {0};
    VEC_EACH (const NestNode *, old, list) {
        NestNode *node = nest_copy(arena, *old);
        if (node->kind == NEST_RUN) {
            node->counters =
                substitute_each(arena, node->counters, node->statement->depth, counter, by);
        } else {
            int count = node->lasts.count;
            node->first = affine_substitute(node->first, counter, by);
            node->lasts =
                (Affines){substitute_each(arena, node->lasts.at, count, counter, by), count, count};
            node->body = nest_substitute(arena, node->body, counter, by);
            node->rest = nest_substitute(arena, node->rest, counter, by);
        }
        VEC_PUSH(arena, result, node);
    }
    return result;
}

int64_t nest_trips(const NestNode *loop)
{
    if (loop->lasts.count != 1 || !affine_parallel(&loop->first, &loop->lasts.at[0]))
        return -1;
    int64_t distance = loop->lasts.at[0].constant - loop->first.constant;
    return distance < 0 ? 0 : (distance / loop->step) + 1;
}

NestList nest_unroll(Arena *arena, NestList list)
{
    enum { MOST_COPIES = 64 };
    NestList result = {0};
    VEC_EACH (const NestNode *, old, list) {
        NestNode *node = nest_copy(arena, *old);
        int64_t trips = node->is_unrolled && node->block == 1 ? nest_trips(node) : -1;
        if (trips < 0 || trips > MOST_COPIES) {
            node->body = nest_unroll(arena, node->body);
            node->rest = nest_unroll(arena, node->rest);
            VEC_PUSH(arena, result, node);
            continue;
        }
        for (int trip = 0; trip < trips; trip++) {
            Affine value = affine_plus(node->first, (int64_t)trip * node->step);
            NestList copy = nest_substitute(arena, node->body, node->counter, value);
            nest_append(arena, &result, nest_unroll(arena, copy));
        }
    }
    return result;
}

const Facts *facts_within(Arena *arena, const Facts *facts, const NestNode *loop, int count)
{
    Affine counter = affine_variable(loop->counter);
    Affine furthest = affine_plus(counter, (int64_t)count * loop->step);
    facts = facts_add(arena, facts, affine_minus(counter, loop->first));
    VEC_EACH (const Affine, last, loop->lasts)
        facts = facts_add(arena, facts, affine_minus(*last, furthest));
    return facts;
}

const Facts *facts_if_entered(Arena *arena, const Facts *facts, const NestNode *loop)
{
    VEC_EACH (const Affine, last, loop->lasts)
        facts = facts_add(arena, facts, affine_minus(*last, loop->first));
    return facts;
}

bool nest_is_entered(Solver *solver, const Facts *facts, const NestNode *loop)
{
    VEC_EACH (const Affine, last, loop->lasts)
        if (!solver_implies(solver, facts, affine_minus(*last, loop->first)))
            return false;
    return true;
}

static bool find_path(Arena *arena, NestList list, int counter, NestList *path)
{
    VEC_EACH (const NestNode *, node, list) {
        if ((*node)->kind != NEST_LOOP)
            continue;
        VEC_PUSH(arena, *path, *node);
        if ((*node)->counter == counter || find_path(arena, (*node)->body, counter, path))
            return true;
        path->count--;
    }
    return false;
}

NestList nest_path(const Nest *nest, int counter)
{
    NestList path = {0};
    find_path(nest->arena, nest->tree, counter, &path);
    return path;
}

const Facts *facts_down_to(const Nest *nest, const Facts *facts, int counter)
{
    NestList path = nest_path(nest, counter);
    VEC_EACH (const NestNode *, loop, path)
        facts = facts_within(nest->arena, facts, *loop, 0);
    return facts;
}

const Facts *facts_if_reached(const Nest *nest, int counter)
{
    const Facts *facts = facts_down_to(nest, NULL, counter);
    NestList path = nest_path(nest, counter);
    /* Bounds alone would allow the values that a step skips. */
    VEC_EACH (const NestNode *, loop, path)
        if ((*loop)->step > 1)
            facts = facts_add_equal(nest->arena, facts, affine_variable((*loop)->counter),
                                    (*loop)->first);
    return facts;
}

Element element_substitute(Arena *arena, Element element, const int *variables,
                           const Affine *values, int count)
{
    Affine *subscripts = ARENA_ARRAY(arena, Affine, element.rank);
    for (int i = 0; i < element.rank; i++)
        subscripts[i] = affine_substitute_all(element.subscripts[i], variables, values, count);
    element.subscripts = subscripts;
    return element;
}

Element element_of(Arena *arena, const NestNode *run, int access)
{
    const NestStatement *statement = run->statement;
    return element_substitute(arena, statement->accesses.at[access].element, statement->counters,
                              run->counters, statement->depth);
}

bool element_equal(const Element *a, const Element *b)
{
    if (a->array != b->array || a->shape != b->shape || a->rank != b->rank || !a->is_exact ||
        !b->is_exact)
        return false;
    for (int i = 0; i < a->rank; i++)
        if (!affine_equal(&a->subscripts[i], &b->subscripts[i]))
            return false;
    return true;
}

VariableSet element_variables(const Element *element)
{
    VariableSet variables = 0;
    for (int i = 0; i < element->rank; i++)
        variables |= affine_variables(&element->subscripts[i]);
    return variables;
}

const Facts *facts_if_same(Arena *arena, const Facts *facts, const Element *a, const Element *b)
{
    for (int i = 0; i < MIN(a->rank, b->rank); i++)
        facts = facts_add_equal(arena, facts, a->subscripts[i], b->subscripts[i]);
    return facts;
}

bool elements_may_meet(Arena *arena, Solver *solver, const Facts *facts, const Element *a,
                       const Element *b)
{
    if (a->array != b->array)
        return false;
    for (int i = 0; i < MIN(a->rank, b->rank); i++)
        if (a->subscripts[i].constant != b->subscripts[i].constant &&
            affine_parallel(&a->subscripts[i], &b->subscripts[i]))
            return false;
    const Facts *same = facts_if_same(arena, facts, a, b);
    return same == facts || solver_may_hold(solver, same);
}

static bool first_iteration_touches(Arena *arena, const NestNode *loop, NestList body,
                                    const Element *element, bool by_writing)
{
    VEC_EACH (const NestNode *, node, body) {
        if ((*node)->kind != NEST_RUN)
            continue;
        NestList first = nest_substitute(arena, (NestList){node, 1, 1}, loop->counter, loop->first);
        if (nest_surely_touches(arena, first.at[0], element, by_writing))
            return true;
    }
    return false;
}

bool nest_surely_touches(Arena *arena, const NestNode *node, const Element *element,
                         bool by_writing)
{
    if (node->kind == NEST_LOOP)
        return first_iteration_touches(arena, node, node->body, element, by_writing) &&
               (node->block == 1 ||
                first_iteration_touches(arena, node, node->rest, element, by_writing));
    for (int i = 0; node->kind == NEST_RUN && i < node->statement->accesses.count; i++) {
        const NestAccess *access = &node->statement->accesses.at[i];
        if (access->element.array != element->array ||
            !(by_writing ? access->is_surely_written : access->is_sure))
            continue;
        Element touched = element_of(arena, node, i);
        if (element_equal(&touched, element))
            return true;
    }
    return false;
}
