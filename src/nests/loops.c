/* Makes the model of a nest: reads the head of each loop for its counter, bounds and step. */
#include "src/explain/quote.h"
#include "src/nests/model.h"

#include <string.h>

enum { LARGEST_STEP = 4096, LARGEST_SLOPE = 4 };

void refuse_nest(Model *m, const Node *node, const char *format)
{
    GString *reason = arena_string(m->arena);
    g_string_append(reason, format);
    if (node)
        g_string_replace(reason, "%s", quote_node(m->arena, node), 1);
    m->refusal = (Refusal){reason->str, node ? &node->origin : NULL};
    longjmp(m->escape, 1);
}

void add_premise(Model *m, const char *premise)
{
    VEC_EACH (const char *, known, m->premises)
        if (!strcmp(*known, premise))
            return;
    VEC_PUSH(m->arena, m->premises, premise);
}

static bool note_change(Node *node, void *context)
{
    Model *m = context;
    const Decl *variable = node->class == NODE_DECL ? (const Decl *)node : variable_set_by(node);
    if (variable && is_in_register(variable))
        g_hash_table_insert(m->changed, (void *)variable,
                            GINT_TO_POINTER(node->class == NODE_DECL ? 1 : 2));
    return false;
}

static const Expr *initial_value(Model *m, const Stmt *loop, const Decl **variable)
{
    const Stmt *init = loop->init;
    if (init && init->kind == STMT_DECL && init->decls.count == 1) {
        require_plain_declaration(m, init);
        *variable = init->decls.at[0];
        return (*variable)->init;
    }
    if (!init || init->kind != STMT_EXPR || init->node.spelling->form != FORM_CODE ||
        init->expr->kind != EXPR_ASSIGN || init->expr->op != OP_MOVE)
        return NULL;
    *variable = variable_set_by(&init->expr->node);
    return *variable ? init->expr->operands.at[1] : NULL;
}

/* What the step adds to the counter, which must be the innermost, or 0. */
static int64_t read_step(Model *m, const Expr *step, const Decl *variable)
{
    step = without_parentheses(step);
    if (!is_transparent(m->spelled, step) || variable_set_by(&step->node) != variable)
        return 0;
    Affine amount = affine_constant(1);
    int demands = m->nest.demands.count;
    if (step->kind == EXPR_ASSIGN && !read_affine(m, step->operands.at[1], &amount))
        return 0;
    m->nest.demands.count = demands;
    if (step->op == OP_MOVE)
        amount = affine_minus(amount, affine_variable(counter_of(m, variable)));
    if (affine_variables(&amount) || ABS(amount.constant) > LARGEST_STEP)
        return 0;
    if (step->op == OP_SUB)
        return -amount.constant;
    return step->op == OP_ADD || step->op == OP_MOVE ? amount.constant : 0;
}

static bool has_gentle_slopes(const Affine *bound)
{
    for (int v = FIRST_COUNTER; v < MOST_VARIABLES; v++)
        if (ABS(bound->of[v]) > LARGEST_SLOPE)
            return false;
    return true;
}

static bool read_condition(Model *m, const Expr *test, NestNode *loop)
{
    test = without_parentheses(test);
    if (!is_transparent(m->spelled, test))
        return false;
    if (test->kind == EXPR_AND) {
        bool is_read = read_condition(m, test->operands.at[0], loop);
        m->is_sure = false;
        return is_read && read_condition(m, test->operands.at[1], loop);
    }
    Affine left, right;
    if (test->kind != EXPR_BINARY || test->op < OP_NE || test->op > OP_GE ||
        !read_affine(m, test->operands.at[0], &left) ||
        !read_affine(m, test->operands.at[1], &right))
        return false;
    if (may_be_unsigned(m, test->operands.at[0]) || may_be_unsigned(m, test->operands.at[1])) {
        demand(m, left);
        demand(m, right);
    }
    Affine room = affine_minus(right, left);
    if (test->op == OP_GT || test->op == OP_GE || (test->op == OP_NE && room.of[loop->counter] > 0))
        room = affine_scaled(room, -1);
    if (test->op == OP_NE)
        demand(m, affine_substitute(room, loop->counter, loop->first));
    room.constant -= test->op != OP_LE && test->op != OP_GE;
    if (room.of[loop->counter] != -1 || (test->op == OP_NE && loop->step > 1))
        return false;
    room.of[loop->counter] = 0;
    VEC_PUSH(m->arena, loop->lasts, room);
    return has_gentle_slopes(&room);
}

