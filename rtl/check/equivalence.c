/*
 * Runs the two functions side by side. A cut point is a pair of points at which they start
 * together, with the sets of their registers that are equal there. From each one, both run to their
 * next decision, which must be the same, in the same world. Its successors are cut points in turn,
 * whose sets are split until they hold on every way in. Liveness only chooses which registers to
 * remember: nothing is known of the others.
 */
#include "rtl/check/equivalence.h"

#include "rtl/check/runs.h"
#include "rtl/liveness.h"
#include "rtl/verify.h"

enum { BEFORE, AFTER, SIDES };
enum { WORK_PER_INSTRUCTION = 50, LEAST_WORK = 1 << 22 };

/* Near a limit the two sides may fall out of step, so a failure is tried again under others. */
static const Limits LIMITS[] = {{32, 16, true}, {256, 16, false}, {256, G_MAXINT, true}};

static const char TOO_MUCH_WORK[] = "it is too intricate to check";

typedef struct {
    Point points[SIDES];
    Bindings registers[SIDES]; /* those of one set have one term: an unknown, or `undefined` */
    bool is_pending;
} Cut;

typedef struct {
    Arena *arena;
    Meanings meanings;
    Runner runners[SIDES];
    const Liveness *liveness[SIDES];
    LiveWalk *walks[SIDES];
    GHashTable *cuts;   /* by a term for the two points */
    VEC(Cut *) pending; /* a queue */
    GHashTable *sets;   /* while a cut's sets are split: (old set, term) -> new set */
    int64_t work;
} Checker;

static Bindings live_registers(Checker *c, int side, Point point)
{
    const Liveness *liveness = c->liveness[side];
    const Block *block = &c->runners[side].function->blocks.at[point.block];
    IntSet live = liveness->live_in[point.block];
    if (point.index > 0) {
        live_walk_start(c->walks[side], liveness->live_out[point.block]);
        for (int i = block->instrs.count - 1; i >= point.index; i--)
            live_walk_step(c->walks[side], &block->instrs.at[i]);
        live = live_walk_set(c->walks[side]);
    }
    Bindings registers = {ARENA_ARRAY(c->arena, Binding, intset_count(liveness->sets, live)), 0, 0};
    INTSET_EACH (value, liveness->sets, live)
        registers.at[registers.count++].value = value;
    return registers;
}

static Cut *find_cut(Checker *c, Point before, Point after)
{
    Bits numbers = {(uint64_t)before.block << 32 | (uint64_t)before.index,
                    (uint64_t)after.block << 32 | (uint64_t)after.index};
    const Term *key = term_intern(&c->meanings.terms, (Term){.kind = OP_JUMP, .bits = numbers});
    Cut *cut = g_hash_table_lookup(c->cuts, key);
    if (cut)
        return cut;
    cut = ARENA_NEW(c->arena, Cut);
    *cut = (Cut){{before, after},
                 {live_registers(c, BEFORE, before), live_registers(c, AFTER, after)},
                 true};
    g_hash_table_insert(c->cuts, (void *)key, cut);
    VEC_PUSH(c->arena, c->pending, cut);
    return cut;
}

/* Registers stay in one set if they were in one and hold one term now. Sets are numbered in order.
 */
static const Term *new_set(Checker *c, const Term *old_set, const Term *term)
{
    Meanings *m = &c->meanings;
    bool is_lasting = term == m->undefined || (m->is_closed && term->kind == TERM_NUMBER);
    if (is_lasting && (!old_set || old_set == term))
        return term;
    const Term *key = meaning_node(m, TERM_PAIR, 0, old_set, term);
    const Term *set = g_hash_table_lookup(c->sets, key);
    if (!set) {
        set = meaning_node(m, TERM_UNKNOWN, 1 + g_hash_table_size(c->sets), NULL, NULL);
        g_hash_table_insert(c->sets, (void *)key, (void *)set);
    }
    return set;
}

static void reach(Checker *c, Point before, Point after)
{
    Cut *cut = find_cut(c, before, after);
    bool has_changed = false;
    g_hash_table_remove_all(c->sets);
    for (int side = 0; side < SIDES; side++) {
        c->work += cut->registers[side].count;
        VEC_EACH (Binding, binding, cut->registers[side]) {
            const Term *old_set = binding->term;
            binding->term = new_set(c, old_set, runner_get(&c->runners[side], binding->value));
            has_changed |= binding->term != old_set;
        }
    }
    if (has_changed && !cut->is_pending)
        VEC_PUSH(c->arena, c->pending, cut);
    cut->is_pending |= has_changed;
}

/* All that the last instruction of the block depends on. */
static const Term *decision(Runner *runner, const Block *block, bool *is_negated)
{
    Meanings *m = runner->meanings;
    const Instr *end = block_end(block);
    const Term *list = end->op == OP_BRANCH ? runner_condition(runner, end, is_negated) : NULL;
    for (int i = 0; end->op != OP_BRANCH && i < end->arg_count; i++)
        list = meaning_node(m, TERM_PAIR, 0, runner_get(runner, end->args[i]), list);
    if (end->op == OP_SWITCH)
        list = meaning_node(m, TERM_PAIR, 0,
                            meaning_of_type(m, value_type(runner->function, end->args[0])), list);
    for (int i = 0; end->op == OP_JUMP_TO && i < block->successors.count; i++) {
        const Symbol *label = runner->function->blocks.at[block->successors.at[i]].label;
        list = meaning_node(m, TERM_PAIR, 0, label ? meaning_of_symbol(m, label) : NULL, list);
    }
    return meaning_node(m, end->op, (uint64_t)block->successors.count, list, NULL);
}

