/*
 * Declares the temporaries and the user's floating variables, each in the innermost list that holds
 * all its mentions and that control cannot leave and enter again while it has a value. Where the
 * dialect allows, the declaration joins the first assignment or moves into the `for`.
 */
#include "emit/printer.h"

enum { LOOP_WEIGHT_BITS = 3, DEEPEST_WEIGHED_LOOP = 12 };

typedef struct {
    Printer *printer;
    List *list;
    int index, loops;
    bool is_innermost; /* the nearest loop around holds no other */
} Walk;

/* Moves a position out to the statement that owns its list. */
static void climb(List **list, int *first, int *last)
{
    *first = *last = (*list)->position;
    *list = (*list)->outer;
}

static void note_mention(const Walk *walk, Variable *variable)
{
    List *list = walk->list;
    int index = walk->index;
    variable->weight += (int64_t)1 << (LOOP_WEIGHT_BITS * MIN(walk->loops, DEEPEST_WEIGHED_LOOP));
    variable->is_in_inner_loop |= walk->is_innermost;
    if (!variable->home) {
        variable->home = list;
        variable->first = index;
    }
    while (variable->home != list) {
        if (list->depth > variable->home->depth)
            climb(&list, &index, &index);
        else
            climb(&variable->home, &variable->first, &variable->last);
    }
    variable->last = index;
}

static void note_term(const Walk *walk, const Term *term)
{
    if (!term)
        return;
    if (term->variable)
        note_mention(walk, term->variable);
    if (term->kind == TERM_ASSIGN) {
        Variable *target = term->operands[0]->variable,
                 *source = term->operands[1]->variable ? term->operands[1]->variable
                                                       : term_assigned(term->operands[1]);
        if (target && !target->first_value) {
            target->source = term->node;
            target->first_value = term->operands[1];
        }
        if (source && !target && !source->stored_in)
            source->stored_in = term;
    }
    for (int i = 0; i < term->count; i++)
        note_term(walk, term->operands[i]);
}

static bool holds_loop(const List *list)
{
    VEC_EACH (Statement *const, statement, list->items)
        if (is_loop(*statement) || holds_loop(&(*statement)->body) ||
            holds_loop(&(*statement)->otherwise))
            return true;
    return false;
}

/* What may enter a list from outside. */
enum { BY_GOTO = 1, BY_CASE = 2 };

static unsigned note_list(const Walk *outer, List *list, Statement *owner)
{
    Walk walk = {outer->printer, list, 0, outer->loops, outer->is_innermost};
    unsigned entries = 0;
    list->outer = outer->list;
    list->owner = owner;
    list->position = outer->index;
    list->depth = outer->list ? outer->list->depth + 1 : 0;
    for (; walk.index < list->items.count; walk.index++) {
        Statement *statement = list->items.at[walk.index];
        Walk inside = walk;
        if (is_loop(statement)) {
            inside.loops++;
            inside.is_innermost = !holds_loop(&statement->body);
        }
        /* A loop under a pragma may be run by other threads. */
        if (statement->kind == STATEMENT_TEXT && statement->node->spelling->holds_loop &&
            !walk.printer->spelled->outline.pragmas.count) {
            inside.loops++;
            inside.is_innermost = true;
        }
        note_term(&walk, statement->init ? statement->init->term : NULL);
        note_term(&inside, statement->term);
        note_term(&inside, statement->step);
        unsigned inner = note_list(&inside, &statement->body, statement);
        inner |= note_list(&inside, &statement->otherwise, statement);
        entries |= statement->kind == STATEMENT_SWITCH ? inner & BY_GOTO : inner;
        entries |= statement->kind == STATEMENT_LABEL  ? BY_GOTO
                   : statement->kind == STATEMENT_CASE ? BY_CASE
                                                       : 0;
    }
    list->has_entries = entries != 0;
    return entries;
}

/* The user's `int i, j;` at the top of the function stays there. */
static bool belongs_at_top(const Printer *p, const Variable *variable)
{
    const Decl *decl = variable->decl;
    return decl && !decl->init &&
           decl->node.spelling->parent->spelling->parent == &p->spelled->definition->body->node;
}

