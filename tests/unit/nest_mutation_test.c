/*
 * The planner and the checkers of loop nests, against an interpreter of the model. A statement's
 * result is a hash of what it read, so any change of order that matters shows in memory.
 */
#include "rtl/check/nest.h"
#include "rtl/nest/text.h"
#include "rtl/opt/nests/plan.h"

#include <string.h>

enum { PARAMETERS = 2, ARRAYS = 3, LARGEST_SIZE = 11, MOST_STEPS = 100000, MOST_REGISTERS = 4096 };

static int pick(GRand *random, int count)
{
    return g_rand_int_range(random, 0, count);
}

/* Random nests. */

typedef struct {
    GRand *random;
    Nest *nest;
    int loops, depth, counters[MOST_NEST_DEPTH];
} Maker;

static Affine some_counter(Maker *m)
{
    return affine_variable(m->counters[pick(m->random, m->depth)]);
}

static NestAccess some_access(Maker *m, bool writes)
{
    Affine *subscripts = ARENA_ARRAY(m->nest->arena, Affine, 2);
    for (int i = 0; i < 2; i++)
        subscripts[i] = affine_plus(some_counter(m), pick(m->random, 3) ? 0 : pick(m->random, 3));
    int array = writes ? 0 : pick(m->random, ARRAYS);
    Element element = {array, 2, subscripts, true, array};
    return (NestAccess){element, !writes || pick(m->random, 3), writes, true, writes};
}

static const NestNode *some_run(Maker *m)
{
    Arena *arena = m->nest->arena;
    NestStatement *statement = ARENA_NEW(arena, NestStatement);
    *statement = (NestStatement){m->nest->statements.count, m->depth, .operations = 2};
    Affine *counters = ARENA_ARRAY(arena, Affine, m->depth);
    for (int depth = 0; depth < m->depth; depth++) {
        statement->counters[depth] = m->counters[depth];
        counters[depth] = affine_variable(m->counters[depth]);
    }
    for (int i = 0; i < 3; i++) {
        NestAccess access = some_access(m, i == 0);
        bool is_new = true;
        VEC_EACH (const NestAccess, known, statement->accesses)
            is_new &= !element_equal(&known->element, &access.element);
        if (is_new)
            VEC_PUSH(arena, statement->accesses, access);
    }
    VEC_PUSH(arena, m->nest->statements, statement);
    return nest_copy(arena, &(NestNode){NEST_RUN, .statement = statement, .counters = counters});
}

static const NestNode *some_loop(Maker *m, int levels)
{
    Arena *arena = m->nest->arena;
    NestNode loop = {NEST_LOOP, FIRST_COUNTER + m->loops++, .step = 1 + !pick(m->random, 8),
                     .block = 1};
    int triangle = m->depth ? pick(m->random, 8) : -1;
    Affine end = triangle == 0 ? some_counter(m) : affine_variable(pick(m->random, PARAMETERS));
    loop.first = triangle == 1 ? some_counter(m) : affine_constant(pick(m->random, 2));
    VEC_PUSH(arena, loop.lasts, affine_plus(end, -1));
    m->counters[m->depth++] = loop.counter;
    if (!pick(m->random, 4))
        VEC_PUSH(arena, loop.body, some_run(m));
    const NestNode *core = levels > 1 ? some_loop(m, levels - 1) : some_run(m);
    VEC_PUSH(arena, loop.body, core);
    m->depth--;
    return nest_copy(arena, &loop);
}

static Nest *some_nest(Arena *arena, GRand *random)
{
    Nest *nest = ARENA_NEW(arena, Nest);
    *nest = (Nest){arena, .has_overlaps = true};
    for (int p = 0; p < PARAMETERS; p++)
        VEC_PUSH(arena, nest->parameters, (NestParameter){true, .read_within = NO_COUNTER});
    for (int array = 0; array < ARRAYS; array++) {
        VEC_PUSH(arena, nest->arrays, (NestArray){ARRAY_MEMORY, .needs_spans = true});
        VEC_PUSH(arena, nest->shapes, (NestShape){8, true, true});
    }
    Maker maker = {random, .nest = nest};
    nest->tree = nest_list_of(arena, some_loop(&maker, 1 + pick(random, 3)));
    return nest;
}

/* The interpreter. */

typedef struct {
    Arena *arena;
    const NestGuard *guard;
    int64_t variables[MOST_VARIABLES];
    guint registers[MOST_REGISTERS];
    GHashTable *memory, *touched; /* element -> value; the set of elements */
    int steps;
    bool is_outside_spans;
} Machine;

static int64_t value_of(const Machine *m, const Affine *affine)
{
    int64_t value = affine->constant;
    for (int v = 0; v < MOST_VARIABLES; v++)
        value += affine->of[v] * m->variables[v];
    return value;
}

static guint mix(guint hash, int64_t value)
{
    hash = (hash ^ (guint)value) * 2654435761U;
    return hash ^ (hash >> 15);
}

