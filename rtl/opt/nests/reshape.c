/*
 * Changes which loops there are and how they nest. Sinking a loop distributes it over its body and
 * interchanges it with each inner loop, until it is innermost everywhere. Tiling cuts an inner loop
 * into strips, and makes the loop over the strips the outer one.
 */
#include "rtl/opt/nests/search.h"

enum { MOST_TINY_TRIPS = 4, MOST_WRITTEN_OUT = 9, TILE_SIZE = 32 };

/* A change must promise this much, since the model is rough. */
static const double HIGHEST_COST_RATIO = 0.87;

typedef NestList Reshaping(Search *s, const Around *around, NestList list);
/* Empty if it does not apply. */
typedef NestList LoopChange(Search *s, const Around *around, const NestNode *loop);

static const NestNode *with_body(Search *s, const NestNode *loop, NestList body)
{
    NestNode *result = nest_copy(s->arena, loop);
    result->body = body;
    return result;
}

/* The node itself if nothing changes, so that what is known of it stays known. */
static const NestNode *reshape_body(Search *s, const Around *around, const NestNode *node,
                                    Reshaping *reshaping)
{
    if (node->kind != NEST_LOOP)
        return node;
    int changes = s->result.changes.count;
    NestList body = reshaping(s, &(Around){node, around}, node->body);
    return s->result.changes.count > changes || body.count != node->body.count
               ? with_body(s, node, body)
               : node;
}

static bool is_better(Search *s, const Around *around, NestList new, NestList old)
{
    return cost_with_blocks(s, around, new) <
               HIGHEST_COST_RATIO * cost_with_blocks(s, around, old) &&
           respects_dependences(s, around, new);
}

NestList write_out_tiny_loops(Search *s, NestList list)
{
    NestList result = {0};
    VEC_EACH (const NestNode *, entry, list) {
        NestNode *node = nest_copy(s->arena, *entry);
        node->body = write_out_tiny_loops(s, node->body);
        int64_t trips = node->kind == NEST_LOOP && is_innermost(node) ? nest_trips(node) : 0;
        node->is_unrolled =
            trips > 0 && trips <= MOST_TINY_TRIPS && trips * node->body.count <= MOST_WRITTEN_OUT;
        if (node->is_unrolled)
            note_change(s, CHANGE_WRITTEN_OUT, node->counter, (int)trips);
        VEC_PUSH(s->arena, result, node);
    }
    return nest_unroll(s->arena, result);
}

/* One loop that does the work of both, with the inner loops that then meet fused too; or NULL. */
static const NestNode *fused(Search *s, const NestNode *a, const NestNode *b)
{
    if (a->kind != NEST_LOOP || b->kind != NEST_LOOP || a->step != b->step || a->lasts.count != 1 ||
        b->lasts.count != 1 || !affine_equal(&a->first, &b->first) ||
        !affine_equal(a->lasts.at, b->lasts.at) || is_innermost(a) != is_innermost(b))
        return NULL;
    NestList body = {0};
    NestList second = nest_substitute(s->arena, b->body, b->counter, affine_variable(a->counter));
    const NestNode *seam = fused(s, VEC_LAST(a->body), second.at[0]);
    nest_append(s->arena, &body, a->body);
    if (seam)
        VEC_LAST(body) = seam;
    for (int i = seam != NULL; i < second.count; i++)
        VEC_PUSH(s->arena, body, second.at[i]);
    return with_body(s, a, body);
}

NestList fuse_loops(Search *s, const Around *around, NestList list)
{
    NestList result = {0};
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = reshape_body(s, around, *entry, fuse_loops);
        const NestNode *pair[] = {result.count ? VEC_LAST(result) : NULL, node};
        const NestNode *both = pair[0] ? fused(s, pair[0], node) : NULL;
        if (both && is_better(s, around, (NestList){&both, 1, 1}, (NestList){pair, 2, 2})) {
            note_change(s, CHANGE_FUSED, both->counter, 0);
            VEC_LAST(result) = both;
        } else {
            VEC_PUSH(s->arena, result, node);
        }
    }
    return result;
}