/* The head sees the counter at its first value and after each step, not in each iteration. */
static void spread_demands(Model *m, const NestNode *loop, int from)
{
    int count = m->nest.demands.count - from, outer = m->within;
    NestDemand *made =
        arena_copy(m->arena, m->nest.demands.at + from, sizeof *made * (size_t)count);
    Affine stepped = affine_plus(affine_variable(loop->counter), loop->step);
    m->nest.demands.count = from;
    for (int i = 0; i < count; i++) {
        demand(m, affine_substitute(made[i].at_least_zero, loop->counter, loop->first));
        m->within = loop->counter;
        if (made[i].at_least_zero.of[loop->counter])
            demand(m, affine_substitute(made[i].at_least_zero, loop->counter, stepped));
        m->within = outer;
    }
}

static void read_head(Model *m, const Stmt *stmt, NestNode *loop)
{
    const Decl *variable = NULL;
    const Expr *start = initial_value(m, stmt, &variable);
    if (variable && !is_in_register(variable))
        refuse_nest(m, &stmt->init->node,
                    "the counter of %s is in memory, or a macro may take its address");
    if (!start || !stmt->expr || !stmt->step || !type_is_integer(variable->type) ||
        counter_of(m, variable) != NO_COUNTER)
        refuse_nest(m, &stmt->node, "a loop does not set, test and step one integer counter");
    if (!read_affine(m, start, &loop->first) || !has_gentle_slopes(&loop->first))
        refuse_nest(m, &start->node, "the start %s is not affine in the counters");
    m->around[m->loops.count] = loop->counter;
    VEC_PUSH(m->arena, m->loops, stmt);
    VEC_PUSH(m->arena, m->counters, (Counter){variable, stmt, false});
    int64_t step = read_step(m, stmt->step, variable), sign = step < 0 ? -1 : 1;
    if (!step)
        refuse_nest(m, &stmt->step->node, "the step %s is not a small constant");
    VEC_LAST(m->counters).counts_down = step < 0;
    loop->step = (int)ABS(step);
    loop->first = affine_scaled(loop->first, sign);
    int demands = m->nest.demands.count;
    if (!demand_fit(m, variable->node.spelling->type,
                    affine_scaled(affine_variable(loop->counter), sign)) ||
        !read_condition(m, stmt->expr, loop))
        refuse_nest(m, &stmt->expr->node, "the test %s is not an affine bound on the counter");
    m->is_sure = true;
    if (m->nest.demands.count > demands)
        spread_demands(m, loop, demands);
    if (is_live_after(m->spelled, stmt, variable))
        refuse_nest(m, &stmt->step->node, "the counter of %s may be read after its loop");
}

static void read_items(Model *m, const Stmt *stmt, NestList *list);

static const NestNode *read_loop(Model *m, const Stmt *stmt)
{
    int counter = FIRST_COUNTER + m->counters.count, outer = m->within;
    if (stmt->node.spelling->form != FORM_CODE)
        refuse_nest(m, &stmt->node,
                    "a pragma or a macro that varies keeps a loop as it is written");
    if (m->loops.count == MOST_NEST_DEPTH || counter == TILE_COUNTER)
        refuse_nest(m, &stmt->node, "it has too many loops");
    NestNode *loop = nest_copy(m->arena, &(NestNode){NEST_LOOP, counter, .block = 1});
    read_head(m, stmt, loop);
    m->within = counter;
    read_items(m, stmt->body, &loop->body);
    m->within = outer;
    m->loops.count--;
    return loop;
}

