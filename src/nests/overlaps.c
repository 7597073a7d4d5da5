/* Decides which arrays the guard must show to be apart, and refuses a nest where it cannot. */
#include "src/explain/quote.h"
#include "src/nests/model.h"

#include <string.h>

enum { MOST_OVERLAPS = 16 };

static bool may_set(Node *node, void *variable)
{
    if (node->spelling)
        VEC_EACH (const NamedLocal, local, node->spelling->mentions)
            if (local->variable == variable && local->is_written)
                return true;
    return variable_set_by(node) == variable;
}

/* Such a pointer was made by the caller, so it is based on no other parameter and on no local. */
static bool is_as_passed(const Model *m, const Object *object)
{
    const Decl *decl = object->decl;
    return decl && !object->is_named && decl->kind == DECL_PARAMETER && is_in_register(decl) &&
           !any_node(&m->spelled->definition->body->node, may_set, (void *)decl);
}

/* The keyword must be the user's own: a macro for it may be empty in another build. */
static bool is_restricted(const Model *m, const Object *object)
{
    if (!is_as_passed(m, object) || !(object->decl->type->qualifiers & QUAL_RESTRICT))
        return false;
    const Spelling *spelling = object->decl->node.spelling;
    for (int at = spelling->first; at < spelling->end; at++)
        if (strstr(spelled_token(m->spelled, at)->text, "restrict"))
            return !spelled_tokens_vary(m->spelled, at, at + 1);
    return false;
}

static bool shares_memory(const Object *object)
{
    return object->decl->symbol && object->decl->symbol->may_share_memory;
}

static bool keeps_away_from(const Model *m, const Object *a, const Object *b)
{
    if (!a->is_named)
        return is_restricted(m, a) && (b->is_named || is_as_passed(m, b));
    if (b->is_named)
        return !shares_memory(a) && !shares_memory(b);
    return a->decl->symbol ? a->decl->symbol->is_read_only : is_as_passed(m, b);
}

static _Noreturn void refuse_overlap(Model *m, const Object *a, const Object *b, const char *why)
{
    m->refusal = (Refusal){arena_printf(m->arena, "%s may overlap %s, %s; `restrict` would tell",
                                        quote_node(m->arena, a->occurrence),
                                        quote_node(m->arena, b->occurrence), why),
                           &a->occurrence->origin};
    longjmp(m->escape, 1);
}

static void separate(Model *m, int first, int second)
{
    const Object *a = &m->objects.at[first], *b = &m->objects.at[second];
    if ((!a->is_written && !b->is_written) || keeps_away_from(m, a, b) || keeps_away_from(m, b, a))
        return;
    if (a->is_unbounded || b->is_unbounded) {
        if (!m->reading->unit->module->strict_aliasing || (a->kinds & b->kinds))
            refuse_overlap(m, a, b, "and a subscript has no bounds to test");
        return;
    }
    if (m->overlaps.count == MOST_OVERLAPS)
        refuse_overlap(m, a, b, "and there are too many such pairs to test");
    VEC_PUSH(m->arena, m->overlaps, (Overlap){first, second});
    m->nest.arrays.at[first].needs_spans |= !a->is_whole;
    m->nest.arrays.at[second].needs_spans |= !b->is_whole;
    m->nest.has_overlaps = true;
}

static bool are_plainly_apart(const Element *a, const Element *b)
{
    for (int i = 0; i < MIN(a->rank, b->rank); i++)
        if (affine_parallel(&a->subscripts[i], &b->subscripts[i]) &&
            !affine_variables(&a->subscripts[i]) &&
            a->subscripts[i].constant != b->subscripts[i].constant)
            return true;
    return a->array != b->array;
}

static void protect_fixed_reads(Model *m)
{
    VEC_EACH (const Work, work, m->works)
        VEC_EACH (const NestAccess, access, work->model->accesses)
            VEC_EACH (const Element, fixed, m->nest.fixed_reads)
                if (access->writes && !are_plainly_apart(&access->element, fixed))
                    refuse_nest(m, work->node, "%s may change a bound or an address that it uses");
}

void find_overlaps(Model *m)
{
    protect_fixed_reads(m);
    bool *is_used = ARENA_ARRAY(m->arena, bool, m->objects.count);
    VEC_EACH (const Occurrence, occurrence, m->occurrences)
        is_used[occurrence->shape.array] =
            m->nest.arrays.at[occurrence->shape.array].kind == ARRAY_MEMORY;
    for (int second = 0; second < m->objects.count; second++)
        for (int first = 0; first < second; first++)
            if (is_used[first] && is_used[second])
                separate(m, first, second);
}