/* A variable declared outside a loop keeps its value from one iteration to the next. */
static bool outlives_loop_around(const Variable *variable, const List *list)
{
    for (; variable->decl && list->owner; list = list->outer)
        if (is_loop(list->owner))
            return !node_within(&variable->decl->node,
                                &((const Stmt *)list->owner->node)->body->node);
    return false;
}

/* Whether statement `index` of the function's body comes before anything that can jump. */
static bool runs_once(const List *body, int index)
{
    for (int i = 0; i <= index; i++) {
        const Statement *statement = body->items.at[i];
        if (statement->kind != STATEMENT_TERM &&
            (statement->kind != STATEMENT_TEXT || statement->node->spelling->may_goto))
            return false;
    }
    return true;
}

static void settle_home(Printer *p, Variable *variable)
{
    while (variable->home->outer && (variable->home->has_entries || belongs_at_top(p, variable) ||
                                     outlives_loop_around(variable, variable->home)))
        climb(&variable->home, &variable->first, &variable->last);
    /* A goto may pass a declaration, or reach it a second time. */
    if (belongs_at_top(p, variable) ||
        (variable->home->has_entries && !runs_once(variable->home, variable->first)))
        variable->first = variable->last = -1;
}

static bool initializes(const Term *term, const Variable *variable)
{
    return term_is(term, TERM_ASSIGN, "=") && term->operands[0]->variable == variable &&
           !term_mentions(term->operands[1], variable);
}

static bool share_specifiers(Printer *p, const Variable *a, const Variable *b)
{
    return !strcmp(type_specifiers(p->arena, a->type), type_specifiers(p->arena, b->type));
}

/* Collects the variables that the assignments can declare in the `for` at `index`, or fails. */
static bool collect_loop_variables(Printer *p, Statement *declaration, const Term *term,
                                   const List *list, int index)
{
    if (term_is(term, TERM_BINARY, ","))
        return collect_loop_variables(p, declaration, term->operands[0], list, index) &&
               collect_loop_variables(p, declaration, term->operands[1], list, index);
    Variable *variable = term_assigned(term);
    if (!variable || !is_floating(variable) || !initializes(term, variable) ||
        variable->home != list || variable->first != index || variable->last != index)
        return false;
    VEC_EACH (Variable *const, earlier, declaration->variables)
        if (*earlier == variable || !share_specifiers(p, *earlier, variable))
            return false;
    VEC_PUSH(p->arena, declaration->variables, variable);
    return true;
}

/* Makes the statement declare what it first assigns. */
static void merge_declaration(Printer *p, List *list, int index)
{
    Statement *statement = list->items.at[index];
    Statement declaration = {.kind = STATEMENT_DECLARATION, .node = statement->node};
    if (statement->kind == STATEMENT_TERM) {
        Variable *variable = term_assigned(statement->term);
        if (!variable || !is_floating(variable) || variable->home != list ||
            variable->first != index || !initializes(statement->term, variable))
            return;
        VEC_PUSH(p->arena, declaration.variables, variable);
    } else {
        statement = statement->init;
        if (!p->spelled->mixes_declarations || !statement || statement->kind != STATEMENT_TERM ||
            !collect_loop_variables(p, &declaration, statement->term, list, index))
            return;
    }
    declaration.term = statement->term;
    *statement = declaration;
    VEC_EACH (Variable *const, variable, declaration.variables)
        (*variable)->is_declared = true;
}

static int by_position(const void *left, const void *right)
{
    const Variable *a = *(Variable *const *)left, *b = *(Variable *const *)right;
    if (a->first != b->first)
        return a->first - b->first;
    if (a->decl && b->decl)
        return a->decl->node.spelling->name_token - b->decl->node.spelling->name_token;
    return a->decl || b->decl ? !a->decl - !b->decl : (a > b) - (a < b);
}