static void *address_of(Machine *m, const Element *element)
{
    guint address = mix(1, element->array);
    for (int i = 0; i < element->rank; i++)
        address = mix(address, value_of(m, &element->subscripts[i]));
    int64_t row = element->rank ? value_of(m, element->subscripts) : 0;
    bool is_spanned = false;
    VEC_EACH (const NestSpan, span, m->guard->spans)
        is_spanned |= span->array == element->array && value_of(m, &span->first) <= row &&
                      row <= value_of(m, &span->last);
    m->is_outside_spans |= !is_spanned;
    g_hash_table_add(m->touched, GUINT_TO_POINTER(address));
    return GUINT_TO_POINTER(address);
}

static guint load(Machine *m, const Element *element)
{
    void *address = address_of(m, element), *value;
    return GPOINTER_TO_UINT(
        g_hash_table_lookup_extended(m->memory, address, NULL, &value) ? value : address);
}

static void store(Machine *m, const Element *element, guint value)
{
    g_hash_table_insert(m->memory, address_of(m, element), GUINT_TO_POINTER(value));
}

static guint *register_at(Machine *m, int reg)
{
    return &m->registers[reg % MOST_REGISTERS];
}

static void run_statement(Machine *m, const NestNode *run)
{
    const NestStatement *statement = run->statement;
    int64_t outer[MOST_VARIABLES], own[MOST_NEST_DEPTH];
    guint result = mix(7, statement->index);
    memcpy(outer, m->variables, sizeof outer);
    for (int depth = 0; depth < statement->depth; depth++)
        own[depth] = value_of(m, &run->counters[depth]);
    for (int depth = 0; depth < statement->depth; depth++)
        result = mix(result, m->variables[statement->counters[depth]] = own[depth]);
    for (int writing = 0; writing < 2; writing++)
        for (int i = 0; i < statement->accesses.count; i++) {
            const NestAccess *access = &statement->accesses.at[i];
            int reg = register_of(run, i);
            if (!writing && access->reads)
                result = mix(result,
                             reg == IN_MEMORY ? load(m, &access->element) : *register_at(m, reg));
            if (writing && access->writes && reg == IN_MEMORY)
                store(m, &access->element, result);
            else if (writing && access->writes)
                *register_at(m, reg) = result;
        }
    memcpy(m->variables, outer, sizeof outer);
}

static void run_list(Machine *m, NestList list);

static bool has_room(const Machine *m, const NestNode *loop, int count)
{
    VEC_EACH (const Affine, last, loop->lasts)
        if (m->variables[loop->counter] + ((int64_t)(count - 1) * loop->step) > value_of(m, last))
            return false;
    return m->steps < MOST_STEPS;
}

static void run_loop(Machine *m, const NestNode *loop)
{
    int64_t *counter = &m->variables[loop->counter];
    *counter = value_of(m, &loop->first);
    if (!has_room(m, loop, 1))
        return;
    run_list(m, loop->before);
    for (; has_room(m, loop, loop->block); *counter += (int64_t)loop->block * loop->step)
        run_list(m, loop->body);
    for (; has_room(m, loop, 1); *counter += loop->step)
        run_list(m, loop->rest);
    run_list(m, loop->after);
}

static void run_list(Machine *m, NestList list)
{
    m->steps++;
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = *entry;
        guint *reg = register_at(m, node->holding.reg);
        if (node->kind == NEST_LOOP)
            run_loop(m, node);
        else if (node->kind == NEST_RUN)
            run_statement(m, node);
        else if (node->kind == NEST_STORE)
            store(m, &node->holding.element, *reg);
        else
            *reg = node->kind == NEST_LOAD ? load(m, &node->holding.element)
                                           : *register_at(m, node->from);
    }
}

static Machine *run(Arena *arena, const NestPlan *plan, NestList list, int n, int k)
{
    Machine *m = ARENA_NEW(arena, Machine);
    m->guard = &plan->guard;
    m->variables[0] = n;
    m->variables[1] = k;
    m->memory = arena_hash_table(arena, NULL, NULL);
    m->touched = arena_hash_table(arena, NULL, NULL);
    VEC_EACH (const Affine, condition, plan->guard.conditions)
        if (value_of(m, condition) < 0)
            return NULL;
    run_list(m, list);
    return m;
}

static bool tables_equal(GHashTable *a, GHashTable *b)
{
    GHashTableIter entries;
    g_hash_table_iter_init(&entries, a);
    for (void *key, *value; g_hash_table_iter_next(&entries, &key, &value);)
        if (g_hash_table_lookup(b, key) != value)
            return false;
    return g_hash_table_size(a) == g_hash_table_size(b);
}

