/*
 * Decides which functions can be copied into a caller. The syntax tree rules out most at little
 * cost. The rest are spelled, to see that their statements can be taken apart, their locals
 * declared elsewhere under other names, and their text moved.
 */
#include "src/inline/callees.h"

#include "emit/type_text.h"

enum { LARGEST_LOCAL = 32, MOST_PARAMETERS = 16 };

Callees callees_new(Arena *arena, const Reading *reading)
{
    return (Callees){arena, reading, arena_hash_table(arena, NULL, NULL),
                     arena_hash_table(arena, NULL, NULL), arena_hash_table(arena, NULL, NULL)};
}

const Function *lower_for_check(Arena *arena, Unit *unit, const Decl *definition)
{
    Symbol known = *definition->symbol;
    const Function *function = lower_function(arena, unit, definition, NULL, &(Refusal){0});
    *definition->symbol = known;
    return function;
}

const Decl *called_function(const Expr *expr)
{
    const Expr *callee = expr->kind == EXPR_CALL ? bare(expr->operands.at[0]) : NULL;
    return callee && callee->kind == EXPR_NAME && callee->decl->kind == DECL_FUNCTION ? callee->decl
                                                                                      : NULL;
}

const OwnLocal *inlinee_local(const Inlinee *callee, const char *name)
{
    VEC_EACH (const OwnLocal, local, callee->locals)
        if (local->name == name)
            return local;
    return NULL;
}

static bool is_return(Node *node, G_GNUC_UNUSED void *unused)
{
    return node->class == NODE_STMT && ((const Stmt *)node)->kind == STMT_RETURN;
}

bool holds_return(const Stmt *stmt)
{
    return stmt && any_node((Node *)stmt, is_return, NULL);
}

bool always_returns(const Stmt *stmt)
{
    if (stmt && stmt->kind == STMT_BLOCK)
        VEC_EACH (Stmt *const, child, stmt->children)
            if (always_returns(*child))
                return true;
    return stmt &&
           (stmt->kind == STMT_RETURN || (stmt->kind == STMT_IF && always_returns(stmt->body) &&
                                          always_returns(stmt->otherwise)));
}

/* The syntax tree. */

static void measure_expr(Inlinee *callee, const Expr *expr)
{
    ExprKind kind = expr->kind;
    callee->size += expr->operands.count && kind != EXPR_PAREN && kind != EXPR_CAST;
    callee->size += kind == EXPR_CALL ? expr->operands.count : 0;
    callee->tests |= kind == EXPR_AND || kind == EXPR_OR || kind == EXPR_CONDITIONAL ||
                     (kind == EXPR_UNARY && expr->op == OP_NOT) ||
                     (kind == EXPR_BINARY && OPS[expr->op].signature == SIG_COMPARE);
}

static bool measure(Node *node, void *context)
{
    Inlinee *callee = context;
    if (node->class == NODE_EXPR)
        measure_expr(callee, (const Expr *)node);
    if (node->class == NODE_DECL && type_is_variably_modified(((const Decl *)node)->type))
        callee->obstacle = "it has a variable-length array";
    if (node->class == NODE_STMT) {
        StmtKind kind = ((const Stmt *)node)->kind;
        bool branches = kind == STMT_IF || kind == STMT_SWITCH;
        callee->size += branches;
        callee->tests |= branches;
        if (is_real_loop(node, NULL))
            callee->obstacle = "it has a loop";
    }
    if (callee->size > LARGEST_CALLEE)
        callee->obstacle = "it is too large";
    return callee->obstacle != NULL;
}

static const char *symbol_obstacle(const Decl *definition)
{
    const Symbol *symbol = definition->symbol;
    if (symbol->never_inline || symbol->never_returns || symbol->section || symbol->is_weak ||
        symbol->returns_twice)
        return "an attribute forbids it";
    if (definition->type->is_variadic || definition->type->param_count != definition->params.count)
        return "it has no full prototype";
    if (definition->params.count > MOST_PARAMETERS)
        return "it has too many parameters";
    if (definition->type->base->kind != TYPE_VOID && !always_returns(definition->body))
        return "it may end without a return";
    return NULL;
}

/* Its statements. */

