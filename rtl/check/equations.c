/*
 * The tables of equations, and the transfer function over them. Operands are forwarded through
 * move equations before any look-up. To drop an equation is always sound, which is how states are
 * kept small in long functions.
 */
#include "rtl/check/equations.h"

#include "rtl/check/alias.h"

enum {
    /* A state that grows past its limit keeps its newest equations. A short function can afford to
     * keep more, and needs to if its invariants are to last through an unrolled body. */
    LEAST_LIMIT = 320,
    GREATEST_LIMIT = 2560,
    LIMIT_TIMES_LENGTH = 1 << 23,
    LOADS_KEPT = 96, /* the most loads that are compared with a store */
    NO_EQUATION = NO_MEMBER
};

/* A right-hand side. */
typedef struct {
    Instr instr; /* with no destination, and an origin only if it is text */
    const Type *type;
    Bitmap equations;
    int first; /* of those; most have no other, and need no Entry */
} Expression;

typedef struct {
    const Expression *expression;
    Value holder;
    int number;
} Entry;

struct Equations {
    Arena *arena;
    const Function *function;
    IntSets *sets;
    EquationRules rules;
    Aliasing aliasing;
    int limit;
    bool is_closed; /* takes in no more equations */
    Catalog catalog;
    GHashTable *expressions, *entries;
    Bitmap *involving, *moves_into; /* for each register */
    Bitmap on_memory;
    Bitmap on_scope; /* those whose meaning a declaration can change */
    IntSet assumed;
    Bitmap state;
    int room;            /* so many more equations surely fit in the state */
    VEC(Value) operands; /* these two are scratch */
    Bitmap common;
};

/* Tables */

static guint hash_expression(const void *key)
{
    const Expression *expression = key;
    const Instr *instr = &expression->instr;
    guint hash = instr->op + g_direct_hash(expression->type) + g_direct_hash(instr->path) * 7 +
                 g_direct_hash(instr->origin);
    for (int i = 0; i < instr->arg_count; i++)
        hash = hash * 1000003 + (guint)instr->args[i];
    return hash;
}

static gboolean expressions_equal(const void *left, const void *right)
{
    const Expression *a = left, *b = right;
    return a->type == b->type && a->instr.origin == b->instr.origin &&
           instr_equal(&a->instr, &b->instr);
}

static guint hash_entry(const void *key)
{
    const Entry *entry = key;
    return g_direct_hash(entry->expression) * 31 + (guint)entry->holder;
}

static gboolean entries_equal(const void *left, const void *right)
{
    const Entry *a = left, *b = right;
    return a->expression == b->expression && a->holder == b->holder;
}

/* The same text can mean something else in another place, so only its copies match it. */
static Expression expression_of(const Equations *e, const Equation *equation)
{
    Expression expression = {.instr = *equation, .type = value_type(e->function, equation->dest)};
    expression.instr.dest = NO_VALUE;
    if (!op_is_text(equation->op))
        expression.instr.origin = NULL;
    return expression;
}

static Expression *find_expression(const Equations *e, const Equation *equation)
{
    Expression pattern = expression_of(e, equation);
    return g_hash_table_lookup(e->expressions, &pattern);
}

static int find_equation(const Equations *e, const Expression *expression, Value holder)
{
    if (e->catalog.at[expression->first].dest == holder)
        return expression->first;
    const Entry *entry = g_hash_table_lookup(e->entries, &(Entry){expression, holder, 0});
    return entry ? entry->number : NO_EQUATION;
}

/* A declaration that runs again makes a new local object, and measures its arrays anew. */
static bool depends_on_scope(const Equations *e, const Equation *equation)
{
    bool depends = op_is_text(equation->op);
    for (int i = 0; i <= equation->arg_count; i++) {
        Value value = i < equation->arg_count ? equation->args[i] : equation->dest;
        const ValueInfo *info = value_info(e->function, value);
        depends |= type_is_variably_modified(info->type) ||
                   (info->symbol && info->symbol->kind == SYMBOL_LOCAL);
    }
    return depends;
}

