/*
 * A copy is the callee's own text, with its macros not expanded and its locals renamed. If nothing
 * that matters is evaluated before the call, the copy's statements go in front of the caller's:
 *
 *     y = 1 + clamp(a[i]);        v = (a[i]); if (v < 0) { r = (0); } else { r = (v); } y = 1 + r;
 *
 * Elsewhere it stays in the expression, if commas and ?: can say it:
 *
 *     while (clamp(a[i]))         while ((v = (a[i]), (v < 0) ? (r = (0)) : (r = (v)), r))
 *
 * Nobody reads this text: it is parsed, optimized and printed like the user's own.
 */
#include "src/inline/instance.h"

/* In the units of LARGEST_CALLEE, which holds for a call in a loop. */
enum { LARGEST_OUTSIDE_LOOPS = 24, MOST_GROWTH = 800 };

Copier copier_new(Arena *arena, Callees *callees, const Spelled *caller,
                  const RemarkListener *remarks)
{
    Copier copier = {arena,
                     callees,
                     caller,
                     remarks,
                     .reserved = arena_hash_table(arena, NULL, NULL),
                     .room = MOST_GROWTH,
                     .variables = arena_hash_table(arena, NULL, NULL)};
    TextFacts facts = facts_of(caller, 0, caller->expanded->tokens.count);
    VEC_EACH (const char *, name, facts.names)
        g_hash_table_add(copier.reserved, (char *)*name);
    VEC_EACH (const Token, token, caller->expanded->tokens)
        if (g_hash_table_contains(caller->by_name, token->text))
            g_hash_table_add(copier.reserved, (char *)token->text);
    return copier;
}

/* Expressions. While *prelude is not NULL, statements can still go before what is being written. */

static const char *copy_call(Copier *c, const Instance *outer, const Expr *call, GString *prelude,
                             const char *const *result);

static bool is_sequence(const Expr *expr)
{
    return expr->kind == EXPR_AND || expr->kind == EXPR_OR || expr->kind == EXPR_COMMA ||
           expr->kind == EXPR_CONDITIONAL;
}

/* NULL if nothing in it is inlined. */
static const char *rewrite(Copier *c, const Instance *instance, const Expr *expr, GString *prelude)
{
    const Spelling *spelling = expr->node.spelling;
    if (spelling->form != FORM_CODE)
        return NULL;
    const char *copy = copy_call(c, instance, expr, prelude, NULL);
    if (copy)
        return copy;
    GString *out = NULL;
    int at = spelling->first;
    VEC_EACH (Expr *const, operand, expr->operands) {
        const char *text = rewrite(c, instance, *operand, prelude);
        bool has_moved = text && g_hash_table_contains(c->variables, intern(text));
        if (is_sequence(expr) || !(has_moved || operand_is_inert(c->callees, expr, *operand)))
            prelude = NULL;
        if (!text)
            continue;
        out = out ? out : arena_string(c->arena);
        write_tokens(out, instance, at, (*operand)->node.spelling->first);
        append_apart(out, text, true);
        at = (*operand)->node.spelling->end;
    }
    if (out)
        write_tokens(out, instance, at, spelling->end);
    return out ? g_strchug(out->str) : NULL;
}

static const char *expression_text(Copier *c, const Instance *instance, const Expr *expr,
                                   GString *prelude)
{
    const char *text = rewrite(c, instance, expr, prelude);
    return text ? text : renamed(c, instance, &expr->node);
}

/* If the value is a call whose returns can set `target`, or drop their values, appends its copy. */
static bool copy_call_into(Copier *c, const Instance *instance, const Expr *value, GString *prelude,
                           const char *target, const Type *type)
{
    const Expr *call = bare(value);
    if (!prelude || value->node.spelling->form != FORM_CODE)
        return false;
    const Inlinee *callee = callees_find(c->callees, called_function(call));
    return callee && (!target || callee->result == type) &&
           copy_call(c, instance, call, prelude, &target);
}

/* As rewrite(), for an expression whose value is not used. */
static const char *rewrite_effect(Copier *c, const Instance *instance, const Expr *expr,
                                  GString *prelude)
{
    if (expr->node.spelling->form != FORM_CODE)
        return NULL;
    const Expr *value = expr->kind == EXPR_CAST ? expr->operands.at[0] : expr;
    const char *target = NULL;
    const Type *type = NULL;
    if (expr->kind == EXPR_ASSIGN && expr->op == OP_MOVE &&
        expr->operands.at[0]->kind == EXPR_NAME && expr->operands.at[0]->decl->is_local &&
        !expr->operands.at[0]->decl->symbol) {
        target = renamed(c, instance, &expr->operands.at[0]->node);
        type = expr->operands.at[0]->decl->node.spelling->type;
        value = expr->operands.at[1];
    }
    return copy_call_into(c, instance, value, prelude, target, type)
               ? ""
               : rewrite(c, instance, expr, prelude);
}