/* Returns what differs between the cut point and the next ones, or NULL. */
static const char *run_from(Checker *c, const Cut *cut)
{
    Point stops[SIDES];
    bool is_paused[SIDES], is_negated[SIDES] = {false, false};
    const Block *blocks[SIDES];
    const Term *decisions[SIDES], *worlds[SIDES];
    for (int side = 0; side < SIDES; side++) {
        Runner *runner = &c->runners[side];
        runner_reset(runner);
        VEC_EACH (const Binding, binding, cut->registers[side])
            runner_set(runner, binding->value, binding->term);
        stops[side] = runner_run(runner, cut->points[side], &is_paused[side]);
        blocks[side] = &runner->function->blocks.at[stops[side].block];
        decisions[side] =
            is_paused[side] ? NULL : decision(runner, blocks[side], &is_negated[side]);
        worlds[side] = runner_get(runner, WORLD);
    }
    if (worlds[BEFORE] != worlds[AFTER])
        return "a store, a call or a piece of text differs";
    if (decisions[BEFORE] != decisions[AFTER])
        return "a condition, a jump or the result differs";
    if (c->runners[AFTER].excess)
        return "it computes something new, or may do so out of turn";
    if (is_paused[BEFORE])
        reach(c, stops[BEFORE], stops[AFTER]);
    int swap = is_negated[BEFORE] != is_negated[AFTER];
    for (int i = 0; !is_paused[BEFORE] && i < blocks[BEFORE]->successors.count; i++)
        reach(c, (Point){blocks[BEFORE]->successors.at[i], 0},
              (Point){blocks[AFTER]->successors.at[i ^ swap], 0});
    return NULL;
}

static void enter(Checker *c)
{
    for (int side = 0; side < SIDES; side++) {
        Runner *runner = &c->runners[side];
        const Function *function = runner->function;
        INTSET_EACH (value, c->liveness[side]->sets, c->liveness[side]->live_in[0])
            runner_set(runner, value, c->meanings.undefined);
        for (int i = 0; i < function->params.count; i++)
            runner_set(runner, function->params.at[i],
                       meaning_node(&c->meanings, TERM_UNKNOWN, 1 + (uint64_t)i, NULL, NULL));
    }
    reach(c, (Point){0, 0}, (Point){0, 0});
}

static const char *compare(Checker *c, const Function *before, const Function *after, Limits limits)
{
    c->runners[BEFORE] = runner_new(&c->meanings, before, limits, NULL);
    c->runners[AFTER] = runner_new(&c->meanings, after, limits, &c->runners[BEFORE]);
    c->cuts = arena_hash_table(c->arena, NULL, NULL);
    c->pending.count = 0;
    c->work = 0;
    int64_t most_work = (int64_t)function_instr_count(before) * WORK_PER_INSTRUCTION + LEAST_WORK;
    enter(c);
    for (int next = 0; next < c->pending.count; next++) {
        Cut *cut = c->pending.at[next];
        cut->is_pending = false;
        const char *difference = run_from(c, cut);
        Point start = cut->points[BEFORE];
        const Origin *origin = before->blocks.at[start.block].instrs.at[start.index].origin;
        if (difference)
            return arena_printf(c->arena, "from line %d on, %s", origin ? origin->line : 0,
                                difference);
        if (c->work + c->runners[BEFORE].work + c->runners[AFTER].work > most_work)
            return TOO_MUCH_WORK;
    }
    return NULL;
}

static const Term *heading(Meanings *m, const Function *function)
{
    const Term *list = meaning_node(m, TERM_PAIR, function->symbol->is_external,
                                    meaning_of_symbol(m, function->symbol),
                                    meaning_of_type(m, function->symbol->type));
    VEC_EACH (const Value, param, function->params)
        list =
            meaning_node(m, TERM_PAIR, 0, meaning_of_type(m, value_type(function, *param)), list);
    return list;
}

static const char *check(Arena *arena, const Function *before, const Function *after,
                         bool is_closed)
{
    const char *fault = rtl_verify(arena, after);
    if (fault)
        return fault;
    Checker c = {arena, meanings_new(arena, before, after, is_closed),
                 .liveness = {liveness_new(arena, before, LIVE_IF_READ),
                              liveness_new(arena, after, LIVE_IF_READ)},
                 .sets = arena_hash_table(arena, NULL, NULL)};
    if (heading(&c.meanings, before) != heading(&c.meanings, after))
        return "the parameters or the type of the result differ";
    c.walks[BEFORE] = live_walk_new(arena, before, c.liveness[BEFORE]->sets);
    c.walks[AFTER] = live_walk_new(arena, after, c.liveness[AFTER]->sets);
    fault = compare(&c, before, after, LIMITS[0]);
    for (size_t i = 1; fault && fault != TOO_MUCH_WORK && i < G_N_ELEMENTS(LIMITS); i++)
        fault = compare(&c, before, after, LIMITS[i]) ? fault : NULL;
    return fault;
}

const char *check_equivalence(Arena *arena, const Function *before, const Function *after,
                              G_GNUC_UNUSED const Witness *witness)
{
    return check(arena, before, after, false);
}

const char *check_closed_equivalence(Arena *arena, const Function *before, const Function *after,
                                     G_GNUC_UNUSED const Witness *witness)
{
    return check(arena, before, after, true);
}
