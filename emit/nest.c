/*
 * Nests the items of one straight run of code into expressions. An item whose result has one use
 * waits to be moved into that use. It stops waiting, and stays where it is as a statement, when an
 * item comes between that it must not pass. Operands of one operator of the source may pass each
 * other, since C never fixed their order; that keeps calls nested as the user wrote them.
 */
#include "emit/printer.h"

typedef struct {
    Item *item;
    int uses_left;
    bool is_in_place;  /* it moves only into the operator that it was written in */
    bool is_statement; /* a user's assignment, waiting for the operator that uses its value */
    bool is_moved;
} Slot;

typedef struct {
    Printer *printer;
    VEC(Slot *) waiting;
    GHashTable *users; /* Variable -> the first item that has it as an input */
    GHashTable *uses;  /* Variable -> how many inputs it is */
} Nester;

Statement *add_statement(Printer *p, List *list, Statement statement)
{
    VEC_PUSH(p->arena, list->items, arena_copy(p->arena, &statement, sizeof statement));
    return VEC_LAST(list->items);
}

void add_statements(Printer *p, List *list, const List *more)
{
    VEC_EACH (Statement *const, statement, more->items)
        VEC_PUSH(p->arena, list->items, *statement);
}

/* Whether `a` sets a variable that `b` mentions. */
static bool sets_mentioned(const Term *a, const Term *b)
{
    if (!(a->effects & SETS_VARIABLE))
        return false;
    if (term_assigned(a) && term_mentions(b, term_assigned(a)))
        return true;
    for (int i = 0; i < a->count; i++)
        if (sets_mentioned(a->operands[i], b))
            return true;
    return false;
}

static bool conflict(const Term *a, const Term *b, bool is_unsequenced)
{
    unsigned memory = READS_MEMORY | WRITES_MEMORY;
    bool in_memory = (a->effects & memory) && (b->effects & memory) &&
                     ((a->effects | b->effects) & WRITES_MEMORY);
    return (in_memory && !is_unsequenced) || sets_mentioned(a, b) || sets_mentioned(b, a);
}

bool terms_commute(const Term *a, const Term *b)
{
    return !conflict(a, b, false);
}

static bool is_operand_of(const Node *node, const Node *user)
{
    /* The steps of one address are one instruction, so the user may be a few levels up. */
    while (node != user && node->class == NODE_EXPR) {
        node = node->spelling->parent;
        const Expr *expr = (const Expr *)node;
        if (node != user && node->class == NODE_EXPR && expr->kind != EXPR_PAREN &&
            expr->kind != EXPR_INDEX && expr->kind != EXPR_MEMBER && expr->kind != EXPR_DEREF &&
            expr->kind != EXPR_ADDRESS && !(expr->kind == EXPR_UNARY && expr->op == OP_NOT))
            return false;
    }
    return node == user;
}

void make_explicit(Printer *p, Term *term)
{
    if (term->type->alias.assumption || !type_is_nameable(term->type))
        give_up(p, "a conversion has a type with no name in other builds");
    term->text = type_as_cast(p->arena, term->type);
    term->is_implicit = false;
    term->node = NULL;
}

/* C applies an implicit conversion again only in the place where it applied it before. */
static Term *show_conversion(Printer *p, Term *term, const Node *user)
{
    if (term->kind != TERM_CAST || !term->is_implicit)
        return term;
    if (term->node == user || !type_is_nameable(term->type))
        return term->operands[0];
    make_explicit(p, term);
    return term;
}

static unsigned gather_effects(Term *term, int levels)
{
    for (int i = 0; i < term->count && levels; i++)
        term->effects |= gather_effects(term->operands[i], levels - 1);
    return term->effects;
}

/* How deep below the root of a fresh term its last input lies; the terms put there are complete. */
static int input_depth(const Term *term)
{
    return term->count ? 1 + input_depth(term->operands[0]) : 0;
}