static void add_run(Model *m, const Node *node, NestList *list)
{
    const NestStatement *statement = read_statement(m, node);
    Affine *counters = ARENA_ARRAY(m->arena, Affine, statement->depth);
    for (int depth = 0; depth < statement->depth; depth++)
        counters[depth] = affine_variable(statement->counters[depth]);
    NestNode run = {NEST_RUN, .statement = statement, .counters = counters};
    VEC_PUSH(m->arena, *list, nest_copy(m->arena, &run));
}

static void read_items(Model *m, const Stmt *stmt, NestList *list)
{
    if (stmt->kind == STMT_FOR) {
        VEC_PUSH(m->arena, *list, read_loop(m, stmt));
    } else if (stmt->kind == STMT_DECL) {
        require_plain_declaration(m, stmt);
        /* A pointer to a row is replaced by its definition wherever it is used. */
        VEC_EACH (Decl *const, decl, stmt->decls)
            if ((*decl)->type->kind != TYPE_POINTER || !definition_of(m, *decl))
                add_run(m, &(*decl)->node, list);
    } else if (stmt->kind == STMT_BLOCK && stmt->node.spelling->form == FORM_CODE) {
        VEC_EACH (Stmt *const, child, stmt->children)
            read_items(m, *child, list);
    } else {
        add_run(m, &stmt->node, list);
    }
}

/* Whether all that it does is to set private scalars that no statement which stays will read. */
static bool is_idle(const Model *m, const NestStatement *statement, const bool *is_read)
{
    VEC_EACH (const NestAccess, access, statement->accesses)
        if (access->writes &&
            (!is_private(&m->nest, &access->element) || is_read[access->element.array]))
            return false;
    return true;
}

static NestList without_idle_runs(const Model *m, NestList list, const bool *is_read)
{
    NestList result = {0};
    VEC_EACH (const NestNode *, entry, list) {
        NestNode *node = nest_copy(m->arena, *entry);
        node->body = without_idle_runs(m, node->body, is_read);
        if (node->kind == NEST_LOOP && !node->body.count)
            refuse_nest((Model *)m, NULL, "one of its loops does nothing");
        if (node->kind == NEST_LOOP || !is_idle(m, node->statement, is_read))
            VEC_PUSH(m->arena, result, node);
    }
    return result;
}

/* Indices that were only used in subscripts are not needed any more. */
static void drop_idle_statements(Model *m)
{
    bool *is_read = ARENA_ARRAY(m->arena, bool, m->objects.count);
    for (int round = 0; round < m->works.count; round++)
        VEC_EACH (const Work, work, m->works)
            if (!is_idle(m, work->model, is_read))
                VEC_EACH (const NestAccess, access, work->model->accesses)
                    is_read[access->element.array] |= access->reads;
    m->nest.tree = without_idle_runs(m, m->nest.tree, is_read);
}

Model *model_nest(Arena *arena, const Reading *reading, Spelled *spelled, Stmt *const *loops,
                  int count, Refusal *refusal)
{
    Model *m = ARENA_NEW(arena, Model);
    *m = (Model){arena,
                 reading,
                 spelled,
                 .nest.arena = arena,
                 .changed = arena_hash_table(arena, NULL, NULL),
                 .strides = arena_hash_table(arena, g_str_hash, g_str_equal),
                 .within = NO_COUNTER,
                 .is_sure = true};
    if (setjmp(m->escape)) {
        *refusal = m->refusal;
        return NULL;
    }
    for (int i = 0; i < count; i++)
        any_node(&loops[i]->node, note_change, m);
    for (int i = 0; i < count; i++)
        find_strides(m, &loops[i]->node);
    for (int i = 0; i < count; i++)
        read_items(m, loops[i], &m->nest.tree);
    settle_arrays(m);
    drop_idle_statements(m);
    find_overlaps(m);
    return m;
}
