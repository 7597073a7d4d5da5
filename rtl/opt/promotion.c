/*
 * For each place with an invariant address that a loop stores to, tries the ways of keeping it in a
 * register, the best first. Where some path leaves the loop without having stored, the stores stay
 * and only the loads go. CSE3 has run, so equal addresses have equal operands.
 */
#include "rtl/opt/promotion.h"

#include "rtl/check/promotion.h"
#include "rtl/opt/cost.h"

/* The soundness of each try takes a walk through the loop. */
enum { MOST_PLACES_TRIED = 24 };

typedef struct {
    Span loop;
    VEC(Promotion) promotions;
} Plan;

typedef VEC(Plan) Plans;

typedef struct {
    Arena *arena;
    const Function *function;
    const PassOptions *options;
    const Cfg *cfg;
    Aliasing aliasing;
    int *set_in; /* for each register, the first block of the latest loop that sets it */
} Planner;

/* Sets *found to the first load or store of the place in the loop. */
static bool find_access(const Function *function, Span loop, const Instr *access, Op op,
                        const Instr **found)
{
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, instr, function->blocks.at[b].instrs)
            if (instr->op == op && accesses_same_place(function, instr, access)) {
                *found = instr;
                return true;
            }
    return false;
}

static void try_place(Planner *p, Plan *plan, const Instr *store)
{
    const Function *function = p->function;
    Value stored = store->args[store->arg_count - 1], fresh = function->values.count;
    const Instr *load;
    bool is_loaded = find_access(function, plan->loop, store, OP_LOAD, &load);
    bool is_free = value_is_register(function, stored) && !value_info(function, stored)->pinned;
    if (!cost_allows_register(p->options, value_type(function, stored)))
        return;
    const Promotion tries[] = {{store, stored, false, true},
                               {store, fresh, false, true},
                               {store, fresh, true, true},
                               {store, fresh, true, false}};
    for (const Promotion *try = tries; try != tries + G_N_ELEMENTS(tries); try++) {
        if ((try->holder == fresh || is_free) && (try->is_sunk || is_loaded) &&
            promotion_is_sound(p->arena, &p->aliasing, p->cfg, plan->loop, try)) {
            VEC_PUSH(p->arena, plan->promotions, *try);
            return;
        }
    }
}

static bool is_candidate(const Planner *p, Span loop, const Instr *instr)
{
    if (instr->op != OP_STORE)
        return false;
    for (int i = 0; i <= instr->path->index_count; i++)
        if (p->set_in[instr->args[i]] == loop.first)
            return false;
    const Instr *first;
    return find_access(p->function, loop, instr, OP_STORE, &first) && first == instr;
}

static Plan plan_loop(Planner *p, Span loop)
{
    const Block *blocks = p->function->blocks.at;
    Plan plan = {.loop = loop};
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, instr, blocks[b].instrs)
            p->set_in[instr->dest] = loop.first;
    int tried = 0;
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, instr, blocks[b].instrs) {
            if (tried == MOST_PLACES_TRIED ||
                plan.promotions.count == cost_most_promoted(p->options))
                return plan;
            if (!is_candidate(p, loop, instr))
                continue;
            if (!p->aliasing.function)
                p->aliasing =
                    aliasing_new(p->arena, p->function, true, cost_uses_types(p->options));
            tried++;
            try_place(p, &plan, instr);
        }
    return plan;
}

static Plans make_plans(Arena *arena, const Cfg *cfg, const PassOptions *options)
{
    Planner p = {arena, cfg->function, options, cfg,
                 .set_in = ARENA_ARRAY(arena, int, cfg->function->values.count)};
    Plans plans = {0};
    Spans loops = innermost_loop_spans(arena, cfg);
    VEC_EACH (const Span, loop, loops) {
        if (!span_is_entered_from_before(cfg, *loop) || loop->last + 1 == cfg->block_count)
            continue;
        Plan plan = plan_loop(&p, *loop);
        if (plan.promotions.count)
            VEC_PUSH(arena, plans, plan);
    }
    return plans;
}