static void add_declaration(Printer *p, List *list, Variable *variable)
{
    const Node *node = belongs_at_top(p, variable) ? variable->decl->node.spelling->parent : NULL;
    Statement *last = list->items.count ? VEC_LAST(list->items) : NULL;
    if (!last || last->kind != STATEMENT_DECLARATION || last->term || last->node != node ||
        !share_specifiers(p, last->variables.at[0], variable) ||
        last->variables.at[0]->is_register != variable->is_register)
        last = add_statement(p, list, (Statement){.kind = STATEMENT_DECLARATION, .node = node});
    VEC_PUSH(p->arena, last->variables, variable);
}

/* A macro that is empty here may be a declaration in another build, or a statement. */
static bool surely_declares(const Statement *statement)
{
    return is_declaration(statement) &&
           (statement->kind != STATEMENT_TEXT || statement_of(statement->node)->kind != STMT_EMPTY);
}

/* In C89, a declaration that follows a statement needs a block of its own. */
static void open_blocks_for_declarations(Printer *p, List *list)
{
    for (int index = list->items.count - 1; index > 0; index--) {
        if (!surely_declares(list->items.at[index]) || surely_declares(list->items.at[index - 1]))
            continue;
        Statement block = {.kind = STATEMENT_BLOCK};
        for (int i = index; i < list->items.count; i++)
            VEC_PUSH(p->arena, block.body.items, list->items.at[i]);
        list->items.count = index;
        add_statement(p, list, block);
    }
}

static void declare_in(Printer *p, List *list, GHashTable *residents)
{
    bool mixes = p->spelled->mixes_declarations, may_declare = true;
    for (int index = 0; index < list->items.count; index++) {
        Statement *statement = list->items.at[index];
        declare_in(p, &statement->body, residents);
        declare_in(p, &statement->otherwise, residents);
        if (may_declare)
            merge_declaration(p, list, index);
        may_declare = mixes || (may_declare && surely_declares(statement));
    }
    GPtrArray *variables = g_hash_table_lookup(residents, list);
    List declared = {0};
    guint next = 0;
    if (variables)
        g_ptr_array_sort(variables, by_position);
    for (int index = 0; index < list->items.count; index++) {
        for (; variables && next < variables->len; next++) {
            Variable *variable = variables->pdata[next];
            if (mixes && variable->first > index)
                break;
            if (!variable->is_declared)
                add_declaration(p, &declared, variable);
        }
        VEC_PUSH(p->arena, declared.items, list->items.at[index]);
    }
    memcpy(&list->items, &declared.items, sizeof list->items);
    if (!mixes)
        open_blocks_for_declarations(p, list);
}

void weigh_variables(Printer *p)
{
    note_list(&(Walk){.printer = p}, &p->body, NULL);
}

static void require_named_types(Printer *p)
{
    bool are_named = true;
    for (Value value = 1; value < p->function->values.count; value++) {
        const Variable *variable = &p->variables[value];
        /* A struct may have a const member, which cannot be assigned. */
        if (!variable->home || !is_floating(variable) ||
            (type_is_nameable(variable->type) && type_is_scalar(variable->type)))
            continue;
        blame_expression(p, variable->source);
        are_named = false;
    }
    if (!are_named)
        give_up(p, "a temporary would have a type with no name in other builds");
}

void declare_variables(Printer *p)
{
    require_named_types(p);
    GHashTable *residents = arena_hash_table(p->arena, NULL, NULL);
    for (Value value = 1; value < p->function->values.count; value++) {
        Variable *variable = &p->variables[value];
        if (!variable->home || !is_floating(variable))
            continue;

        settle_home(p, variable);
        GPtrArray *variables = g_hash_table_lookup(residents, variable->home);
        if (!variables) {
            variables = arena_adopt(p->arena, g_ptr_array_new(), (GDestroyNotify)g_ptr_array_unref);
            g_hash_table_insert(residents, variable->home, variables);
        }
        g_ptr_array_add(variables, variable);
    }
    declare_in(p, &p->body, residents);
}
