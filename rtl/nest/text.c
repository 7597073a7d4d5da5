/*
 * One description of the format serves to write and to read it: each function passes over the
 * fields of one thing, in either direction. Reading checks every number against its range.
 */
#include "rtl/nest/text.h"

#include <setjmp.h>
#include <string.h>

enum { VERSION = 1, MOST_ITEMS = 4096, MOST_SUBSCRIPTS = 16, DEEPEST_TREE = 32 };

typedef struct {
    Arena *arena;
    GString *out; /* NULL when reading */
    const char *at;
    Nest *nest;
    int depth;
    bool has_registers; /* the tree may have */
    jmp_buf malformed;
} Coder;

static void expect(Coder *c, bool is_well_formed)
{
    if (!c->out && !is_well_formed)
        longjmp(c->malformed, 1);
}

/* Starts a line. */
static void word(Coder *c, const char *text)
{
    if (c->out) {
        g_string_append_printf(c->out, "%s%*s%s", c->out->len ? "\n" : "", 2 * c->depth, "", text);
        return;
    }
    c->at += strspn(c->at, " \r\n");
    expect(c, g_str_has_prefix(c->at, text));
    c->at += strlen(text);
}

static int64_t number(Coder *c, int64_t value, int64_t least, int64_t most)
{
    if (c->out) {
        g_string_append_printf(c->out, " %" G_GINT64_FORMAT, value);
        return value;
    }
    char *end;
    value = g_ascii_strtoll(c->at, &end, 10);
    expect(c, end != c->at && least <= value && value <= most);
    c->at = end;
    return value;
}

static void integer(Coder *c, int *value, int least, int most)
{
    *value = (int)number(c, *value, least, most);
}

static void flag(Coder *c, bool *value)
{
    *value = number(c, *value, 0, 1);
}

/* The count of a VEC, which reading then makes room for. */
#define COUNT(c, vec, name)                                                                        \
    (word(c, name), integer(c, &(vec).count, 0, MOST_ITEMS),                                       \
     (vec).at = items(c, (vec).at, (vec).count, sizeof *(vec).at))

static void *items(Coder *c, const void *written, int count, size_t size)
{
    return c->out ? (void *)written : arena_alloc(c->arena, size * (size_t)count);
}

/* The number of terms, each as a variable and its coefficient, then the constant. */
static void affine(Coder *c, Affine *a)
{
    int terms = __builtin_popcountll(affine_variables(a)), v = -1;
    integer(c, &terms, 0, MOST_VARIABLES);
    for (int i = 0; i < terms; i++) {
        for (v++; c->out && !a->of[v];)
            v++;
        integer(c, &v, v, MOST_VARIABLES - 1);
        a->of[v] = number(c, a->of[v], -INT16_MAX, INT16_MAX);
    }
    a->constant = number(c, a->constant, -INT32_MAX, INT32_MAX);
}

static const Affine *affine_array(Coder *c, const Affine *written, int count)
{
    Affine *all = items(c, written, count, sizeof *all);
    for (int i = 0; i < count; i++)
        affine(c, &all[i]);
    return all;
}

static void affine_list(Coder *c, Affines *list, const char *name)
{
    COUNT(c, *list, name);
    VEC_EACH (Affine, a, *list)
        affine(c, a);
}

static void counter(Coder *c, int *value, bool may_be_none)
{
    integer(c, value, NO_COUNTER, MOST_VARIABLES - 1);
    expect(c, *value >= FIRST_COUNTER || (may_be_none && *value == NO_COUNTER));
}

static void element(Coder *c, Element *l)
{
    integer(c, &l->array, 0, c->nest->arrays.count - 1);
    integer(c, &l->shape, 0, MOST_ITEMS);
    flag(c, &l->is_exact);
    integer(c, &l->rank, 0, MOST_SUBSCRIPTS);
    l->subscripts = affine_array(c, l->subscripts, l->rank);
}

static void holding(Coder *c, Holding *h)
{
    integer(c, &h->reg, 0, INT16_MAX);
    element(c, &h->element);
}

static void statement(Coder *c, NestStatement *s)
{
    word(c, "statement");
    integer(c, &s->depth, 1, MOST_NEST_DEPTH);
    for (int depth = 0; depth < s->depth; depth++)
        counter(c, &s->counters[depth], false);
    COUNT(c, s->accesses, "accesses");
    VEC_EACH (NestAccess, access, s->accesses) {
        word(c, "access");
        flag(c, &access->reads);
        flag(c, &access->writes);
        flag(c, &access->is_sure);
        flag(c, &access->is_surely_written);
        element(c, &access->element);
    }
}

static void tree(Coder *c, NestList *list, const char *name);