static bool is_declarable(const Type *type)
{
    const Type *plain = type->unqualified;
    return type_is_nameable(plain) && !(type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC)) &&
           !(plain->aliased && plain->aliased->qualifiers) && !type_is_variably_modified(type);
}

static void add_local(Inlinee *callee, const Decl *decl)
{
    const Spelling *declared = decl->node.spelling;
    const Type *type = declared->type;
    /* A struct may have a const member, which cannot be assigned. */
    bool is_small_object = type->kind == TYPE_RECORD && decl->kind == DECL_VARIABLE &&
                           !decl->init && type_size(type) <= LARGEST_LOCAL;
    if (!declared->is_plain || declared->is_shadowed || !is_declarable(type) ||
        !(type_is_scalar(type) || is_small_object))
        callee->obstacle = arena_printf(callee->spelled->arena,
                                        "its `%s` cannot be declared elsewhere", decl->name);
    VEC_PUSH(
        callee->spelled->arena, callee->locals,
        (OwnLocal){decl, intern(decl->name), type->unqualified, .is_changed = declared->in_memory});
}

static void read_text_statement(Inlinee *callee, const Stmt *stmt)
{
    const Spelling *spelling = stmt->node.spelling;
    if (holds_return(stmt) || (spelling->may_declare && stmt->kind != STMT_EMPTY))
        callee->obstacle = "one of its returns or declarations must stay as written";
    callee->is_expression &=
        stmt->kind == STMT_EXPR && spelling->form == FORM_TEXT &&
        spelled_is_written(callee->spelled, spelling->end - 1) &&
        !(facts_of(callee->spelled, spelling->first, spelling->end - 1).may & MAY_BE_STATEMENT);
}

/* `has_rest` tells whether more of the function runs when control reaches the statement's end. */
static void read_statement(Inlinee *callee, const Stmt *stmt, bool has_rest)
{
    if (stmt->node.spelling->form != FORM_CODE) {
        read_text_statement(callee, stmt);
    } else if (stmt->kind == STMT_BLOCK) {
        VEC_EACH (Stmt *const, child, stmt->children)
            read_statement(callee, *child, has_rest || *child != VEC_LAST(stmt->children));
    } else if (stmt->kind == STMT_DECL) {
        VEC_EACH (Decl *const, decl, stmt->decls)
            add_local(callee, *decl);
    } else if (stmt->kind == STMT_IF) {
        bool leaves[] = {always_returns(stmt->body), always_returns(stmt->otherwise)};
        callee->is_expression &= leaves[0] || leaves[1];
        callee->needs_break |= has_rest && holds_return(stmt) && !leaves[0] && !leaves[1];
        read_statement(callee, stmt->body, has_rest && !leaves[0]);
        if (stmt->otherwise)
            read_statement(callee, stmt->otherwise, has_rest && !leaves[1]);
    } else if (stmt->kind != STMT_EXPR && stmt->kind != STMT_EMPTY && stmt->kind != STMT_RETURN) {
        callee->obstacle = "it has a switch, a label or a jump";
    }
}

/* Its locals. */

static OwnLocal *local_named(Inlinee *callee, const Expr *expr)
{
    expr = bare(expr);
    return expr->kind == EXPR_NAME ? (OwnLocal *)inlinee_local(callee, intern(expr->decl->name))
                                   : NULL;
}

/* Compilers know no limits of its values but those of a signed type. */
static bool is_unknown_number(Inlinee *callee, const Expr *expr, OwnLocal *local)
{
    const OwnLocal *other = local_named(callee, expr);
    ExprKind kind = bare(expr)->kind;
    if (other && other->decl->kind == DECL_PARAMETER)
        local->partners |= 1U << (other - callee->locals.at);
    return expr->type->canonical == local->type->canonical && other != local &&
           (type_is_floating(expr->type) ||
            (expr->type->is_signed && expr->type->kind >= TYPE_INT)) &&
           (other || kind == EXPR_INDEX || kind == EXPR_DEREF || kind == EXPR_CALL);
}