/* Whether the plan writes the same values, and touches the same elements, within its spans. */
static bool behaves_alike(const Nest *nest, const NestPlan *plan)
{
    static const int SIZES[][2] = {{0, 3}, {1, 1}, {4, 9}, {8, 2}, {9, 10}, {LARGEST_SIZE, 8}};
    Arena *arena = arena_new();
    bool is_alike = true;
    for (size_t i = 0; i < G_N_ELEMENTS(SIZES) && is_alike; i++) {
        const Machine *old = run(arena, plan, nest->tree, SIZES[i][0], SIZES[i][1]),
                      *new = run(arena, plan, plan->code, SIZES[i][0], SIZES[i][1]);
        is_alike = !old || (!old->is_outside_spans && tables_equal(old->memory, new->memory) &&
                            tables_equal(old->touched, new->touched));
    }
    arena_free(arena);
    return is_alike;
}

/* The tests. */

typedef enum { OF_ACCESSES, OF_GUARD, OF_ORDER, OF_CODE, MUTATION_KINDS } MutationKind;

/* Adds or subtracts one from a number in one part of the text. */
static const char *mutated(Arena *arena, GRand *random, const char *text, MutationKind kind)
{
    static const char *const PARTS[][2] = {{"\naccess ", "\ndemands"},
                                           {"\nconditions", "\norder"},
                                           {"\norder", "\nregisters"},
                                           {"\ncode", "\nend"}};
    const char *begin = strstr(text, PARTS[kind][0]), *end = strstr(text, PARTS[kind][1]);
    const char *at = begin + pick(random, (int)(end - begin));
    while (at < end && !(at[-1] == ' ' && (g_ascii_isdigit(*at) || *at == '-')))
        at++;
    char *rest;
    int64_t number = g_ascii_strtoll(at, &rest, 10) + (pick(random, 2) ? 1 : -1);
    return arena_printf(arena, "%.*s%" G_GINT64_FORMAT "%s", (int)(at - text), text, number, rest);
}

typedef struct {
    int planned, reordered;
    int harmful[MUTATION_KINDS];
} Tally;

static bool flags_agree(const Nest *nest)
{
    VEC_EACH (const NestStatement *, statement, nest->statements)
        VEC_EACH (const NestAccess, access, (*statement)->accesses)
            if (!access->is_sure || access->is_surely_written != access->writes ||
                !(access->reads || access->writes) || access->element.rank != 2)
                return false;
    return true;
}

static void try_mutant(const char *text, MutationKind kind, GRand *random, Tally *tally)
{
    Arena *arena = arena_new();
    Nest nest;
    NestPlan plan;
    text = mutated(arena, random, text, kind);
    if (nest_from_text(arena, text, &nest, &plan) && flags_agree(&nest)) {
        /* Otherwise the code would give the mutant away, whatever the order is. */
        if (kind == OF_ORDER || kind == OF_ACCESSES)
            plan.code = nest_unroll(arena, plan.order);
        if (!check_nest_magnitudes(&nest, &plan) && !behaves_alike(&nest, &plan)) {
            tally->harmful[kind]++;
            if (!check_nest(&nest, &plan, solver_new(arena)))
                g_error("a wrong plan was accepted:\n%s", text);
        }
    }
    arena_free(arena);
}

static void try_nest(GRand *random, Tally *tally)
{
    enum { MUTANTS = 24 };
    Arena *arena = arena_new();
    const Nest *nest = some_nest(arena, random);
    PassOptions options = pass_options_for_level(2);
    options.consumer = (Consumer)pick(random, FOR_BACKEND + 1);
    NestProposal proposal = plan_nest(nest, &options, solver_new(arena));
    if (proposal.plan) {
        const char *text = nest_to_text(arena, nest, proposal.plan);
        g_assert_cmpstr(check_nest_text(arena, text, NULL), ==, NULL);
        g_assert_true(behaves_alike(nest, proposal.plan));
        tally->planned++;
        tally->reordered += proposal.is_reordered;
        for (int i = 0; i < MUTANTS; i++)
            try_mutant(text, (MutationKind)(i % MUTATION_KINDS), random, tally);
    }
    arena_free(arena);
}

static void test_plans_and_mutants(void)
{
    int nests = g_getenv("C2COPT_FULL") ? 2000 : 80;
    const char *seed = g_getenv("C2COPT_SEED");
    GRand *random = g_rand_new_with_seed(seed ? (guint32)g_ascii_strtoull(seed, NULL, 10) : 1);
    Tally tally = {0};
    for (int i = 0; i < nests; i++)
        try_nest(random, &tally);
    g_rand_free(random);
    g_test_message("%d planned, %d reordered; harmful mutants: %d, %d, %d, %d", tally.planned,
                   tally.reordered, tally.harmful[OF_ACCESSES], tally.harmful[OF_GUARD],
                   tally.harmful[OF_ORDER], tally.harmful[OF_CODE]);
    g_assert_cmpint(tally.reordered, >, nests / 8);
    for (int kind = 0; kind < MUTATION_KINDS; kind++)
        g_assert_cmpint(tally.harmful[kind], >, nests / 16);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/nests/plans-and-mutants", test_plans_and_mutants);
    return g_test_run();
}