static int enter(Equations *e, const Equation *given, Expression *expression)
{
    int number = e->catalog.count;
    if (expression) {
        Entry entry = {expression, given->dest, number};
        g_hash_table_add(e->entries, arena_copy(e->arena, &entry, sizeof entry));
    } else {
        expression = ARENA_NEW(e->arena, Expression);
        *expression = expression_of(e, given);
        expression->instr.args =
            arena_copy(e->arena, given->args, given->arg_count * sizeof(Value));
        expression->first = number;
        g_hash_table_add(e->expressions, expression);
    }
    Equation equation = expression->instr;
    equation.dest = given->dest;
    VEC_PUSH(e->arena, e->catalog, equation);

    bitmap_add(e->arena, &expression->equations, number);
    for (int i = 0; i <= equation.arg_count; i++) {
        Value value = i < equation.arg_count ? equation.args[i] : equation.dest;
        if (value_is_register(e->function, value))
            bitmap_add(e->arena, &e->involving[value], number);
    }
    if (equation.op == OP_MOVE)
        bitmap_add(e->arena, &e->moves_into[equation.dest], number);
    if (instr_is(&equation, OP_READS))
        bitmap_add(e->arena, &e->on_memory, number);
    if (depends_on_scope(e, &equation))
        bitmap_add(e->arena, &e->on_scope, number);
    return number;
}

Equations *equations_new(Arena *arena, const Function *function, IntSets *sets, EquationRules rules)
{
    int length = function_instr_count(function), affordable = LIMIT_TIMES_LENGTH / length;
    Equations *e = ARENA_NEW(arena, Equations);
    *e = (Equations){.arena = arena,
                     .function = function,
                     .sets = sets,
                     .rules = rules,
                     .limit = CLAMP(affordable, LEAST_LIMIT, GREATEST_LIMIT),
                     .aliasing =
                         aliasing_new(arena, function, rules.alias_by_root, rules.alias_by_type),
                     .catalog = {ARENA_ARRAY(arena, Equation, length), 0, length},
                     .expressions = arena_hash_table(arena, hash_expression, expressions_equal),
                     .entries = arena_hash_table(arena, hash_entry, entries_equal),
                     .involving = ARENA_ARRAY(arena, Bitmap, function->values.count),
                     .moves_into = ARENA_ARRAY(arena, Bitmap, function->values.count)};
    return e;
}

/* Enough for the tables to be built. A false equation is harmless: no state can gain it. */
static bool is_well_formed(const Function *function, const Equation *equation)
{
    if ((unsigned)equation->op >= OP_COUNT || equation->arg_count < 0 ||
        (equation->op == OP_MOVE && equation->arg_count != 1))
        return false;
    if (equation->op == OP_LOAD &&
        (!equation->path || equation->arg_count != 1 + equation->path->index_count))
        return false;
    for (int i = 0; i <= equation->arg_count; i++) {
        Value value = i < equation->arg_count ? equation->args[i] : equation->dest;
        if (value <= NO_VALUE || value >= function->values.count)
            return false;
    }
    return true;
}

Equations *equations_of_catalog(Arena *arena, const Function *function, IntSets *sets,
                                EquationRules rules, Catalog catalog)
{
    Equations *e = equations_new(arena, function, sets, rules);
    if (catalog.count > e->catalog.capacity)
        e->catalog = (Catalog){ARENA_ARRAY(arena, Equation, catalog.count), 0, catalog.count};
    VEC_EACH (const Equation, equation, catalog) {
        if (!is_well_formed(function, equation))
            return NULL;
        enter(e, equation, find_expression(e, equation));
    }
    e->is_closed = true;
    return e;
}

Catalog equations_catalog(const Equations *e)
{
    return e->catalog;
}

/* What the state tells */

void equations_assume(Equations *e, IntSet state)
{
    e->assumed = state;
    e->room = e->limit - intset_count(e->sets, state);
    intset_to_bitmap(e->sets, state, e->arena, &e->state);
}

