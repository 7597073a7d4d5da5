/*
 * Checks the registers of a plan, as a cache that writes back. It follows which element each
 * register holds, and requires that a statement finds every value where it looks for it, that
 * memory is up to date when it is read and at the end, and that no load or store is new.
 */
#include "rtl/check/nest.h"

typedef struct {
    Holding holding;
    bool is_dirty;   /* memory may be out of date */
    bool is_written; /* on every path, so a store is no new one */
} Entry;

typedef VEC(Entry) Cache;

typedef struct {
    Arena *arena;
    const Nest *nest;
    const NestPlan *plan;
    Solver *solver;
    const char *fault;
} Checker;

static void require(Checker *c, bool holds, const char *fault)
{
    if (!holds && !c->fault)
        c->fault = fault;
}

static Cache cache_copy(Checker *c, Cache cache)
{
    Cache copy = {0};
    VEC_EACH (const Entry, entry, cache)
        VEC_PUSH(c->arena, copy, *entry);
    return copy;
}

static Entry *find(Cache cache, const Holding *holding)
{
    VEC_EACH (Entry, entry, cache)
        if (entry->holding.reg == holding->reg &&
            element_equal(&entry->holding.element, &holding->element))
            return entry;
    return NULL;
}

static void forget(Checker *c, Cache *cache, int index)
{
    const Entry *entry = &cache->at[index];
    require(c, !entry->is_dirty || is_private(c->nest, &entry->holding.element),
            "a value is never stored");
    cache->at[index] = cache->at[--cache->count];
}

static void set_register(Checker *c, Cache *cache, Entry entry)
{
    const Holding *holding = &entry.holding;
    require(c,
            holding->reg >= 0 && holding->reg < c->plan->registers.count &&
                c->plan->registers.at[holding->reg] == holding->element.shape &&
                holding->element.is_exact,
            "a register has the wrong type");
    for (int i = cache->count - 1; i >= 0; i--)
        if (cache->at[i].holding.reg == holding->reg)
            forget(c, cache, i);
    VEC_PUSH(c->arena, *cache, entry);
}

static bool may_meet(Checker *c, const Facts *facts, const Element *a, const Element *b)
{
    return elements_may_meet(c->arena, c->solver, facts, a, b);
}

static void use_memory(Checker *c, Cache cache, const Facts *facts, const Element *element)
{
    require(c, !is_private(c->nest, element), "a private scalar has no memory");
    VEC_EACH (const Entry, entry, cache)
        require(c, !entry->is_dirty || !may_meet(c, facts, &entry->holding.element, element),
                "memory is used while a register has a newer value");
}

static void write_through(Checker *c, Cache *cache, const Facts *facts, const NestAccess *access,
                          Holding holding)
{
    const Entry *old = find(*cache, &holding);
    bool is_written = access->is_surely_written || (old && old->is_written);
    for (int i = cache->count - 1; i >= 0; i--) {
        Entry *entry = &cache->at[i];
        if (entry->holding.reg == holding.reg &&
            element_equal(&entry->holding.element, &holding.element))
            entry->is_dirty = false;
        if (may_meet(c, facts, &entry->holding.element, &holding.element))
            forget(c, cache, i);
    }
    if (holding.reg != IN_MEMORY)
        set_register(c, cache, (Entry){holding, true, is_written});
}

static void check_run(Checker *c, Cache *cache, const Facts *facts, const NestNode *run)
{
    const NestAccess *accesses = run->statement->accesses.at;
    int count = run->statement->accesses.count;
    Holding *used = ARENA_ARRAY(c->arena, Holding, count);
    for (int i = 0; i < count; i++) {
        used[i] = (Holding){register_of(run, i), element_of(c->arena, run, i)};
        if (used[i].reg == IN_MEMORY)
            use_memory(c, *cache, facts, &used[i].element);
        else if (accesses[i].reads || !accesses[i].is_surely_written)
            require(c, find(*cache, &used[i]), "a register does not hold what is read from it");
        /* The order of the accesses within a statement is not known. */
        for (int j = 0; j < i; j++)
            if ((accesses[i].writes || accesses[j].writes) &&
                (used[i].reg != IN_MEMORY || used[j].reg != IN_MEMORY))
                require(c,
                        used[i].reg == used[j].reg
                            ? element_equal(&used[i].element, &used[j].element)
                            : !may_meet(c, facts, &used[i].element, &used[j].element),
                        "a statement may see one element in two places");
    }
    for (int i = 0; i < count; i++)
        if (accesses[i].writes)
            write_through(c, cache, facts, &accesses[i], used[i]);
}

static bool is_touched(Checker *c, NestList list, int from, const Facts *facts,
                       const Element *element)
{
    for (int i = from; i < list.count; i++)
        if (nest_surely_touches(c->arena, list.at[i], element, false) &&
            nest_is_entered(c->solver, facts, list.at[i]))
            return true;
    return false;
}

/* Keeps what both know. Returns whether `into` lost anything. */
static bool meet(Checker *c, Cache *into, Cache other)
{
    bool is_changed = false;
    for (int i = into->count - 1; i >= 0; i--) {
        Entry *entry = &into->at[i], *twin = find(other, &entry->holding);
        is_changed |=
            !twin || twin->is_dirty > entry->is_dirty || twin->is_written < entry->is_written;
        if (!twin) {
            forget(c, into, i);
            continue;
        }
        entry->is_dirty |= twin->is_dirty;
        entry->is_written &= twin->is_written;
    }
    for (int i = other.count - 1; i >= 0; i--)
        if (!find(*into, &other.at[i].holding))
            forget(c, &other, i);
    return is_changed;
}

static void check_list(Checker *c, Cache *cache, const Facts *facts, NestList list,
                       const NestNode *next);

