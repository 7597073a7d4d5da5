/*
 * Gives statements the forms that a person would write: the three parts of a `for`, and an `if`
 * with no empty arm.
 */
#include "emit/printer.h"

static bool is_term_within(const Statement *statement, const Node *part)
{
    return statement->kind == STATEMENT_TERM && node_within(statement->node, part);
}

/* Takes from the end of the list the expressions that were written within `part`. */
static Term *take_trailing(Printer *p, List *list, const Node *part)
{
    int end = list->items.count;
    while (list->items.count && is_term_within(VEC_LAST(list->items), part))
        list->items.count--;
    return end > list->items.count
               ? sequence_term(p, list->items.at + list->items.count, end - list->items.count, NULL)
               : NULL;
}

/* `if (c) do ... while (c);` is a rotated loop, and most compilers rotate by themselves. */
static void undo_rotation(Printer *p, List *before, Statement *guard)
{
    Statement *loop = guard->body.items.count == 1 ? guard->body.items.at[0] : NULL;
    if (!loop || loop->kind != STATEMENT_DO || loop->node != guard->node ||
        guard->otherwise.items.count)
        return;
    /* What the condition computes first must be the same in both places too. */
    int first = before->items.count;
    while (first &&
           is_term_within(before->items.at[first - 1], &((const Stmt *)loop->node)->expr->node))
        first--;
    int count = before->items.count - first;
    if (!term_equal(loop->term, sequence_term(p, count ? before->items.at + first : NULL, count,
                                              term_copy(p, guard->term))))
        return;
    before->items.count = first;
    *guard = *loop;
    guard->kind = STATEMENT_FOR;
}

/* `sum += x; a[i] = sum;` as one statement spares a simple compiler the reload of `sum`. */
static bool chain_store(Printer *p, List *before, Term *store)
{
    Statement *update = before->items.count ? VEC_LAST(before->items) : NULL;
    if (!update || update->kind != STATEMENT_TERM || update->term->kind != TERM_ASSIGN ||
        !term_is(store, TERM_ASSIGN, "="))
        return false;
    const Variable *sum = term_assigned(update->term);
    const Term *place = store->operands[0];
    bool recurs = !term_is(update->term, TERM_ASSIGN, "=") || term_mentions(update->term, sum) > 1;
    if (!sum || sum->decl || !recurs || store->operands[1]->variable != sum || place->variable ||
        term_mentions(place, sum) ||
        ((place->effects | update->term->operands[1]->effects) & (WRITES_MEMORY | SETS_VARIABLE)))
        return false;
    Term *chain = term_binary(p, TERM_ASSIGN, "=", store->node, store->operands[0], update->term);
    chain->effects |= store->effects;
    update->term = chain;
    return true;
}

/* What was moved out of a `for` stands after its initializer, which may go behind it again. */
static void pass_hoisted(List *before, const Stmt *loop)
{
    Statement **items = before->items.at;
    const Node *init = (const Node *)loop->init;
    int hoisted = before->items.count;
    while (hoisted && is_term_within(items[hoisted - 1], &loop->node) &&
           !is_term_within(items[hoisted - 1], init))
        hoisted--;
    if (!hoisted || !is_term_within(items[hoisted - 1], init))
        return;
    Statement *initializer = items[hoisted - 1];
    for (int i = hoisted; i < before->items.count; i++)
        if (!terms_commute(initializer->term, items[i]->term))
            return;
    for (int i = hoisted; i < before->items.count; i++)
        items[i - 1] = items[i];
    VEC_LAST(before->items) = initializer;
}

/* After an unrolled iteration, the step of that iteration starts the loop. */
static void take_initializer(Printer *p, List *before, Statement *loop)
{
    const Stmt *written = (const Stmt *)loop->node;
    pass_hoisted(before, written);
    Term *term = take_trailing(p, before, (const Node *)written->init);
    if (!term)
        term = take_trailing(p, before, (const Node *)written->step);
    List init = {0};
    if (term)
        loop->init = add_statement(p, &init, (Statement){.kind = STATEMENT_TERM, .term = term});
    else if (before->items.count && written->init && is_declaration(VEC_LAST(before->items)) &&
             node_within(VEC_LAST(before->items)->node, &written->init->node))
        loop->init = before->items.at[--before->items.count];
}

static bool embed_step(Printer *p, Term *step, Term *condition)
{
    if (step->kind == TERM_POSTFIX)
        step = term_unary(p, TERM_PREFIX, step->text, NULL, step->operands[0]);
    if (embed_assignment(step, condition))
        return true;
    if (!term_is(condition, TERM_BINARY, "&&") || !embed_assignment(step, condition->operands[0]))
        return false;
    condition->effects |= step->effects;
    return true;
}

