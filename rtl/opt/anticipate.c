/*
 * Gives CSE3 what unrolling the first iteration would, without a second copy of the body. Behind
 * the test that guards a rotated loop, the body is sure to run, so its invariant computations and
 * loads may run first as dead code. A load from a place that the loop also stores to goes into the
 * stored register, which then carries the value round the loop. What CSE3 finds no use for is
 * removed.
 *
 * Before any other loop, and so before a whole nest, only the work of the condition is sure to run.
 * Invariant work that can do no harm may run there all the same.
 */
#include "rtl/opt/anticipate.h"

#include "rtl/check/anticipation.h"
#include "rtl/liveness.h"
#include "rtl/opt/cost.h"

enum { LARGEST_LOOP = 2000 }; /* instructions; the search for equal ones is quadratic */

typedef struct {
    Arena *arena;
    const Function *function;
    const PassOptions *options;
    const Liveness *liveness;
    Aliasing aliasing;
    int *writes;    /* in the loop at hand, for each register */
    Value *same_as; /* for each invariant result, the first register that holds the same */
    VEC(const Instr *) stores;
    Block early;
} Anticipator;

static bool is_invariant(const Anticipator *a, Value value)
{
    return !a->writes[value] || a->same_as[value];
}

static bool same_args(const Anticipator *a, const Instr *x, const Instr *y, int count)
{
    for (int i = 0; i < count; i++)
        if (x->args[i] != y->args[i] &&
            (!a->same_as[x->args[i]] || a->same_as[x->args[i]] != a->same_as[y->args[i]]))
            return false;
    return true;
}

static bool is_free(const Anticipator *a, Value value, Span loop)
{
    return a->writes[value] == 1 && !a->same_as[value] && !value_info(a->function, value)->pinned &&
           !intset_contains(a->liveness->sets, a->liveness->live_in[loop.first], value);
}

/* The register that the loop stores to the place of `load`, or NO_VALUE. */
static Value stored_register(const Anticipator *a, const Instr *load)
{
    for (int i = a->stores.count - 1; i >= 0; i--) {
        const Instr *store = a->stores.at[i];
        if (store->path == load->path && same_args(a, load, store, load->arg_count))
            return store->args[store->arg_count - 1];
    }
    return NO_VALUE;
}

static void anticipate(Anticipator *a, const Instr *instr, Span loop)
{
    for (int i = 0; i < instr->arg_count; i++)
        if (!is_invariant(a, instr->args[i]))
            return;
    Instr early = *instr;
    Value stored = instr->op == OP_LOAD ? stored_register(a, instr) : NO_VALUE;
    if (stored)
        early.dest = stored;
    if (!early.dest || !is_free(a, early.dest, loop) ||
        !type_is_scalar(value_type(a->function, early.dest)) ||
        value_type(a->function, early.dest) != value_type(a->function, instr->dest))
        return;
    if (!stored)
        a->same_as[early.dest] = early.dest;
    VEC_EACH (const Instr, other, a->early.instrs)
        if (!stored && a->same_as[other->dest] && instr_same_operation(other, instr) &&
            same_args(a, other, instr, instr->arg_count))
            a->same_as[early.dest] = a->same_as[other->dest];
    VEC_PUSH(a->arena, a->early.instrs, early);
}

static void speculate(Anticipator *a, Span loop)
{
    const Liveness *live = a->liveness;
    int most = a->early.instrs.count + cost_most_speculated(a->options, a->function, loop);
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, instr, a->function->blocks.at[b].instrs)
            if (a->early.instrs.count < most &&
                instr_is_harmless(a->function, instr, live->sets, live->live_in[0]))
                anticipate(a, instr, loop);
}

static Block early_block(Anticipator *a, Span loop)
{
    const Block *blocks = a->function->blocks.at;
    a->early = (Block){0};
    a->stores.count = 0;
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, instr, blocks[b].instrs) {
            a->writes[instr->dest] += instr->dest != NO_VALUE;
            if (instr->op == OP_STORE)
                VEC_PUSH(a->arena, a->stores, instr);
        }
    Prospect prospect = prospect_from(a->arena, &a->aliasing, loop.first);
    VEC_EACH (const Upcoming, upcoming, prospect)
        if (upcoming->can_run_first)
            anticipate(a, upcoming->instr, loop);
    speculate(a, loop);
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, instr, blocks[b].instrs)
            a->writes[instr->dest] = a->same_as[instr->dest] = 0;
    return a->early;
}

static bool is_worth_a_block(const Anticipator *a)
{
    VEC_EACH (const Instr, instr, a->early.instrs)
        if (cost_of(a->function, instr))
            return true;
    return false;
}

Duplication anticipate_invariants(Arena *arena, const Function *function,
                                  const PassOptions *options)
{
    const Cfg *cfg = cfg_new(arena, function, EDGES_ALL);
    Spans loops = loop_spans(arena, cfg);
    if (!loops.count)
        return (Duplication){0};
    Anticipator a = {arena,
                     function,
                     options,
                     liveness_new(arena, function, LIVE_IF_READ),
                     aliasing_new(arena, function, true, cost_uses_types(options)),
                     ARENA_ARRAY(arena, int, function->values.count),
                     .same_as = ARENA_ARRAY(arena, Value, function->values.count)};
    Insertions insertions = {0};
    VEC_EACH (const Span, loop, loops) {
        if (span_instr_count(function, *loop) > LARGEST_LOOP ||
            !span_is_entered_from_before(cfg, *loop))
            continue;
        Block early = early_block(&a, *loop);
        if (is_worth_a_block(&a))
            VEC_PUSH(arena, insertions, (Insertion){loop->first, loop->first - 1, early});
    }
    return insert_blocks(arena, function, insertions);
}
