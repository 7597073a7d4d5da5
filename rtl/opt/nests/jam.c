/*
 * Unroll-and-jam. The iterations of a block go through each inner loop together. Where they do not
 * agree on its bounds, as in a triangle or after skewing, they share the part that they have in
 * common, and each runs its own head and tail. All that is not shared runs iteration by iteration.
 */
#include "rtl/opt/nests/search.h"

typedef struct {
    Search *search;
    Lane lane;
    int point; /* the counter of the iterations within the block */
    bool has_failed;
} Jam;

static bool writes_depend_on(Jam *j, const NestNode *node)
{
    Uses uses = {0};
    collect_uses(j->search->arena, node, NULL, &uses);
    VEC_EACH (const Use, use, uses)
        if (use->access->writes && (element_variables(&use->element) & variable_bit(j->point)))
            return true;
    return false;
}

static const NestNode *loop_over_points(Jam *j, NestList body)
{
    Arena *arena = j->search->arena;
    const NestNode *only = body.count == 1 ? body.at[0] : NULL;
    /* The terms of one sum are kept together, so that they can become one expression. */
    if (only && only->kind == NEST_LOOP && only->counter >= FIRST_POINT_COUNTER &&
        only->body.count == 1 && !writes_depend_on(j, only)) {
        NestNode *outer = nest_copy(arena, only);
        outer->body = nest_list_of(arena, loop_over_points(j, only->body));
        return outer;
    }
    NestNode loop = {NEST_LOOP, j->point, .step = 1, .block = 1, .body = body, .is_unrolled = true};
    VEC_PUSH(arena, loop.lasts, affine_constant(j->lane.factor - 1));
    return nest_copy(arena, &loop);
}

static void flush(Jam *j, NestList *out, NestList *pending)
{
    if (pending->count)
        VEC_PUSH(j->search->arena, *out, loop_over_points(j, *pending));
    *pending = (NestList){0};
}

/* The bound for the iteration of the block that has the highest one, or the lowest. */
static Affine shared_bound(const Jam *j, Affine bound, bool is_highest)
{
    bool takes_last = (bound.of[j->point] > 0) == is_highest;
    return affine_substitute(bound, j->point, affine_constant(takes_last ? j->lane.factor - 1 : 0));
}

static const NestNode *skewed(Jam *j, const NestNode *loop)
{
    Arena *arena = j->search->arena;
    Affine lag = affine_scaled(affine_variable(j->point), j->lane.skew);
    Affine own = affine_minus(affine_variable(loop->counter), lag);
    NestNode *result = nest_copy(arena, loop);
    result->first = affine_add(loop->first, 1, lag);
    result->lasts = (Affines){0};
    VEC_EACH (const Affine, last, loop->lasts)
        VEC_PUSH(arena, result->lasts, affine_add(*last, 1, lag));
    result->body = nest_substitute(arena, loop->body, loop->counter, own);
    result->rest = nest_substitute(arena, loop->rest, loop->counter, own);
    return result;
}

/* A few iterations of the loop, one at a time. */
static const NestNode *edge_of(Jam *j, const NestNode *loop, Affine first, Affine last)
{
    NestNode edge = {NEST_LOOP,  loop->counter,  .step = 1,
                     .block = 1, .first = first, .is_unrolled = true};
    edge.body = loop->block > 1 ? loop->rest : loop->body;
    VEC_PUSH(j->search->arena, edge.lasts, last);
    return nest_copy(j->search->arena, &edge);
}

static NestList jam_list(Jam *j, NestList list, const Facts *facts);

static void jam_loop(Jam *j, const NestNode *loop, const Facts *facts, NestList *out,
                     NestList *pending)
{
    Arena *arena = j->search->arena;
    NestNode *shared = nest_copy(arena, loop);
    shared->first = shared_bound(j, loop->first, true);
    shared->lasts = (Affines){0};
    bool has_head = loop->first.of[j->point], has_tail = false;
    VEC_EACH (const Affine, last, loop->lasts) {
        VEC_PUSH(arena, shared->lasts, shared_bound(j, *last, false));
        has_tail |= last->of[j->point] != 0;
    }
    Affine beyond = affine_plus(shared->lasts.at[0], 1);
    if (has_head || has_tail)
        j->has_failed |= loop->step > 1 || loop->lasts.count > 1 ||
                         !guard_ensure(j->search, facts, affine_minus(beyond, shared->first));
    if (has_head)
        VEC_PUSH(arena, *pending, edge_of(j, loop, loop->first, affine_plus(shared->first, -1)));
    flush(j, out, pending);
    facts = facts_within(arena, facts, shared, 0);
    shared->body = jam_list(j, loop->body, facts);
    shared->rest = jam_list(j, loop->rest, facts);
    VEC_PUSH(arena, *out, shared);
    if (has_tail)
        VEC_PUSH(arena, *pending, edge_of(j, loop, beyond, loop->lasts.at[0]));
}

static NestList jam_list(Jam *j, NestList list, const Facts *facts)
{
    NestList out = {0}, pending = {0};
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = *entry;
        if (node->kind == NEST_RUN || node->is_unrolled)
            VEC_PUSH(j->search->arena, pending, node);
        else
            jam_loop(j, j->lane.skew ? skewed(j, node) : node, facts, &out, &pending);
    }
    flush(j, &out, &pending);
    return out;
}

NestList jam(Search *s, const Around *around, Lane lane, NestList body)
{
    const NestNode *loop = lane.loop;
    Jam j = {s, lane, FIRST_POINT_COUNTER, false};
    for (const Around *outer = around; outer; outer = outer->outer)
        j.point++;
    Affine own = affine_add(affine_variable(loop->counter), loop->step, affine_variable(j.point));
    const Facts *facts = facts_within(s->arena, facts_around(s, around), loop, lane.factor - 1);
    body = jam_list(&j, nest_substitute(s->arena, body, loop->counter, own), facts);
    return j.has_failed ? (NestList){0} : body;
}