static Slot *take_waiting(Nester *n, const Variable *variable, const Item *user)
{
    for (int i = n->waiting.count - 1; i >= 0; i--) {
        Slot *slot = n->waiting.at[i];
        if (slot->item->dest != variable)
            continue;
        if (slot->is_statement && (!is_operand_of(slot->item->node, user->node) ||
                                   term_mentions(user->term, variable) > 1))
            return NULL;
        if (!--slot->uses_left) {
            memmove(&n->waiting.at[i], &n->waiting.at[i + 1],
                    (--n->waiting.count - i) * sizeof(Slot *));
            slot->is_moved = true;
        }
        return slot;
    }
    return NULL;
}

/* Moves the waiting items into the inputs. Returns whether all that touch memory were in place. */
static bool fill_inputs(Nester *n, Item *item)
{
    bool is_in_place = true;
    int levels = input_depth(item->term);
    VEC_EACH (Term *const, input, item->inputs) {
        Slot *slot = take_waiting(n, (*input)->variable, item);
        if (!slot)
            continue;
        Term *term = slot->is_moved ? slot->item->term : term_copy(n->printer, slot->item->term);
        is_in_place &= slot->is_in_place || !term->effects;
        **input = *show_conversion(n->printer, term, item->node);
    }
    gather_effects(item->term, levels);
    return is_in_place;
}

/* `p = p + n`, for a pointer that a pass steps, becomes `p += n` or `++p`. */
static Term *shorten_step(Printer *p, Term *assignment)
{
    Term *target = assignment->operands[0], *value = assignment->operands[1];
    if (!target->variable || target->variable != value->operands[0]->variable)
        return assignment;
    if (term_is(value->operands[1], TERM_TEXT, "1"))
        return term_unary(p, TERM_PREFIX, value->text[0] == '+' ? "++" : "--", NULL, target);
    return term_binary(p, TERM_ASSIGN, value->text[0] == '+' ? "+=" : "-=", NULL, target,
                       value->operands[1]);
}

/* `x = x + y` becomes `x += y` or `x++` where the user wrote that. */
static Term *restore_update(Printer *p, Term *assignment)
{
    const Expr *written = (const Expr *)assignment->node;
    Term *target = assignment->operands[0], *value = assignment->operands[1];
    if (value->kind == TERM_BINARY && value->node && value->node->class == NODE_STMT)
        return shorten_step(p, assignment);
    if (value->kind != TERM_BINARY || value->node != assignment->node ||
        written->node.class != NODE_EXPR || written->kind < EXPR_ASSIGN ||
        written->kind > EXPR_POSTFIX)
        return assignment;
    Term *left = value->operands[0];
    if (left->kind != TERM_TARGET && (!left->variable || left->variable != target->variable))
        return assignment;
    Term *update = written->kind == EXPR_ASSIGN
                       ? term_binary(p, TERM_ASSIGN, arena_printf(p->arena, "%s=", value->text),
                                     assignment->node, target, value->operands[1])
                       : term_unary(p, written->kind == EXPR_PREFIX ? TERM_PREFIX : TERM_POSTFIX,
                                    written->op == OP_ADD ? "++" : "--", assignment->node, target);
    update->effects |= assignment->effects;
    return update;
}

/* The old value of a compound assignment's target has no text outside that assignment. */
static void require_no_target(Printer *p, const Item *item)
{
    const Term *left = item->term;
    while (left->kind == TERM_BINARY || left->kind == TERM_CAST)
        left = left->operands[0];
    if (left->kind != TERM_TARGET)
        return;
    blame_expression(p, item->node);
    give_up(p, "a compound assignment would have to be taken apart");
}

/* The item as a statement: with the assignment to its result, if anything reads that. */
static Term *statement_term(Printer *p, const Item *item)
{
    Term *term = item->term;
    if (!item->dest || (!item->dest->reads && is_floating(item->dest)))
        return term;
    require_no_target(p, item);
    if (term->kind == TERM_CAST && term->is_implicit)
        term = term->operands[0];
    return restore_update(
        p, term_binary(p, TERM_ASSIGN, "=", item->node, term_variable(p, item->dest), term));
}