/* The cache after one pass through a body, in terms of the counter's next value. */
static Cache after_body(Checker *c, Cache head, const Facts *facts, const NestNode *loop,
                        NestList body, int block)
{
    Cache cache = cache_copy(c, head);
    check_list(c, &cache, facts_within(c->arena, facts, loop, block - 1), body, NULL);
    Affine earlier = affine_plus(affine_variable(loop->counter), -(int64_t)loop->step * block);
    VEC_EACH (Entry, entry, cache)
        entry->holding.element =
            element_substitute(c->arena, entry->holding.element, &loop->counter, &earlier, 1);
    return cache;
}

static void start_carrying(Checker *c, Cache *cache, const NestNode *loop)
{
    VEC_EACH (const Holding, carried, loop->carried) {
        Holding first = {carried->reg, element_substitute(c->arena, carried->element,
                                                          &loop->counter, &loop->first, 1)};
        Entry *entry = find(*cache, &first);
        require(c, entry, "a carried register is not set before its loop");
        if (entry)
            entry->holding = *carried;
    }
}

static void check_iterations(Checker *c, Cache *cache, const Facts *facts, const NestNode *loop)
{
    start_carrying(c, cache, loop);
    Cache end;
    do {
        end = after_body(c, *cache, facts, loop, loop->body, loop->block);
        if (loop->block > 1)
            meet(c, &end, after_body(c, *cache, facts, loop, loop->rest, 1));
    } while (!c->fault && meet(c, cache, cache_copy(c, end)));
    if (nest_is_entered(c->solver, facts, loop))
        *cache = end;
    for (int i = cache->count - 1; i >= 0; i--)
        if (element_variables(&cache->at[i].holding.element) & variable_bit(loop->counter))
            forget(c, cache, i);
}

static void check_loop(Checker *c, Cache *cache, const Facts *facts, const NestNode *loop)
{
    if (!loop->before.count && !loop->after.count) {
        check_iterations(c, cache, facts, loop);
        return;
    }
    Cache entered = cache_copy(c, *cache);
    facts = facts_if_entered(c->arena, facts, loop);
    check_list(c, &entered, facts, loop->before, loop);
    check_iterations(c, &entered, facts, loop);
    check_list(c, &entered, facts, loop->after, NULL);
    meet(c, cache, entered);
}

static void check_copy(Checker *c, Cache *cache, const NestNode *copy)
{
    VEC_EACH (const Entry, source, *cache)
        if (source->holding.reg == copy->from && !source->is_dirty) {
            set_register(c, cache,
                         (Entry){.holding = {copy->holding.reg, source->holding.element}});
            return;
        }
    require(c, false, "a register is copied that holds nothing, or what is not yet stored");
}

/* `next` is a loop that runs right after the list, or NULL. */
static void check_list(Checker *c, Cache *cache, const Facts *facts, NestList list,
                       const NestNode *next)
{
    for (int i = 0; i < list.count && !c->fault; i++) {
        const NestNode *node = list.at[i];
        const Element *element = &node->holding.element;
        if (node->kind == NEST_LOOP) {
            check_loop(c, cache, facts, node);
        } else if (node->kind == NEST_RUN) {
            check_run(c, cache, facts, node);
        } else if (node->kind == NEST_COPY) {
            check_copy(c, cache, node);
        } else if (node->kind == NEST_LOAD) {
            require(c,
                    next ? nest_surely_touches(c->arena, next, element, false)
                         : is_touched(c, list, i, facts, element),
                    "a load may be new");
            use_memory(c, *cache, facts, element);
            set_register(c, cache, (Entry){.holding = node->holding});
        } else {
            Entry *entry = find(*cache, &node->holding);
            require(c, entry && entry->is_written && !is_private(c->nest, element),
                    "a store may be new");
            if (entry)
                entry->is_dirty = false;
        }
    }
}

static bool affines_equal(const Affine *a, const Affine *b, int count)
{
    for (int i = 0; i < count; i++)
        if (!affine_equal(&a[i], &b[i]))
            return false;
    return true;
}

static bool does_same_work(NestList code, NestList plain);

static bool is_same_node(const NestNode *a, const NestNode *b)
{
    static const NestList nothing;
    if (a->kind != b->kind)
        return false;
    if (a->kind == NEST_RUN)
        return a->statement == b->statement &&
               affines_equal(a->counters, b->counters, a->statement->depth);
    return a->counter == b->counter && a->step == b->step && a->block == b->block &&
           affine_equal(&a->first, &b->first) && a->lasts.count == b->lasts.count &&
           affines_equal(a->lasts.at, b->lasts.at, a->lasts.count) &&
           does_same_work(a->before, nothing) && does_same_work(a->body, b->body) &&
           does_same_work(a->rest, b->rest) && does_same_work(a->after, nothing);
}

static bool does_same_work(NestList code, NestList plain)
{
    int count = 0;
    VEC_EACH (const NestNode *, node, code) {
        if ((*node)->kind != NEST_LOOP && (*node)->kind != NEST_RUN)
            continue;
        if (count == plain.count || !is_same_node(*node, plain.at[count]))
            return false;
        count++;
    }
    return count == plain.count;
}

const char *check_nest_registers(const Nest *nest, const NestPlan *plan, Solver *solver)
{
    Checker c = {arena_new(), nest, plan, solver, NULL};
    Cache cache = {0};
    require(&c, does_same_work(plan->code, nest_unroll(c.arena, plan->order)),
            "the code is not the loops that were checked");
    check_list(&c, &cache, facts_add_all(c.arena, NULL, plan->guard.conditions), plan->code, NULL);
    while (cache.count)
        forget(&c, &cache, 0);
    arena_free(c.arena);
    return c.fault;
}