/* Statements. In an expression, each ends in a comma; so the last is followed by something more. */

typedef struct {
    Copier *copier;
    const Instance *instance;
    GString *out;
    bool is_expression;
} Writer;

static GString *prelude_of(const Writer *w)
{
    return w->is_expression ? NULL : w->out;
}

static void write_piece(const Writer *w, const char *text)
{
    g_string_append_printf(w->out, "%s%s ", text, w->is_expression ? "," : ";");
}

/* gcc warns if the result of a function such as read() is dropped, even by a cast to void. */
static bool may_be_demanded(const Expr *value)
{
    const Decl *function = called_function(bare(value));
    return function &&
           (function->symbol->is_defined ? function->has_attributes : !function->symbol->is_tame);
}

/* `target` is NULL if the value is dropped. */
static void write_assignment(const Writer *w, const char *target, const Type *type,
                             const Expr *value)
{
    Arena *arena = w->copier->arena;
    if (copy_call_into(w->copier, w->instance, value, prelude_of(w), target, type))
        return;
    const char *text = expression_text(w->copier, w->instance, value, prelude_of(w));
    const char *variable =
        target || !may_be_demanded(value) ? target : new_variable(w->copier, "unused", type);
    if (!variable || value->kind == EXPR_COMMA)
        text = arena_printf(arena, "(%s)", text);
    if (variable)
        write_piece(w, arena_printf(arena, "%s = %s", variable, text));
    if (!target)
        write_piece(w, arena_printf(arena, "(void)%s", variable ? variable : text));
}

/* The statements that remain, which may come from several blocks. */
typedef struct Rest {
    const Stmt *stmt;
    const struct Rest *next;
} Rest;

static const Rest *followed_by(Copier *c, const Stmt *stmt, const Rest *rest)
{
    return stmt ? arena_copy(c->arena, &(Rest){stmt, rest}, sizeof *rest) : rest;
}

static void write_statements(const Writer *w, const Rest *rest);

static void write_group(const Writer *w, const Rest *rest)
{
    g_string_append(w->out, w->is_expression ? "(" : "{ ");
    write_statements(w, rest);
    if (w->is_expression)
        g_string_truncate(w->out, w->out->len - strlen(", "));
    g_string_append(w->out, w->is_expression ? ")" : "} ");
}

/* Each arm goes on with `rest` unless it returns. */
static void write_if(const Writer *w, const Stmt *choice, const Rest *rest)
{
    const char *condition = expression_text(w->copier, w->instance, choice->expr, prelude_of(w));
    const Rest *otherwise = followed_by(w->copier, choice->otherwise, rest);
    g_string_append_printf(w->out, w->is_expression ? "(%s) ? " : "if (%s) ", condition);
    write_group(w, followed_by(w->copier, choice->body, rest));
    if (otherwise) {
        g_string_append(w->out, w->is_expression ? " : " : "else ");
        write_group(w, otherwise);
    }
    g_string_append(w->out, w->is_expression ? ", " : "");
}

static void write_simple(const Writer *w, const Stmt *stmt)
{
    const Instance *instance = w->instance;
    const Spelling *spelling = stmt->node.spelling;
    if (spelling->form == FORM_TEXT) {
        write_tokens(w->out, instance, spelling->first, spelling->end);
        g_string_truncate(w->out, w->out->len - g_str_has_suffix(w->out->str, ";"));
        write_piece(w, "");
    } else if (spelling->form == FORM_CODE && stmt->kind == STMT_EXPR) {
        const char *text = rewrite_effect(w->copier, instance, stmt->expr, prelude_of(w));
        write_piece(w, text ? text : renamed(w->copier, instance, &stmt->expr->node));
    } else if (spelling->form == FORM_CODE && stmt->kind == STMT_DECL) {
        VEC_EACH (Decl *const, decl, stmt->decls)
            if ((*decl)->init)
                write_assignment(w, binding_of(instance, intern((*decl)->name))->text,
                                 (*decl)->node.spelling->type->unqualified, (*decl)->init);
    }
}