/* The assignment that sets the item's variable, if the source goes on to use its value. */
static const Node *used_assignment(const Item *item)
{
    const Node *node = item->node;
    if (!item->dest || !item->dest->decl || !item->dest->reads || node->class != NODE_EXPR)
        return NULL;
    /* The last operation of the right side computes straight into the variable. */
    if (((const Expr *)node)->kind != EXPR_ASSIGN && ((const Expr *)node)->kind != EXPR_PREFIX)
        node = with_parentheses(node)->spelling->parent;
    if (node->class != NODE_EXPR ||
        (((const Expr *)node)->kind != EXPR_ASSIGN && ((const Expr *)node)->kind != EXPR_PREFIX))
        return NULL;
    const Node *user = with_parentheses(node)->spelling->parent;
    return user->class != NODE_STMT || ((const Stmt *)user)->kind != STMT_EXPR ? node : NULL;
}

/* Decides whether the item waits, and for how many uses. */
static void plan_slot(Nester *n, Slot *slot, bool inputs_in_place)
{
    Item *item = slot->item;
    const Variable *dest = item->dest;
    const Item *user = dest ? g_hash_table_lookup(n->users, dest) : NULL;
    if (!user)
        return;
    slot->is_in_place =
        inputs_in_place && !item->reads_target && is_operand_of(item->node, user->node);
    bool has_effect = item->term->effects & (WRITES_MEMORY | SETS_VARIABLE);
    int uses = GPOINTER_TO_INT(g_hash_table_lookup(n->uses, dest));
    bool may_move = dest->decl ? can_dissolve(item, user) : !has_effect || slot->is_in_place;
    if (!may_move || dest->writes != 1 || uses != dest->reads)
        return;
    /* What cannot be kept in a variable is computed again for each use. */
    if (uses == 1 || (!has_effect && !type_is_nameable(dest->type)))
        slot->uses_left = uses;
    slot->is_in_place &= uses == 1;
}

/* `t = x; x++` is the value of `x++`. */
static bool merge_postfix(Nester *n, const Term *step)
{
    Slot *saved = n->waiting.count ? VEC_LAST(n->waiting) : NULL;
    if (step->kind != TERM_POSTFIX || !saved || saved->item->node != step->node ||
        !saved->is_in_place || !saved->item->term->variable ||
        saved->item->term->variable != term_assigned(step))
        return false;
    *saved->item->term = *step;
    return true;
}

/* The passes may count on a variable being set from memory in the order of the RTL. */
static bool is_unsequenced(const Slot *slot)
{
    return slot->uses_left && slot->is_in_place &&
           !(slot->is_statement && slot->item->term->effects & READS_MEMORY);
}

/* Makes a statement of a waiting item. Those before it may then no longer pass it as operands. */
static void stop_waiting(Nester *n, int index, const Slot *except)
{
    const Term *term = n->waiting.at[index]->item->term;
    n->waiting.at[index] = NULL;
    for (int i = 0; i < index; i++) {
        const Slot *earlier = n->waiting.at[i];
        if (earlier && earlier != except && conflict(earlier->item->term, term, false))
            stop_waiting(n, i, except);
    }
}

/* The waiting items that `term` must stay behind become statements. */
static void stop_conflicting(Nester *n, const Term *term, bool is_operand, const Slot *except)
{
    for (int i = 0; i < n->waiting.count; i++) {
        const Slot *slot = n->waiting.at[i];
        if (slot != except && conflict(slot->item->term, term, is_operand && is_unsequenced(slot)))
            stop_waiting(n, i, except);
    }
    int kept = 0;
    VEC_EACH (Slot *const, slot, n->waiting)
        if (*slot)
            n->waiting.at[kept++] = *slot;
    n->waiting.count = kept;
}

