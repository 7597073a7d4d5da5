/* The questions that every part of the search asks of a tree. */
#include "rtl/opt/nests/search.h"

bool is_innermost(const NestNode *loop)
{
    VEC_EACH (const NestNode *, node, loop->body)
        if ((*node)->kind == NEST_LOOP)
            return false;
    return true;
}

bool is_two_deep(const NestNode *loop)
{
    VEC_EACH (const NestNode *, node, loop->body)
        if ((*node)->kind == NEST_LOOP && !is_innermost(*node))
            return false;
    return true;
}

bool bounds_depend_on(const NestNode *loop, int counter)
{
    VEC_EACH (const Affine, last, loop->lasts)
        if (last->of[counter])
            return true;
    return loop->first.of[counter] != 0;
}

const Facts *facts_around(Search *s, const Around *around)
{
    if (!around)
        return facts_add_all(s->arena, NULL, s->conditions);
    return facts_within(s->arena, facts_around(s, around->outer), around->loop,
                        around->loop->block - 1);
}

bool respects_dependences(Search *s, const Around *around, NestList list)
{
    for (; around; around = around->outer) {
        NestNode *loop = nest_copy(s->arena, around->loop);
        loop->body = list;
        loop->block = 1;
        list = nest_list_of(s->arena, loop);
    }
    if (!s->dependences)
        s->dependences = nest_dependences(s->nest, s->solver);
    return !check_nest_order(s->nest, s->dependences, list, facts_around(s, NULL), s->solver);
}

void note_change(Search *s, ChangeKind kind, int counter, int factor)
{
    VEC_EACH (const NestChange, change, s->result.changes)
        if (change->kind == kind && change->counter == counter)
            return;
    VEC_PUSH(s->arena, s->result.changes, (NestChange){kind, counter, factor});
}

void collect_uses(Arena *arena, const NestNode *node, const Facts *facts, Uses *uses)
{
    if (node->kind == NEST_RUN) {
        for (int i = 0; i < node->statement->accesses.count; i++)
            VEC_PUSH(arena, *uses,
                     (Use){element_of(arena, node, i), &node->statement->accesses.at[i], facts});
        return;
    }
    const Facts *in_body = facts_within(arena, facts, node, node->block - 1);
    VEC_EACH (const NestNode *, inner, node->body)
        collect_uses(arena, *inner, in_body, uses);
    const Facts *in_rest = node->rest.count ? facts_within(arena, facts, node, 0) : NULL;
    VEC_EACH (const NestNode *, inner, node->rest)
        collect_uses(arena, *inner, in_rest, uses);
}
