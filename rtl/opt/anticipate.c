/*
 * Gives CSE3 what unrolling the first iteration would, without a second copy of the body. Behind
 * the test that guards a rotated loop, the body is sure to run, so its invariant computations and
 * loads may run first as dead code. A load from a place that the loop also stores to goes into the
 * stored register, which then carries the value round the loop. What CSE3 finds no use for is
 * removed.
 */
#include "rtl/opt/anticipate.h"

#include "rtl/check/anticipation.h"
#include "rtl/liveness.h"

enum { LARGEST_LOOP = 2000 }; /* instructions; the search for equal ones is quadratic */

typedef struct {
    Arena *arena;
    const Function *function;
    const Liveness *liveness;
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
    Prospect prospect = prospect_from(a->arena, a->function, loop.first);
    VEC_EACH (const Upcoming, upcoming, prospect)
        if (upcoming->can_run_first)
            anticipate(a, upcoming->instr, loop);
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, instr, blocks[b].instrs)
            a->writes[instr->dest] = a->same_as[instr->dest] = 0;
    return a->early;
}

/* The loop tests at its end, and is entered from the block before it alone. */
static bool has_place_before(const Cfg *cfg, Span loop)
{
    const BlockList *entries = &cfg->predecessors[loop.first];
    return entries->count == 2 && entries->at[0] == loop.first - 1 &&
           block_end(&cfg->function->blocks.at[loop.last])->op == OP_BRANCH &&
           span_instr_count(cfg->function, loop) <= LARGEST_LOOP && span_can_be_copied(cfg, loop);
}

static Duplication insert_blocks(Arena *arena, const Function *function, const Block *early,
                                 int added)
{
    int count = function->blocks.count, next = 0;
    Function *result = function_copy(arena, function);
    int *order = ARENA_ARRAY(arena, int, count + added),
        *original_of = ARENA_ARRAY(arena, int, count + added);
    for (int b = 0; b < count; b++) {
        if (early[b].instrs.count) {
            Block block = early[b];
            VEC_PUSH(arena, block.instrs,
                     instr_make(result, OP_JUMP, NO_VALUE, NULL, 0,
                                block_end(&function->blocks.at[b - 1])->origin));
            VEC_PUSH(arena, block.successors, b);
            original_of[next] = NO_BLOCK;
            order[next++] = result->blocks.count;
            VEC_EACH (int, to, result->blocks.at[b - 1].successors)
                *to = *to == b ? result->blocks.count : *to;
            VEC_PUSH(arena, result->blocks, block);
            VEC_EACH (Instr, instr, block.instrs)
                instr->args = arena_copy(arena, instr->args, instr->arg_count * sizeof(Value));
        }
        original_of[next] = order[next] = b;
        next++;
    }
    function_reorder_blocks(result, order, next);
    return (Duplication){result, original_of, added};
}

Duplication anticipate_invariants(Arena *arena, const Function *function)
{
    const Cfg *cfg = cfg_new(arena, function, EDGES_ALL);
    Spans loops = innermost_loop_spans(arena, cfg);
    if (!loops.count)
        return (Duplication){0};
    Anticipator a = {arena, function, liveness_new(arena, function, LIVE_IF_READ),
                     ARENA_ARRAY(arena, int, function->values.count),
                     .same_as = ARENA_ARRAY(arena, Value, function->values.count)};
    Block *early = ARENA_ARRAY(arena, Block, function->blocks.count);
    int added = 0;
    VEC_EACH (const Span, loop, loops)
        if (has_place_before(cfg, *loop)) {
            early[loop->first] = early_block(&a, *loop);
            added += early[loop->first].instrs.count > 0;
        }
    return added ? insert_blocks(arena, function, early, added) : (Duplication){0};
}
