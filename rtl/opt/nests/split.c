/*
 * Splits the range of a loop where one iteration alone keeps it from being jammed: that in which a
 * subscript meets an outer counter, or the first ones, in which an inner triangle has not begun.
 */
#include "rtl/opt/nests/search.h"

static const NestNode *part_of(Search *s, const NestNode *loop, Affine first, const Affine *last)
{
    NestNode *part = nest_copy(s->arena, loop);
    part->first = first;
    if (last)
        part->lasts = (Affines){arena_copy(s->arena, last, sizeof *last), 1, 1};
    return part;
}

/* The iterations before `point`, that one written out, and those after it. */
static NestList split_at(Search *s, const NestNode *loop, Affine point)
{
    NestList parts = {0};
    Affine before = affine_plus(point, -1);
    if (!affine_equal(&point, &loop->first))
        VEC_PUSH(s->arena, parts, part_of(s, loop, loop->first, &before));
    nest_append(s->arena, &parts, nest_substitute(s->arena, loop->body, loop->counter, point));
    VEC_PUSH(s->arena, parts, part_of(s, loop, affine_plus(point, 1), NULL));
    return parts;
}

/* Adds the value of the counter at which `difference` is zero, if the loops around it fix that. */
static void add_root(Search *s, const Around *around, const NestNode *loop, Affine difference,
                     Affines *points)
{
    VariableSet known = ALL_PARAMETERS;
    for (; around; around = around->outer)
        known |= variable_bit(around->loop->counter);
    Affine point =
        affine_add(affine_variable(loop->counter), -difference.of[loop->counter], difference);
    VEC_EACH (const Affine, other, *points)
        if (affine_equal(other, &point))
            return;
    if (ABS(difference.of[loop->counter]) == 1 && !(affine_variables(&point) & ~known))
        VEC_PUSH(s->arena, *points, point);
}

static Affines points_of_interest(Search *s, const Around *around, const NestNode *loop)
{
    Affines points = {0};
    Uses uses = {0};
    collect_uses(s->arena, loop, NULL, &uses);
    VEC_EACH (const NestNode *, inner, loop->body)
        if ((*inner)->kind == NEST_LOOP)
            add_root(s, around, loop,
                     affine_plus(affine_minus((*inner)->lasts.at[0], (*inner)->first), 2), &points);
    VEC_EACH (const Use, write, uses)
        VEC_EACH (const Use, other, uses) {
            const Element *a = &write->element, *b = &other->element;
            for (int i = 0;
                 write->access->writes && a->array == b->array && i < MIN(a->rank, b->rank); i++)
                add_root(s, around, loop, affine_minus(a->subscripts[i], b->subscripts[i]),
                         &points);
        }
    return points;
}

NestList split_range(Search *s, const Around *around, const NestNode *loop)
{
    if (!is_two_deep(loop) || loop->step > 1 || loop->lasts.count > 1 ||
        !resists_jamming(s, around, loop))
        return (NestList){0};
    Affines points = points_of_interest(s, around, loop);
    const Facts *facts = facts_if_entered(s->arena, facts_around(s, around), loop);
    VEC_EACH (const Affine, point, points)
        if (solver_implies(s->solver, facts, affine_minus(*point, loop->first)) &&
            solver_implies(s->solver, facts, affine_minus(loop->lasts.at[0], *point)) &&
            guard_ensure(s, facts_around(s, around), affine_minus(loop->lasts.at[0], loop->first)))
            return split_at(s, loop, *point);
    return (NestList){0};
}