static bool is_calm_operand(Inlinee *callee, const Expr *user, int index, OwnLocal *local)
{
    bool keeps_type = user->type->canonical == local->type->canonical;
    if (user->kind == EXPR_BINARY)
        return (OPS[user->op].signature == SIG_COMPARE || user->op == OP_ADD ||
                user->op == OP_SUB || user->op == OP_MUL) &&
               is_unknown_number(callee, user->operands.at[!index], local);
    return index > 0 && keeps_type &&
           (user->kind == EXPR_CONDITIONAL || (user->kind == EXPR_ASSIGN && user->op == OP_MOVE));
}

static bool note_uses(Node *node, void *context)
{
    Inlinee *callee = context;
    for (int i = 0; node->spelling && i < node->spelling->mentions.count; i++) {
        NamedLocal mention = node->spelling->mentions.at[i];
        OwnLocal *local = (OwnLocal *)inlinee_local(callee, intern(mention.variable->name));
        if (local)
            local->is_changed |= mention.is_written;
    }
    const Expr *returned = is_return(node, NULL) ? ((const Stmt *)node)->expr : NULL;
    if (returned && local_named(callee, returned))
        local_named(callee, returned)->calm_reads +=
            returned->type->canonical == callee->result->canonical;
    if (node->class != NODE_EXPR)
        return false;
    const Expr *expr = (const Expr *)node;
    OwnLocal *local = expr->kind == EXPR_NAME ? local_named(callee, expr) : NULL;
    if (local && local->decl != expr->decl)
        callee->obstacle = "one of its locals hides another name";
    if (local)
        local->reads++;
    for (int i = 0; i < expr->operands.count; i++) {
        local = local_named(callee, expr->operands.at[i]);
        if (!local)
            continue;
        local->calm_reads += is_calm_operand(callee, expr, i, local);
        local->passes += expr->kind == EXPR_CALL && i > 0;
        local->is_changed |= expr->kind >= EXPR_ASSIGN && expr->kind <= EXPR_POSTFIX && i == 0;
    }
    return false;
}

/* Locals are renamed in the text of invocations, where a name might be pasted or be a member's. */
static bool uses_local_as_word(const Inlinee *callee, const Expansion *macro, TextFacts facts)
{
    const Spelled *spelled = callee->spelled;
    VEC_EACH (const ArgumentUse, use, macro->uses)
        if (use->first > 0 && inlinee_local(callee, spelled_token(spelled, use->first)->text) &&
            word_is_one_of(spelled_token(spelled, use->first - 1)->text, ". -> struct union enum"))
            return true;
    for (int i = 0; callee->footprint.pastes && (facts.may & MAY_PASTE) && i < facts.names.count;
         i++)
        if (inlinee_local(callee, facts.names.at[i]))
            return true;
    for (int at = macro->first; macro->quotes_or_pastes && at < macro->end; at++)
        if (inlinee_local(callee, spelled_token(spelled, at)->text))
            return true;
    return false;
}

static void read_invocations(Inlinee *callee, MacroTable *macros)
{
    const Spelled *spelled = callee->spelled;
    VEC_EACH (Expansion *const, entry, spelled->expanded->expansions) {
        const Expansion *macro = *entry;
        if (macro->first <= callee->definition->body->node.spelling->first)
            continue;
        TextFacts facts = macros_facts(macros, spelled->arena, macro->text, strlen(macro->text));
        callee->may_assign |= macro->varies && (facts.may & MAY_ASSIGN);
        if (uses_local_as_word(callee, macro, facts))
            callee->obstacle = "a macro makes other use of the name of one of its locals";
    }
}

/* Its text. */

/* With one of these attributes it is compiled otherwise than its caller, or seldom runs. */
static const char *heading_obstacle(const Inlinee *callee)
{
    const Spelled *spelled = callee->spelled;
    bool in_attributes = false;
    for (int at = 0; at < callee->definition->body->node.spelling->first; at++) {
        const char *word = spelled_token(spelled, at)->text;
        if (g_str_equal(word, ";"))
            return "it has no full prototype";
        in_attributes |= g_str_has_prefix(word, "__attribute");
        g_autofree char *name = g_strstrip(g_strdelimit(g_strdup(word), "_", ' '));
        if (in_attributes && callee->definition->has_attributes &&
            (g_str_has_prefix(name, "no ") ||
             word_is_one_of(name, "optimize optnone target naked noipa cold interrupt")))
            return "an attribute forbids it";
    }
    return NULL;
}