static void loop(Coder *c, NestNode *node)
{
    counter(c, &node->counter, false);
    integer(c, &node->step, 1, INT16_MAX * 64);
    integer(c, &node->block, 1, 64);
    flag(c, &node->is_unrolled);
    affine(c, &node->first);
    affine_list(c, &node->lasts, "lasts");
    tree(c, &node->body, "body");
    if (node->block > 1)
        tree(c, &node->rest, "rest");
    if (!c->has_registers)
        return;
    tree(c, &node->before, "before");
    tree(c, &node->after, "after");
    COUNT(c, node->carried, "carried");
    VEC_EACH (Holding, carried, node->carried)
        holding(c, carried);
}

static void run(Coder *c, NestNode *node)
{
    int index = c->out ? node->statement->index : 0;
    integer(c, &index, 0, c->nest->statements.count - 1);
    node->statement = c->nest->statements.at[index];
    node->counters = affine_array(c, node->counters, node->statement->depth);
    int count = c->has_registers ? node->statement->accesses.count : 0;
    int *registers = items(c, node->registers, count, sizeof(int));
    for (int i = 0; i < count; i++)
        integer(c, &registers[i], IN_MEMORY, INT16_MAX);
    node->registers = count ? registers : NULL;
}

static void tree(Coder *c, NestList *list, const char *name)
{
    COUNT(c, *list, name);
    expect(c, ++c->depth < DEEPEST_TREE);
    VEC_EACH (const NestNode *, entry, *list) {
        NestNode *node = items(c, *entry, 1, sizeof *node);
        *entry = node;
        word(c, "node");
        node->kind = (NestKind)number(c, node->kind, 0, c->has_registers ? NEST_COPY : NEST_RUN);
        if (node->kind == NEST_LOOP) {
            loop(c, node);
        } else if (node->kind == NEST_RUN) {
            run(c, node);
        } else if (node->kind == NEST_COPY) {
            integer(c, &node->holding.reg, 0, INT16_MAX);
            integer(c, &node->from, 0, INT16_MAX);
        } else {
            holding(c, &node->holding);
        }
    }
    c->depth--;
}

static void model(Coder *c, Nest *nest)
{
    COUNT(c, nest->parameters, "parameters");
    expect(c, nest->parameters.count <= FIRST_COUNTER);
    VEC_EACH (NestParameter, parameter, nest->parameters) {
        flag(c, &parameter->is_harmless);
        counter(c, &parameter->read_within, true);
    }
    COUNT(c, nest->arrays, "arrays");
    VEC_EACH (NestArray, array, nest->arrays) {
        array->kind = (ArrayKind)number(c, array->kind, 0, ARRAY_PRIVATE);
        flag(c, &array->needs_spans);
    }
    COUNT(c, nest->statements, "statements");
    for (int i = 0; i < nest->statements.count; i++) {
        NestStatement *own = items(c, nest->statements.at[i], 1, sizeof *own);
        nest->statements.at[i] = own;
        own->index = i;
        statement(c, own);
    }
    COUNT(c, nest->demands, "demands");
    VEC_EACH (NestDemand, demand, nest->demands) {
        counter(c, &demand->within, true);
        affine(c, &demand->at_least_zero);
    }
    COUNT(c, nest->fixed_reads, "fixed_reads");
    VEC_EACH (Element, read, nest->fixed_reads)
        element(c, read);
    COUNT(c, nest->reached, "reached");
    VEC_EACH (int, reached, nest->reached)
        counter(c, reached, false);
    tree(c, &nest->tree, "original");
}

static void everything(Coder *c, NestPlan *plan)
{
    word(c, "nest");
    number(c, VERSION, VERSION, VERSION);
    model(c, c->nest);
    word(c, "limit");
    plan->guard.limit = number(c, plan->guard.limit, 1, INT32_MAX);
    affine_list(c, &plan->guard.conditions, "conditions");
    COUNT(c, plan->guard.spans, "spans");
    VEC_EACH (NestSpan, span, plan->guard.spans) {
        integer(c, &span->array, 0, c->nest->arrays.count - 1);
        affine(c, &span->first);
        affine(c, &span->last);
    }
    tree(c, &plan->order, "order");
    COUNT(c, plan->registers, "registers");
    VEC_EACH (int, shape, plan->registers)
        integer(c, shape, 0, MOST_ITEMS);
    c->has_registers = true;
    tree(c, &plan->code, "code");
    word(c, "end");
}

const char *nest_to_text(Arena *arena, const Nest *nest, const NestPlan *plan)
{
    /* Writing stores into each field only what it already holds. */
    Coder c = {.arena = arena, .out = arena_string(arena), .nest = (Nest *)nest};
    everything(&c, (NestPlan *)plan);
    return g_string_append_c(c.out, '\n')->str;
}

bool nest_from_text(Arena *arena, const char *text, Nest *nest, NestPlan *plan)
{
    *nest = (Nest){.arena = arena};
    *plan = (NestPlan){0};
    Coder c = {.arena = arena, .at = text, .nest = nest};
    if (setjmp(c.malformed))
        return false;
    everything(&c, plan);
    return !c.at[strspn(c.at, " \r\n")];
}