static void nest_item(Nester *n, Slot *slot)
{
    Printer *p = n->printer;
    Item *item = slot->item;
    bool inputs_in_place = fill_inputs(n, item);
    if (item->term->kind == TERM_ASSIGN && !item->dest)
        item->term = restore_update(p, item->term);
    plan_slot(n, slot, inputs_in_place);
    if (!slot->uses_left) {
        slot->is_statement = true;
        slot->is_in_place = inputs_in_place;
        const Node *assignment = used_assignment(item);
        slot->uses_left = assignment != NULL;
        item->node = assignment ? assignment : item->node;
        item->term = statement_term(p, item);
        slot->is_moved = merge_postfix(n, item->term);
    }
    if (slot->is_moved)
        stop_conflicting(n, item->term, true, VEC_LAST(n->waiting));
    else
        stop_conflicting(n, item->term, is_unsequenced(slot), NULL);
    if (slot->uses_left)
        VEC_PUSH(p->arena, n->waiting, slot);
}

static void count_uses(Nester *n, Item *item)
{
    VEC_EACH (Term *const, input, item->inputs) {
        Variable *variable = (*input)->variable;
        int uses = GPOINTER_TO_INT(g_hash_table_lookup(n->uses, variable));
        g_hash_table_insert(n->uses, variable, GINT_TO_POINTER(uses + 1));
        if (!uses)
            g_hash_table_insert(n->users, variable, item);
    }
}

List nest_items(Printer *p, Items items, Item *last)
{
    List list = {0};
    if (!items.first)
        return list;
    Nester n = {
        .printer = p, .users = g_hash_table_new(NULL, NULL), .uses = g_hash_table_new(NULL, NULL)};
    arena_adopt(p->arena, n.users, (GDestroyNotify)g_hash_table_unref);
    arena_adopt(p->arena, n.uses, (GDestroyNotify)g_hash_table_unref);
    int count = 0;
    for (Item *item = items.first; item; item = item->next, count++)
        count_uses(&n, item);
    if (last)
        count_uses(&n, last);
    Slot *slots = ARENA_ARRAY(p->arena, Slot, count), *slot = slots;
    for (Item *item = items.first; item; item = item->next, slot++) {
        slot->item = item;
        nest_item(&n, slot);
    }
    if (last)
        fill_inputs(&n, last);
    for (slot = slots; slot != slots + count; slot++) {
        if (slot->is_moved)
            continue;
        Term *term = slot->is_statement ? slot->item->term : statement_term(p, slot->item);
        bool is_text = term->kind == TERM_TEXT && term->node && term->node->class != NODE_EXPR;
        if (term->effects & (WRITES_MEMORY | SETS_VARIABLE))
            add_statement(p, &list,
                          (Statement){.kind = is_text ? STATEMENT_TEXT : STATEMENT_TERM,
                                      .node = slot->item->node,
                                      .term = term});
    }
    g_hash_table_remove_all(n.users);
    g_hash_table_remove_all(n.uses);
    return list;
}

bool embed_assignment(Term *assignment, Term *condition)
{
    const Variable *variable = assignment->kind != TERM_POSTFIX ? term_assigned(assignment) : NULL;
    if (!variable || condition->kind != TERM_BINARY || term_mentions(condition, variable) != 1 ||
        (condition->effects & WRITES_MEMORY) || sets_mentioned(condition, assignment) ||
        (assignment->count > 1 && conflict(assignment->operands[1], condition, false)))
        return false;
    int sides =
        term_is(condition, TERM_BINARY, "&&") || term_is(condition, TERM_BINARY, "||") ? 1 : 2;
    for (int i = 0; i < sides; i++)
        if (condition->operands[i]->variable == variable) {
            condition->operands[i] = assignment;
            condition->effects |= assignment->effects;
            return true;
        }
    return false;
}

Term *sequence_term(Printer *p, Statement *const *statements, int count, Term *last)
{
    if (count && last && embed_assignment(statements[count - 1]->term, last))
        count--;
    Term *sequence = NULL;
    for (int i = 0; i < count; i++)
        sequence = term_comma(p, sequence, statements[i]->term);
    return term_comma(p, sequence, last);
}