/* The body in parts: each loop alone, and the statements between loops together. */
static NestList distributed(Search *s, const NestNode *loop)
{
    NestList parts = {0}, part = {0};
    for (int i = 0; i < loop->body.count; i++) {
        VEC_PUSH(s->arena, part, loop->body.at[i]);
        if (loop->body.at[i]->kind == NEST_LOOP || i + 1 == loop->body.count ||
            loop->body.at[i + 1]->kind == NEST_LOOP) {
            VEC_PUSH(s->arena, parts, with_body(s, loop, part));
            part = (NestList){0};
        }
    }
    return parts;
}

/* Whether a scalar of each iteration passes from one part to another, so that it needs an array. */
static bool splits_a_scalar(Search *s, NestList parts)
{
    const NestNode **owners = ARENA_ARRAY(s->arena, const NestNode *, s->nest->arrays.count);
    VEC_EACH (const NestNode *, part, parts) {
        Uses uses = {0};
        collect_uses(s->arena, *part, NULL, &uses);
        VEC_EACH (const Use, use, uses) {
            const NestNode **owner = &owners[use->element.array];
            if (!is_private(s->nest, &use->element) ||
                !(element_variables(&use->element) & variable_bit((*part)->counter)))
                continue;
            if (*owner && *owner != *part)
                return true;
            *owner = *part;
        }
    }
    return false;
}

/* Sets the bounds to those constraints on the counter that `facts` and the others do not imply. */
static bool set_bounds(Search *s, NestNode *loop, Affines constraints, const Facts *facts)
{
    int firsts = 0;
    loop->lasts = (Affines){0};
    for (int i = 0; i < constraints.count; i++) {
        Affine bound = constraints.at[i];
        int64_t sign = bound.of[loop->counter];
        const Facts *others = facts;
        for (int j = i + 1; j < constraints.count; j++)
            if (constraints.at[j].of[loop->counter])
                others = facts_add(s->arena, others, constraints.at[j]);
        if (!sign || solver_implies(s->solver, others, bound))
            continue;
        if (ABS(sign) != 1)
            return false;
        facts = facts_add(s->arena, facts, bound);
        bound.of[loop->counter] = 0;
        firsts += sign > 0;
        if (sign > 0)
            loop->first = affine_scaled(bound, -1);
        else
            VEC_PUSH(s->arena, loop->lasts, bound);
    }
    return firsts == 1 && loop->lasts.count > 0;
}

/* The two loops of a perfect pair the other way round, or NULL. */
static const NestNode *interchanged(Search *s, const Around *around, const NestNode *old_outer)
{
    const NestNode *old_inner = old_outer->body.at[0];
    NestNode *outer = nest_copy(s->arena, old_inner), *inner = nest_copy(s->arena, old_outer);
    inner->body = old_inner->body;
    outer->body = nest_list_of(s->arena, inner);
    if (!bounds_depend_on(old_inner, old_outer->counter))
        return outer;
    const Facts *bounds =
        facts_within(s->arena, facts_within(s->arena, NULL, old_inner, 0), old_outer, 0);
    Affines all = {0};
    for (const Facts *bound = bounds; bound; bound = bound->next)
        VEC_PUSH(s->arena, all, bound->affine);
    Affines shadow = solver_project(s->solver, bounds, ~variable_bit(old_outer->counter));
    const Facts *facts = facts_around(s, around);
    if (outer->step > 1 || inner->step > 1 || !set_bounds(s, outer, shadow, facts) ||
        !set_bounds(s, inner, all, facts_within(s->arena, facts, outer, 0)))
        return NULL;
    /* The old bounds that do not mention the new inner counter must still hold. */
    facts = facts_within(s->arena, facts_within(s->arena, facts, outer, 0), inner, 0);
    VEC_EACH (const Affine, bound, all)
        if (!solver_implies(s->solver, facts, *bound))
            return NULL;
    return outer;
}

/* Empty if it cannot be done. */
static NestList sunk(Search *s, const Around *around, const NestNode *loop)
{
    NestList parts = distributed(s, loop);
    if (splits_a_scalar(s, parts))
        return (NestList){0};
    VEC_EACH (const NestNode *, part, parts) {
        if (is_innermost(*part))
            continue;
        const NestNode *outer = interchanged(s, around, *part);
        NestList body =
            outer ? sunk(s, &(Around){outer, around}, outer->body.at[0]) : (NestList){0};
        if (!body.count)
            return body;
        *part = with_body(s, outer, body);
    }
    return parts;
}