Duplication enclose_promoting_loops(Arena *arena, const Function *function,
                                    const PassOptions *options)
{
    const Cfg *cfg = cfg_new(arena, function, EDGES_ALL);
    Plans plans = make_plans(arena, cfg, options);
    Insertions insertions = {0};
    VEC_EACH (const Plan, plan, plans) {
        Span loop = plan->loop;
        bool has_entry = insertions.count && VEC_LAST(insertions).before == loop.first;
        if (!has_entry && !loop_has_own_entry(cfg, loop))
            VEC_PUSH(arena, insertions, (Insertion){loop.first, .from = loop.first - 1});
        if (!loop_has_own_exit(cfg, loop))
            VEC_PUSH(arena, insertions, (Insertion){loop.last + 1, .from = loop.first});
    }
    return insert_blocks(arena, function, insertions);
}

static void insert_instr(Arena *arena, Block *block, int at, Instr instr)
{
    VEC_PUSH(arena, block->instrs, instr);
    for (int i = block->instrs.count - 1; i > at; i--)
        block->instrs.at[i] = block->instrs.at[i - 1];
    block->instrs.at[at] = instr;
}

typedef struct {
    const Function *before;
    Function *after;
    Plan *plan;
    int sunk; /* how many stores stand after the loop */
} Promoter;

/* What goes before and after the loop is added at the first access, in that order. */
static void start_promotion(Promoter *p, Promotion *promotion)
{
    Arena *arena = p->after->arena;
    Span loop = p->plan->loop;
    const Instr *store = promotion->access, *load = store;
    if (promotion->holder >= p->before->values.count)
        promotion->holder = value_temporary(p->after, access_of(p->before, store).type);
    find_access(p->before, loop, store, OP_LOAD, &load);
    Block *entry = &p->after->blocks.at[loop.first - 1];
    if (promotion->is_preloaded)
        insert_instr(arena, entry, entry->instrs.count - 1,
                     promotion_access(arena, promotion, load, OP_LOAD));
    if (promotion->is_sunk)
        insert_instr(arena, &p->after->blocks.at[loop.last + 1], p->sunk++,
                     promotion_access(arena, promotion, store, OP_STORE));
}

static void rewrite_instr(Promoter *p, Block *block, const Instr *instr, bool *is_started)
{
    Function *after = p->after;
    for (int i = 0; i < p->plan->promotions.count; i++) {
        Promotion *promotion = &p->plan->promotions.at[i];
        if (!accesses_same_place(p->before, instr, promotion->access))
            continue;
        if (!is_started[i])
            start_promotion(p, promotion);
        is_started[i] = true;
        bool loads = instr->op == OP_LOAD;
        const Value *source = loads ? &promotion->holder : &instr->args[instr->arg_count - 1];
        VEC_PUSH(after->arena, block->instrs,
                 instr_make(after, OP_MOVE, loads ? instr->dest : promotion->holder, source, 1,
                            instr->origin));
        if (!loads && !promotion->is_sunk)
            VEC_PUSH(after->arena, block->instrs,
                     promotion_access(after->arena, promotion, instr, OP_STORE));
        return;
    }
    VEC_PUSH(after->arena, block->instrs, *instr);
}

static void carry_out(Promoter *p)
{
    Span loop = p->plan->loop;
    bool *is_started = ARENA_ARRAY(p->after->arena, bool, p->plan->promotions.count);
    for (int b = loop.first; b <= loop.last; b++) {
        Block *block = &p->after->blocks.at[b], old = *block;
        block->instrs = (Block){0}.instrs;
        VEC_EACH (const Instr, instr, old.instrs)
            rewrite_instr(p, block, instr, is_started);
    }
}

Function *promote_places(Arena *arena, const Function *function, const PassOptions *options,
                         int *count)
{
    const Cfg *cfg = cfg_new(arena, function, EDGES_ALL);
    Plans plans = make_plans(arena, cfg, options);
    Function *result = NULL;
    VEC_EACH (Plan, plan, plans) {
        if (!loop_has_own_entry(cfg, plan->loop) || !loop_has_own_exit(cfg, plan->loop))
            continue;
        result = result ? result : function_copy(arena, function);
        carry_out(&(Promoter){function, result, plan, 0});
        *count += plan->promotions.count;
    }
    return result;
}