static void write_statements(const Writer *w, const Rest *rest)
{
    const Inlinee *callee = w->instance->callee;
    while (rest) {
        const Stmt *stmt = rest->stmt;
        StmtKind kind = stmt->node.spelling->form == FORM_CODE ? stmt->kind : STMT_EMPTY;
        rest = rest->next;
        if (kind == STMT_BLOCK) {
            for (int i = stmt->children.count - 1; i >= 0; i--)
                rest = followed_by(w->copier, stmt->children.at[i], rest);
        } else if (kind == STMT_RETURN) {
            if (stmt->expr)
                write_assignment(w, w->instance->result, callee->result, stmt->expr);
            g_string_append(w->out, callee->needs_break ? "break; " : "");
            return;
        } else if (kind == STMT_IF) {
            bool takes_rest = holds_return(stmt) && !callee->needs_break;
            write_if(w, stmt, takes_rest ? rest : NULL);
            rest = takes_rest ? NULL : rest;
        } else {
            write_simple(w, stmt);
        }
    }
}

/* Calls. */

static void write_copy(Copier *c, const Instance *outer, const Instance *instance, const Expr *call,
                       GString *out)
{
    const Inlinee *callee = instance->callee;
    Writer arguments = {c, outer, out, instance->is_expression}, body = arguments;
    for (int i = 0; i + 1 < call->operands.count; i++)
        if (instance->bindings[i].is_new)
            write_assignment(&arguments, instance->bindings[i].text, callee->locals.at[i].type,
                             call->operands.at[i + 1]);
    body.instance = instance;
    g_string_append(out, callee->needs_break ? "do { " : "");
    write_statements(&body, followed_by(c, callee->definition->body, NULL));
    g_string_append(out, callee->needs_break ? "} while (0); " : "");
}

/* Returns why the call stays. Else the instance has its arguments, and the copier its conditions.
 */
static const char *prepare_copy(Copier *c, const Instance *outer, const Expr *call,
                                Instance *instance)
{
    const Inlinee *callee = instance->callee;
    SourceRange from = callee->definition->node.range;
    if (callee->obstacle)
        return callee->obstacle;
    if (from.end > outer->spelled->definition->node.range.begin)
        return "it is not defined before its caller";
    if (call->operands.count != 1 + callee->definition->params.count)
        return "it has no full prototype";
    if (callee->size >= MIN(*instance->room, c->room))
        return "the caller would grow too much";
    if (!call_is_independent(c->callees, call))
        return "C leaves open the order of its effects and those around it";
    if (instance->is_expression && (!callee->is_expression || callee->needs_break))
        return "its statements cannot stand within this expression";
    if (!reserve_outer_names(c, callee, instance->token) ||
        !bind_arguments(c, outer, call, instance))
        return "the caller has another use for one of its names";
    return footprint_move(c->callees->reading->macros, c->arena, &callee->footprint, from,
                          c->caller->definition->node.range, &c->conditions);
}

/*
 * Returns what stands for the call, or NULL if it is not inlined. If `result` is not NULL, it
 * points to the variable that takes the value, or to NULL.
 */
static const char *copy_call(Copier *c, const Instance *outer, const Expr *call, GString *prelude,
                             const char *const *result)
{
    const Inlinee *callee = callees_find(c->callees, called_function(call));
    if (!callee || (!result && call->type->kind == TYPE_VOID))
        return NULL;
    Site *site = arena_copy(c->arena, &(Site){call, callee, {0}}, sizeof *site);
    int room = c->is_in_loop ? LARGEST_CALLEE : LARGEST_OUTSIDE_LOOPS;
    Instance instance = {callee->spelled,
                         &site->inner,
                         callee,
                         ARENA_ARRAY(c->arena, Binding, callee->locals.count),
                         .is_expression = !prelude,
                         .token = outer->callee ? outer->token : call->node.spelling->first,
                         .room = outer->callee ? outer->room : &room};
    const char *obstacle = prepare_copy(c, outer, call, &instance),
               *name = callee->definition->name;
    if (obstacle && !outer->callee && c->is_in_loop)
        remark(c->remarks, &call->node.origin, REMARK_BLOCKED, "`%s` is not inlined: %s", name,
               obstacle);
    if (obstacle)
        return NULL;
    *instance.room -= callee->size + 1;
    c->room -= callee->size + 1;
    VEC_PUSH(c->arena, *outer->sites, site);
    declare_locals(c, &instance);
    instance.result =
        result ? *result
               : new_variable(c, arena_printf(c->arena, "%s_result", name), callee->result);
    GString *out = prelude ? prelude : arena_string(c->arena);
    write_copy(c, outer, &instance, call, out);
    if (prelude)
        return instance.result ? instance.result : "";
    return arena_printf(c->arena, "(%s%s)", out->str, instance.result);
}

const char *copier_rewrite(Copier *copier, const Expr *expr, GString *prelude)
{
    Instance instance = {copier->caller, .sites = &copier->sites};
    const Node *user = expr->node.spelling->parent;
    if (user->class == NODE_STMT && ((const Stmt *)user)->kind == STMT_EXPR)
        return rewrite_effect(copier, &instance, expr, prelude);
    return rewrite(copier, &instance, expr, prelude);
}
