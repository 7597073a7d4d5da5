/*
 * The tables of equations, and the transfer function over them. Operands are forwarded through
 * move equations before any look-up. To drop an equation is always sound, which is how states are
 * kept small in long functions.
 */
#include "rtl/check/equations.h"

#include "rtl/check/alias.h"

enum {
    STATE_LIMIT = 320, /* a state that grows past this keeps its newest equations */
    STATE_KEPT = 256,
    LOADS_KEPT = 96, /* the most loads that are compared with a store */
    NO_EQUATION = -1
};

/* A right-hand side. */
typedef struct {
    Instr instr; /* with no destination, and an origin only if it is text */
    const Type *type;
    IntSet equations;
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
    bool is_closed; /* takes in no more equations */
    Catalog catalog;
    GHashTable *expressions, *entries;
    IntSet *involving, *moves_into; /* for each register */
    IntSet on_memory;
    IntSet on_scope; /* those whose meaning a declaration can change */
    VEC(Value) operands;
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
    Expression expression = {*equation, value_type(e->function, equation->dest), INTSET_EMPTY};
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

static void file_under(Equations *e, IntSet *set, int number)
{
    *set = intset_add(e->sets, *set, number);
}

static int enter(Equations *e, const Equation *given, Expression *expression)
{
    if (!expression) {
        expression = ARENA_NEW(e->arena, Expression);
        *expression = expression_of(e, given);
        expression->instr.args =
            arena_copy(e->arena, given->args, given->arg_count * sizeof(Value));
        g_hash_table_add(e->expressions, expression);
    }
    int number = e->catalog.count;
    Equation equation = expression->instr;
    equation.dest = given->dest;
    VEC_PUSH(e->arena, e->catalog, equation);
    Entry entry = {expression, equation.dest, number};
    g_hash_table_add(e->entries, arena_copy(e->arena, &entry, sizeof entry));

    file_under(e, &expression->equations, number);
    for (int i = 0; i <= equation.arg_count; i++) {
        Value value = i < equation.arg_count ? equation.args[i] : equation.dest;
        if (value_is_register(e->function, value))
            file_under(e, &e->involving[value], number);
    }
    if (equation.op == OP_MOVE)
        file_under(e, &e->moves_into[equation.dest], number);
    if (instr_is(&equation, OP_READS))
        file_under(e, &e->on_memory, number);
    if (depends_on_scope(e, &equation))
        file_under(e, &e->on_scope, number);
    return number;
}

Equations *equations_new(Arena *arena, const Function *function, IntSets *sets, EquationRules rules)
{
    Equations *e = ARENA_NEW(arena, Equations);
    *e = (Equations){.arena = arena,
                     .function = function,
                     .sets = sets,
                     .rules = rules,
                     .aliasing =
                         aliasing_new(arena, function, rules.alias_by_root, rules.alias_by_type),
                     .expressions = arena_hash_table(arena, hash_expression, expressions_equal),
                     .entries = arena_hash_table(arena, hash_entry, entries_equal),
                     .involving = ARENA_ARRAY(arena, IntSet, function->values.count),
                     .moves_into = ARENA_ARRAY(arena, IntSet, function->values.count)};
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

/* What a state tells */

Value equations_forward(const Equations *e, IntSet state, Value value)
{
    if (!e->moves_into[value])
        return value;
    IntSet moves = intset_intersection(e->sets, state, e->moves_into[value]);
    return moves ? e->catalog.at[intset_next(e->sets, moves, 0)].args[0] : value;
}

bool equations_equate(const Equations *e, IntSet state, Value a, Value b)
{
    Value source_a = equations_forward(e, state, a), source_b = equations_forward(e, state, b);
    return source_a == source_b || source_a == b || a == source_b;
}

/* The instruction on forwarded operands, which last until the next call. */
static Instr forwarded(Equations *e, IntSet state, const Instr *instr)
{
    e->operands.count = 0;
    for (int i = 0; i < instr->arg_count; i++) {
        /* Text reads its variables by name. */
        Value arg = instr->args[i];
        VEC_PUSH(e->arena, e->operands,
                 op_is_text(instr->op) ? arg : equations_forward(e, state, arg));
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

static Expression *find_computed(Equations *e, IntSet state, const Instr *instr)
{
    if (!is_expression(e, instr))
        return NULL;
    Equation equation = forwarded(e, state, instr);
    return find_expression(e, &equation);
}

IntSet equations_computing(Equations *e, IntSet state, const Instr *instr)
{
    const Expression *expression = find_computed(e, state, instr);
    return expression ? intset_intersection(e->sets, state, expression->equations) : INTSET_EMPTY;
}

static bool states(const Equations *e, IntSet state, const Expression *expression, Value holder)
{
    int number = find_equation(e, expression, holder);
    return number != NO_EQUATION && intset_contains(e->sets, state, number);
}

static bool holds(const Equations *e, IntSet state, const Expression *expression, Value holder)
{
    return states(e, state, expression, holder) ||
           states(e, state, expression, equations_forward(e, state, holder));
}

bool equations_give(Equations *e, IntSet state, Value holder, const Instr *instr)
{
    const Expression *expression = find_computed(e, state, instr);
    return expression && holds(e, state, expression, holder);
}

/* The transfer function */

static IntSet forget(const Equations *e, IntSet state, IntSet lost)
{
    return intset_difference(e->sets, state, lost);
}

/* `expression` is what find_expression() gives for the equation. */
static IntSet learn(Equations *e, IntSet state, const Equation *equation, Expression *expression)
{
    int number = expression ? find_equation(e, expression, equation->dest) : NO_EQUATION;
    if (number == NO_EQUATION && e->is_closed)
        return state;
    state =
        intset_add(e->sets, state, number == NO_EQUATION ? enter(e, equation, expression) : number);
    if (intset_count(e->sets, state) > STATE_LIMIT)
        return intset_keep_greatest(e->sets, state, STATE_KEPT);
    return state;
}

static bool may_equate(const Equations *e, Value value)
{
    return type_is_scalar(value_type(e->function, value)) &&
           (e->rules.constants || value_is_register(e->function, value));
}

static IntSet learn_move(Equations *e, IntSet state, Value dest, Value source)
{
    Equation move = {.op = OP_MOVE, .dest = dest, .arg_count = 1, .args = &source};
    return may_equate(e, source) ? learn(e, state, &move, find_expression(e, &move)) : state;
}

static IntSet after_move(Equations *e, IntSet state, const Instr *move)
{
    if (equations_equate(e, state, move->dest, move->args[0]))
        return state;
    Value source = equations_forward(e, state, move->args[0]);
    return learn_move(e, forget(e, state, e->involving[move->dest]), move->dest, source);
}

static IntSet after_expression(Equations *e, IntSet state, const Instr *instr)
{
    Equation equation = forwarded(e, state, instr);
    Expression *expression = find_expression(e, &equation);
    IntSet known = expression ? intset_intersection(e->sets, state, expression->equations) : 0;
    Value holder = NO_VALUE;
    if (known) {
        holder = equations_forward(e, state, e->catalog.at[intset_next(e->sets, known, 0)].dest);
        /* The register keeps its value, so all that is known of it stays true. */
        if (holder == instr->dest || holds(e, state, expression, instr->dest))
            return state;
    }
    state = forget(e, state, e->involving[instr->dest]);
    if (!instr_reads(&equation, instr->dest))
        state = learn(e, state, &equation, expression);
    return holder && e->rules.glb ? learn_move(e, state, instr->dest, holder) : state;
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

static IntSet forget_overlapping(Equations *e, IntSet state, const Instr *writer)
{
    IntSet loads = intset_intersection(e->sets, state, e->on_memory);
    IntSet kept = intset_keep_greatest(e->sets, loads, e->rules.alias_analysis ? LOADS_KEPT : 0);
    int numbers[LOADS_KEPT], count = intset_list(e->sets, kept, numbers);
    int survivors = 0;
    for (int i = 0; i < count; i++)
        if (spares(e, writer, &e->catalog.at[numbers[i]]))
            numbers[survivors++] = numbers[i];
    kept = intset_of(e->sets, numbers, survivors);
    return forget(e, state, forget(e, loads, kept));
}

static IntSet after_store(Equations *e, IntSet state, const Instr *store)
{
    Equation load = forwarded(e, state, store);
    state = forget_overlapping(e, state, &load);
    load.op = OP_LOAD;
    load.dest = load.args[--load.arg_count];
    const Path *path = store->path;
    /* A bit-field keeps only a part of the value. Other types are part of the equation. */
    const Field *member = path->step_count ? path->steps[path->step_count - 1].member : NULL;
    if (!e->rules.store_forwarding || !may_equate(e, load.dest) || (member && member->is_bit_field))
        return state;
    return learn(e, state, &load, find_expression(e, &load));
}

static IntSet after_effect(Equations *e, IntSet state, const Instr *instr)
{
    bool is_call = instr->op == OP_CALL || instr->op == OP_TEXT_EFFECT;
    /* Text that is kept for its own sake may declare something, or have effects in another build.
     */
    bool is_free_text = instr->op == OP_TEXT_EFFECT || (instr->op == OP_TEXT_KEEP && !instr->dest);
    if (is_call && !e->rules.across_calls)
        return INTSET_EMPTY;
    if (instr->op == OP_CALL && e->aliasing.roots)
        return forget_overlapping(e, state, instr);
    if (is_free_text)
        state = forget(e, state, e->on_scope);
    if (is_free_text || instr_is(instr, OP_WRITES) || (instr->flags & INSTR_VOLATILE))
        state = forget(e, state, e->on_memory);
    return state;
}

IntSet equations_after(Equations *e, IntSet state, const Instr *instr)
{
    if (instr->op == OP_STORE && !(instr->flags & INSTR_VOLATILE))
        return after_store(e, state, instr);
    if (instr->op == OP_MOVE)
        return after_move(e, state, instr);
    if (is_expression(e, instr))
        return after_expression(e, state, instr);
    return forget(e, after_effect(e, state, instr), e->involving[instr->dest]);
}