/* Moves the first of the steps into the condition, if it can. Returns those that are left. */
static Term *embed_first_step(Printer *p, Term *steps, Term *condition, Term *later)
{
    if (term_is(steps, TERM_BINARY, ","))
        return embed_first_step(p, steps->operands[0], condition,
                                term_comma(p, steps->operands[1], later));
    bool is_embedded = (!later || terms_commute(steps, later)) && embed_step(p, steps, condition);
    return is_embedded ? later : term_comma(p, steps, later);
}

/* Whether each iteration must wait for a floating-point result of the one before. */
static bool carries_floating_value(const Statement *loop)
{
    const Variable *counter = term_assigned(loop->step);
    VEC_EACH (Statement *const, statement, loop->body.items)
        for (const Term *term = (*statement)->term; term && term->kind == TERM_ASSIGN;
             term = term->operands[1]) {
            const Expr *written = (const Expr *)term->node;
            if (strcmp(term->text, "=") != 0 && type_is_floating(written->type) &&
                !term_mentions(term->operands[0], counter))
                return true;
        }
    return false;
}

/*
 * `for (i++; i < n; i++)` is `while (++i < n)`, for which tcc makes one jump fewer. That is no gain
 * in a loop that waits for its arithmetic, where it makes the processor guess wrong about reloads.
 */
static void step_in_condition(Printer *p, Statement *loop)
{
    if (!loop->init || !loop->step || !loop->term || loop->init->kind != STATEMENT_TERM ||
        !term_equal(loop->init->term, loop->step) || !term_assigned(loop->step) ||
        carries_floating_value(loop))
        return;
    if (embed_step(p, loop->step, loop->term))
        loop->init = NULL, loop->step = NULL;
}

static void add_tidied(Printer *p, List *list, Statement *statement);

static void add_term(Printer *p, List *list, Term *term, const Node *node)
{
    if (term_is(term, TERM_BINARY, ",")) {
        add_term(p, list, term->operands[0], node);
        add_term(p, list, term->operands[1], node);
    } else if (term->kind == TERM_CONDITIONAL && term_is(term->operands[1], TERM_CAST, "void")) {
        Statement choice = {.kind = STATEMENT_IF, .node = node, .term = term->operands[0]};
        add_term(p, &choice.body, term->operands[1]->operands[0], node);
        add_term(p, &choice.otherwise, term->operands[2]->operands[0], node);
        add_tidied(p, list, arena_copy(p->arena, &choice, sizeof choice));
    } else if ((term->effects & (WRITES_MEMORY | SETS_VARIABLE)) && !chain_store(p, list, term)) {
        add_statement(p, list, (Statement){.kind = STATEMENT_TERM, .node = node, .term = term});
    }
}

static void add_tidied(Printer *p, List *list, Statement *statement)
{
    if (statement->kind == STATEMENT_IF && !statement->body.items.count &&
        statement->otherwise.items.count) {
        statement->term = term_negated(p, statement->term);
        statement->body = statement->otherwise;
        statement->otherwise = (List){0};
    }
    if (statement->kind == STATEMENT_IF && p->options->consumer != FOR_SIMPLE)
        undo_rotation(p, list, statement);
    if (statement->kind == STATEMENT_FOR) {
        take_initializer(p, list, statement);
        step_in_condition(p, statement);
    }
    VEC_PUSH(p->arena, list->items, statement);
}

static bool continues(const List *list)
{
    VEC_EACH (Statement *const, statement, list->items)
        if ((*statement)->kind == STATEMENT_JUMP
                ? !strcmp((*statement)->text, "continue")
                : continues(&(*statement)->body) || continues(&(*statement)->otherwise))
            return true;
    return false;
}

/* A `do` has no place for the step of a rotated `for`, but in its condition or its body. */
static void place_steps(Printer *p, List *list)
{
    VEC_EACH (Statement *const, entry, list->items) {
        Statement *loop = *entry;
        place_steps(p, &loop->body);
        place_steps(p, &loop->otherwise);
        if (loop->kind != STATEMENT_DO || !loop->step)
            continue;
        Term *steps = embed_first_step(p, loop->step, loop->term, NULL);
        if (steps && continues(&loop->body))
            loop->term = term_comma(p, steps, loop->term);
        else if (steps)
            add_term(p, &loop->body, steps, loop->node);
        loop->step = NULL;
    }
}

static void tidy_list(Printer *p, List *list)
{
    List tidied = {0};
    VEC_EACH (Statement *const, entry, list->items) {
        Statement *statement = *entry;
        tidy_list(p, &statement->body);
        tidy_list(p, &statement->otherwise);
        if (statement->kind == STATEMENT_TERM)
            add_term(p, &tidied, statement->term, statement->node);
        else
            add_tidied(p, &tidied, statement);
    }
    *list = tidied;
}

void tidy_statements(Printer *p)
{
    tidy_list(p, &p->body);
    place_steps(p, &p->body);
}