IntSet equations_state(const Equations *e)
{
    return intset_of_bitmap(e->sets, &e->state, e->assumed);
}

Value equations_forward(const Equations *e, Value value)
{
    if (!e->moves_into[value].count)
        return value;
    int move = bitmap_first_common(&e->state, &e->moves_into[value]);
    return move == NO_EQUATION ? value : e->catalog.at[move].args[0];
}

bool equations_equate(const Equations *e, Value a, Value b)
{
    Value source_a = equations_forward(e, a), source_b = equations_forward(e, b);
    return source_a == source_b || source_a == b || a == source_b;
}

/* The instruction on forwarded operands, which last until the next call. */
static Instr forwarded(Equations *e, const Instr *instr)
{
    e->operands.count = 0;
    for (int i = 0; i < instr->arg_count; i++) {
        /* Text reads its variables by name. */
        Value arg = instr->args[i];
        VEC_PUSH(e->arena, e->operands, op_is_text(instr->op) ? arg : equations_forward(e, arg));
    }
    Instr result = *instr;
    result.args = e->operands.at;
    /* Not for floats: the order of two NaNs can decide which one is the result. */
    if (instr_is(instr, OP_COMMUTES) && result.args[0] > result.args[1] &&
        type_is_integer(value_type(e->function, result.args[0]))) {
        Value first = result.args[0];
        result.args[0] = result.args[1];
        result.args[1] = first;
    }
    return result;
}

/* Whether the result is a scalar that depends on the operands, on memory, and on nothing else. */
static bool is_expression(const Equations *e, const Instr *instr)
{
    const Type *type = value_type(e->function, instr->dest);
    /* A cast measures the variable arrays in its type, by operands that it does not show. */
    return type_is_scalar(type) && !instr_has_effect(instr) &&
           !(instr->op == OP_CONVERT && type_is_variably_modified(type));
}

static Expression *find_computed(Equations *e, const Instr *instr)
{
    if (!is_expression(e, instr))
        return NULL;
    Equation equation = forwarded(e, instr);
    return find_expression(e, &equation);
}

IntSet equations_computing(Equations *e, const Instr *instr)
{
    const Expression *expression = find_computed(e, instr);
    if (!expression)
        return INTSET_EMPTY;
    bitmap_intersect(e->arena, &e->common, &e->state, &expression->equations);
    return intset_of_bitmap(e->sets, &e->common, INTSET_EMPTY);
}

static bool states(const Equations *e, const Expression *expression, Value holder)
{
    int number = find_equation(e, expression, holder);
    return number != NO_EQUATION && bitmap_contains(&e->state, number);
}

static bool holds(const Equations *e, const Expression *expression, Value holder)
{
    return states(e, expression, holder) || states(e, expression, equations_forward(e, holder));
}

bool equations_give(Equations *e, Value holder, const Instr *instr)
{
    const Expression *expression = find_computed(e, instr);
    return expression && holds(e, expression, holder);
}

/* The transfer function */

static void forget(Equations *e, const Bitmap *lost)
{
    bitmap_subtract(&e->state, lost);
}

/* `expression` is what find_expression() gives for the equation. */
static void learn(Equations *e, const Equation *equation, Expression *expression)
{
    int number = expression ? find_equation(e, expression, equation->dest) : NO_EQUATION;
    if (number == NO_EQUATION && e->is_closed)
        return;
    bitmap_add(e->arena, &e->state,
               number == NO_EQUATION ? enter(e, equation, expression) : number);
    if (--e->room >= 0)
        return;
    if (bitmap_count(&e->state) > e->limit)
        bitmap_keep_greatest(&e->state, e->limit / 5 * 4);
    e->room = e->limit - bitmap_count(&e->state);
}

static bool may_equate(const Equations *e, Value value)
{
    return type_is_scalar(value_type(e->function, value)) &&
           (e->rules.constants || value_is_register(e->function, value));
}

static void learn_move(Equations *e, Value dest, Value source)
{
    Equation move = {.op = OP_MOVE, .dest = dest, .arg_count = 1, .args = &source};
    if (may_equate(e, source))
        learn(e, &move, find_expression(e, &move));
}