/* Whether a macro such as API or INLINE is part of the result's type in another build. */
static bool hides_specifier(const Inlinee *callee, MacroTable *macros)
{
    const Spelled *spelled = callee->spelled;
    const char *type = type_as_cast(spelled->arena, callee->result);
    int name = 0;
    while (name < spelled->expanded->tokens.count &&
           !token_is(spelled_token(spelled, name), callee->definition->name))
        name++;
    VEC_EACH (Expansion *const, macro, spelled->expanded->expansions)
        if ((*macro)->end <= name && !(*macro)->parent && !strstr(type, (*macro)->text) &&
            macros_may_hold(macros, spelled->arena, (*macro)->text,
                            "signed unsigned short long * _Complex"))
            return true;
    return false;
}

/* All that a copy may hold: the types of its variables, and the body. */
static const char *copied_text(const Inlinee *callee)
{
    Arena *arena = callee->spelled->arena;
    GString *text = arena_string(arena);
    g_string_append_printf(text, "%s;", type_as_cast(arena, callee->result));
    VEC_EACH (const OwnLocal, local, callee->locals)
        g_string_append_printf(text, "%s;", type_as_cast(arena, local->type));
    return g_string_append(text, spelled_text(callee->spelled, &callee->definition->body->node))
        ->str;
}

static const char *read_spelled(Inlinee *callee, const Reading *reading)
{
    const Spelled *spelled = callee->spelled;
    const Decl *definition = callee->definition;
    if (spelled->outline.pragmas.count || spelled->outline.redefined || spelled->is_from_macro)
        return "it holds a directive, or a macro makes it";
    callee->obstacle = heading_obstacle(callee);
    if (callee->obstacle)
        return callee->obstacle;
    const Type *result = spelled_own_type(reading->speller, definition)->base;
    if (!is_declarable(result) || !(type_is_scalar(result) || result->kind == TYPE_VOID))
        return "no variable can hold its result";
    callee->result = result->unqualified;
    if (hides_specifier(callee, reading->macros))
        return "its result may have another type in another build";
    callee->is_expression = result->kind != TYPE_VOID;
    VEC_EACH (Decl *const, param, definition->params)
        add_local(callee, *param);
    read_statement(callee, definition->body, false);
    any_node(&definition->body->node, note_uses, callee);
    if (callee->obstacle)
        return callee->obstacle;
    callee->footprint = footprint_of(reading->macros, spelled->arena, copied_text(callee),
                                     spelled->outline.condition);
    if (callee->footprint.obstacle)
        return callee->footprint.obstacle;
    read_invocations(callee, reading->macros);
    return callee->obstacle;
}

static const char *find_obstacle(Callees *callees, Inlinee *callee)
{
    const Decl *definition = callee->definition;
    const Reading *reading = callees->reading;
    Refusal refusal = {symbol_obstacle(definition), NULL};
    if (refusal.reason)
        return refusal.reason;
    if (any_node(&definition->body->node, measure, callee))
        return callee->obstacle;
    callee->spelled = spell_function(reading->speller, callees->arena, definition,
                                     arena_hash_table(callees->arena, NULL, NULL), &refusal);
    const char *obstacle = callee->spelled ? read_spelled(callee, reading) : refusal.reason;
    if (obstacle)
        return obstacle;
    callee->closed = lower_for_check(callees->arena, reading->unit, definition);
    return callee->closed ? NULL : "a copy of it could not be checked";
}

const Inlinee *callees_find(Callees *callees, const Decl *function)
{
    if (!function || !function->body || function->symbol->is_external ||
        function->node.range.file != callees->reading->unit->main_file)
        return NULL;
    Inlinee *callee = g_hash_table_lookup(callees->inlinees, function);
    if (!callee) {
        callee = ARENA_NEW(callees->arena, Inlinee);
        callee->definition = function;
        callee->obstacle = find_obstacle(callees, callee);
        g_hash_table_insert(callees->inlinees, (void *)function, callee);
    }
    return callee;
}