/* Puts in place of each loop, from the inside out, what `change` makes of it, if that is better. */
static NestList change_where_better(Search *s, const Around *around, NestList list,
                                    Reshaping *within, LoopChange *change, ChangeKind kind)
{
    NestList result = {0};
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = reshape_body(s, around, *entry, within);
        int conditions = s->conditions.count;
        NestList old = nest_list_of(s->arena, node);
        NestList parts = node->kind == NEST_LOOP ? change(s, around, node) : (NestList){0};
        bool is_taken = parts.count && is_better(s, around, parts, old);
        if (is_taken)
            note_change(s, kind, node->counter, 0);
        else
            s->conditions.count = conditions;
        nest_append(s->arena, &result, is_taken ? parts : old);
    }
    return result;
}

static NestList sunk_if_outer(Search *s, const Around *around, const NestNode *loop)
{
    return is_innermost(loop) ? (NestList){0} : sunk(s, around, loop);
}

NestList sink_loops(Search *s, const Around *around, NestList list)
{
    return change_where_better(s, around, list, sink_loops, sunk_if_outer, CHANGE_SUNK);
}

NestList split_loops(Search *s, const Around *around, NestList list)
{
    return change_where_better(s, around, list, split_loops, split_range, CHANGE_SPLIT);
}

/* Whether each iteration of `outer` goes again over a whole matrix whose rows `inner` selects. */
static bool rereads_matrix(Search *s, const NestNode *outer, const NestNode *inner)
{
    Uses uses = {0};
    VariableSet deeper = 0;
    VEC_EACH (const NestNode *, node, inner->body)
        if ((*node)->kind == NEST_LOOP && expected_trips(s, *node) > TILE_SIZE)
            deeper |= variable_bit((*node)->counter);
    collect_uses(s->arena, inner, NULL, &uses);
    VEC_EACH (const Use, use, uses) {
        VariableSet variables = element_variables(&use->element);
        if (use->element.rank > 1 && !(variables & variable_bit(outer->counter)) &&
            (variables & variable_bit(inner->counter)) && (variables & deeper))
            return true;
    }
    return false;
}

/* The perfect pair with its inner loop in strips, or NULL if that gains nothing. */
static const NestNode *tiled(Search *s, const NestNode *outer)
{
    const NestNode *inner = outer->body.at[0];
    if (inner->kind != NEST_LOOP || inner->lasts.count > 1 ||
        bounds_depend_on(inner, outer->counter) || expected_trips(s, inner) < 2 * TILE_SIZE ||
        !rereads_matrix(s, outer, inner))
        return NULL;
    NestNode *strips = nest_copy(s->arena, inner), *strip = nest_copy(s->arena, inner);
    strips->counter = TILE_COUNTER;
    strips->step *= TILE_SIZE;
    strip->first = affine_variable(TILE_COUNTER);
    strip->lasts = (Affines){0};
    VEC_PUSH(s->arena, strip->lasts, inner->lasts.at[0]);
    VEC_PUSH(s->arena, strip->lasts, affine_plus(strip->first, strips->step - 1));
    strips->body = nest_list_of(s->arena, with_body(s, outer, nest_list_of(s->arena, strip)));
    return strips;
}

/* The loop distributed, with each part tiled that gains; empty if none does, or it is not legal. */
static NestList tiled_parts(Search *s, const Around *around, const NestNode *loop)
{
    NestList parts = distributed(s, loop);
    if (splits_a_scalar(s, parts))
        return (NestList){0};
    int changes = s->result.changes.count;
    VEC_EACH (const NestNode *, part, parts) {
        const NestNode *strips = tiled(s, *part);
        if (strips) {
            note_change(s, CHANGE_TILED, (*part)->body.at[0]->counter, TILE_SIZE);
            *part = strips;
        }
    }
    if (s->result.changes.count > changes && respects_dependences(s, around, parts))
        return parts;
    s->result.changes.count = changes;
    return (NestList){0};
}

NestList tile_loops(Search *s, const Around *around, NestList list)
{
    NestList result = {0};
    VEC_EACH (const NestNode *, node, list) {
        NestList parts = (*node)->kind == NEST_LOOP ? tiled_parts(s, around, *node) : (NestList){0};
        if (parts.count)
            nest_append(s->arena, &result, parts);
        else
            VEC_PUSH(s->arena, result, reshape_body(s, around, *node, tile_loops));
    }
    return result;
}