static void step_move(Equations *e, const Instr *move)
{
    if (equations_equate(e, move->dest, move->args[0]))
        return;
    Value source = equations_forward(e, move->args[0]);
    forget(e, &e->involving[move->dest]);
    learn_move(e, move->dest, source);
}

static void step_expression(Equations *e, const Instr *instr)
{
    Equation equation = forwarded(e, instr);
    Expression *expression = find_expression(e, &equation);
    int known = expression ? bitmap_first_common(&e->state, &expression->equations) : NO_EQUATION;
    Value holder = NO_VALUE;
    if (known != NO_EQUATION) {
        holder = equations_forward(e, e->catalog.at[known].dest);
        /* The register keeps its value, so all that is known of it stays true. */
        if (holder == instr->dest || holds(e, expression, instr->dest))
            return;
    }
    forget(e, &e->involving[instr->dest]);
    if (!instr_reads(&equation, instr->dest))
        learn(e, &equation, expression);
    if (holder && e->rules.glb)
        learn_move(e, instr->dest, holder);
}

/* `writer` is a store or a call. */
static bool spares(const Equations *e, const Instr *writer, const Equation *reader)
{
    if (reader->op != OP_LOAD)
        return false;
    Access read = access_of(e->function, reader);
    if (writer->op == OP_CALL)
        return !call_may_write(&e->aliasing, writer, &read);
    Access written = access_of(e->function, writer);
    return accesses_are_disjoint(&e->aliasing, &written, &read) ||
           accesses_differ_in_type(&e->aliasing, &written, &read);
}

static void forget_overlapping(Equations *e, const Instr *writer)
{
    Bitmap *loads = &e->common;
    bitmap_intersect(e->arena, loads, &e->state, &e->on_memory);
    forget(e, loads);
    bitmap_keep_greatest(loads, e->rules.alias_analysis ? LOADS_KEPT : 0);
    int numbers[LOADS_KEPT], count = bitmap_list(loads, numbers);
    for (int i = 0; i < count; i++)
        if (spares(e, writer, &e->catalog.at[numbers[i]]))
            bitmap_add(e->arena, &e->state, numbers[i]);
}

static void step_store(Equations *e, const Instr *store)
{
    Equation load = forwarded(e, store);
    forget_overlapping(e, &load);
    load.op = OP_LOAD;
    load.dest = load.args[--load.arg_count];
    const Path *path = store->path;
    /* A bit-field keeps only a part of the value. Other types are part of the equation. */
    const Field *member = path->step_count ? path->steps[path->step_count - 1].member : NULL;
    if (e->rules.store_forwarding && may_equate(e, load.dest) && !(member && member->is_bit_field))
        learn(e, &load, find_expression(e, &load));
}

static void step_effect(Equations *e, const Instr *instr)
{
    bool is_call = instr->op == OP_CALL || instr->op == OP_TEXT_EFFECT;
    /* Text that is kept for its own sake may declare something, or have effects in another build.
     */
    bool is_free_text = instr->op == OP_TEXT_EFFECT || (instr->op == OP_TEXT_KEEP && !instr->dest);
    if (is_call && !e->rules.across_calls)
        e->state.count = 0;
    if (is_free_text)
        forget(e, &e->on_scope);
    if (instr->op == OP_CALL && e->aliasing.roots)
        forget_overlapping(e, instr);
    else if (is_free_text || instr_is(instr, OP_WRITES) || (instr->flags & INSTR_VOLATILE))
        forget(e, &e->on_memory);
    forget(e, &e->involving[instr->dest]);
}

void equations_step(Equations *e, const Instr *instr)
{
    if (instr->op == OP_STORE && !(instr->flags & INSTR_VOLATILE))
        step_store(e, instr);
    else if (instr->op == OP_MOVE)
        step_move(e, instr);
    else if (is_expression(e, instr))
        step_expression(e, instr);
    else
        step_effect(e, instr);
}
