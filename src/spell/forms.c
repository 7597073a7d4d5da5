/*
 * Decides, bottom-up, which nodes are lowered and which stay as written. A node is text when one of
 * its own tokens comes from a varying macro, when RTL has no portable way to say it, or when a
 * child is text that cannot stand alone: half of an invocation, an lvalue, or a jump to somewhere
 * outside.
 */
#include "grammar/scanner.h"
#include "src/spell/internal.h"

typedef struct {
    Spelled *spelled;
    int at;        /* the first token not yet accounted for */
    bool varies;   /* one of the node's own tokens does */
    bool escapes;  /* a child does */
    bool has_code; /* a child is not a constant */
} Survey;

static void choose_form(Spelled *spelled, Node *node);

static bool survey_child(Node *child, void *context)
{
    Survey *survey = context;
    const Spelling *spelling = child->spelling;
    if (!spelling)
        return false;
    choose_form(survey->spelled, child);
    survey->varies |= tokens_vary(survey->spelled->tokens, survey->at, spelling->first);
    survey->escapes |= spelling->escapes;
    survey->has_code |= spelling->form != FORM_CONSTANT;
    survey->at = spelling->end;
    return false;
}

static Survey survey_children(Spelled *spelled, Node *node, int first)
{
    Survey survey = {.spelled = spelled, .at = first};
    any_child(node, survey_child, &survey);
    survey.varies |= tokens_vary(spelled->tokens, survey.at, node->spelling->end);
    return survey;
}

static bool is_not_constant(Node *node, void *context)
{
    (void)context;
    if (node->class != NODE_EXPR)
        return true;
    const Expr *expr = (const Expr *)node;
    switch (expr->kind) {
    case EXPR_NAME:
        return expr->decl->kind != DECL_ENUMERATOR;
    case EXPR_CAST:
        return !type_is_scalar(expr->type) || type_is_variably_modified(expr->type);
    case EXPR_NUMBER:
    case EXPR_CONSTANT:
    case EXPR_STRING:
    case EXPR_PAREN:
    case EXPR_UNARY:
    case EXPR_BINARY:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_CONDITIONAL:
        return false;
    default:
        return true;
    }
}

static bool is_plain_type(const Type *type)
{
    return type->kind != TYPE_COMPLEX && type->kind != TYPE_OPAQUE &&
           !(type->qualifiers & QUAL_ATOMIC);
}

static bool is_value_used(const Expr *expr)
{
    const Node *parent = expr->node.spelling->parent;
    if (parent->class == NODE_STMT)
        return ((const Stmt *)parent)->kind != STMT_EXPR && ((const Stmt *)parent)->step != expr;
    const Expr *user = (const Expr *)parent;
    if (parent->class == NODE_DECL)
        return true;
    if (user->kind == EXPR_COMMA && user->operands.at[0] == expr)
        return false;
    return (user->kind != EXPR_COMMA && user->kind != EXPR_PAREN) || is_value_used(user);
}

static bool is_code(const Expr *expr)
{
    return expr->node.spelling->form == FORM_CODE;
}

static bool is_lvalue_code(const Expr *expr)
{
    ExprKind kind = bare(expr)->kind;
    return is_code(expr) &&
           (kind == EXPR_NAME || kind == EXPR_DEREF || kind == EXPR_INDEX || kind == EXPR_MEMBER);
}

/* Using the value of a store would take a temporary, and the user's text is shorter and as fast. */
static bool can_lower_assignment(const Expr *expr)
{
    const Expr *target = bare(expr->operands.at[0]);
    bool is_register = target->kind == EXPR_NAME && target->decl->is_local &&
                       !target->decl->symbol && !target->decl->address_taken &&
                       type_is_scalar(target->type) && !(target->type->qualifiers & QUAL_VOLATILE);
    return is_lvalue_code(expr->operands.at[0]) && (is_register || !is_value_used(expr));
}

static bool can_lower(Spelled *spelled, const Expr *expr)
{
    if (!is_plain_type(expr->type))
        return false;
    VEC_EACH (Expr *const, operand, expr->operands)
        if (!is_plain_type((*operand)->type))
            return false;
    const Expr *first = expr->operands.count ? expr->operands.at[0] : NULL;
    switch (expr->kind) {
    case EXPR_NAME:
        /* In another build it may be a macro. Builtins may want constants, or lvalues. */
        return expr->decl->is_local ||
               (!macros_ever_define(spelled->speller->macros, expr->decl->name) &&
                !(expr->decl->kind == DECL_FUNCTION && g_str_has_prefix(expr->decl->name, "__")));
    case EXPR_PAREN:
        return is_code(first) && tokens_have(spelled->tokens, expr->node.spelling->first, "(");
    case EXPR_CALL:
        /* The parentheses of (p->getc)(f) keep a macro from expanding. */
        return is_code(first) &&
               !macros_ever_define(
                   spelled->speller->macros,
                   token_at(spelled->tokens, bare(first)->node.spelling->end - 1)->text);
    case EXPR_ADDRESS:
        return is_lvalue_code(first);
    case EXPR_MEMBER:
        return expr->is_arrow || is_lvalue_code(first);
    case EXPR_ASSIGN:
    case EXPR_PREFIX:
    case EXPR_POSTFIX:
        return can_lower_assignment(expr);
    case EXPR_CAST:
        if (expr->type->kind == TYPE_VOID)
            return bare(first)->kind == EXPR_CALL && is_code(first);
        return !is_not_constant((Node *)expr, NULL) &&
               tokens_find(spelled->tokens, expr->node.spelling->first + 1,
                           first->node.spelling->first, "{") == first->node.spelling->first;
    case EXPR_CONDITIONAL:
        return expr->operands.count == 3;
    case EXPR_UNARY:
        return expr->op != OP_MOVE;
    case EXPR_DEREF:
        return expr->type->kind != TYPE_VOID;
    case EXPR_BINARY:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_COMMA:
    case EXPR_INDEX:
        return true;
    default:
        return false;
    }
}

/* A constant operand may be printed anywhere in the function, so it names nothing local. */
static bool names_local(Spelled *spelled, int first, int end)
{
    for (int at = first; at < end; at++)
        if (token_at(spelled->tokens, at)->kind == TOKEN_NAME &&
            g_hash_table_contains(spelled->by_name, token_at(spelled->tokens, at)->text))
            return true;
    return false;
}

static bool is_constant_in_every_build(Spelled *spelled, Expr *expr, TextFacts facts)
{
    if (any_node(&expr->node, is_not_constant, NULL) ||
        (facts.may & ~(MAY_PASTE | MAY_READ_MEMORY)))
        return false;
    VEC_EACH (const char *, name, facts.names)
        if (g_hash_table_contains(spelled->by_name, *name))
            return false;
    return true;
}

static bool is_cut(const Spelled *spelled, const Spelling *spelling)
{
    return tokens_cut(spelled->tokens, spelling->first) ||
           tokens_cut(spelled->tokens, spelling->end);
}

/* A cast stays code when a macro gives its type, which is printed as written. */
static int skip_cast_type(Spelled *spelled, Expr *expr)
{
    Spelling *spelling = expr->node.spelling;
    const TokenIndex *tokens = spelled->tokens;
    int open = spelling->first, close = tokens->facts[open].partner;
    if (tokens_vary(tokens, open, open + 1) || tokens_vary(tokens, close, close + 1) ||
        names_local(spelled, open, close) || uses_redefined(spelled, open, close)) {
        spelling->form = FORM_TEXT;
        return open;
    }
    spelling->text = tokens_text(tokens, open + 1, close);
    spelling->type = type_as_written(spelled->speller, expr->type, tokens, open + 1,
                                     specifiers_end(tokens, open + 1, close), true)
                         ->unqualified;
    return close + 1;
}

static bool make_part_of_text(Node *node, G_GNUC_UNUSED void *unused)
{
    if (node->spelling) {
        node->spelling->form = FORM_TEXT;
        node->spelling->escapes = true;
    }
    return false;
}

static void choose_expr_form(Spelled *spelled, Expr *expr)
{
    Spelling *spelling = expr->node.spelling;
    if (is_cut(spelled, spelling)) {
        any_node(&expr->node, make_part_of_text, NULL);
        return;
    }
    int own = expr->kind == EXPR_CAST ? skip_cast_type(spelled, expr) : spelling->first;
    Survey survey = survey_children(spelled, &expr->node, own);
    bool is_whole = !survey.varies && !survey.escapes && spelling->form == FORM_CODE &&
                    !g_hash_table_contains(spelled->kept, expr);
    bool is_leaf = !expr->operands.count;
    if (is_whole && !survey.has_code && !is_not_constant(&expr->node, NULL) &&
        !(is_leaf && names_local(spelled, spelling->first, spelling->end))) {
        spelling->form = FORM_CONSTANT;
    } else if (!is_whole || !can_lower(spelled, expr)) {
        TextFacts facts = facts_of(spelled, spelling->first, spelling->end);
        bool is_constant = !names_local(spelled, spelling->first, spelling->end) &&
                           is_constant_in_every_build(spelled, expr, facts);
        spelling->form = is_constant ? FORM_CONSTANT : FORM_TEXT;
        spelling->type = is_constant ? type_of_varying_constant(spelled, expr) : NULL;
        spelling->escapes = (facts.may & (MAY_BREAK | MAY_GOTO | MAY_USE_LINE | MAY_BE_PRAGMA |
                                          MAY_BE_REDEFINED)) != 0;
    }
}

static Scanner scanner_at(const SourceFile *file, size_t begin, size_t end)
{
    return (Scanner){file->text, begin, end};
}

bool pragma_is_inert(SourceRange pragma)
{
    Scanner scanner = scanner_at(pragma.file, pragma.begin, pragma.end);
    scan_token(&scanner);
    scan_token(&scanner);
    Lexeme word = scan_token(&scanner), next = scan_token(&scanner);
    const char *text = pragma.file->text;
    return lexeme_is(text, word, "scop") || lexeme_is(text, word, "endscop") ||
           lexeme_is(text, word, "region") || lexeme_is(text, word, "endregion") ||
           lexeme_is(text, word, "message") || lexeme_is(text, next, "diagnostic");
}

/* Where the pragmas that govern the statement at token `first` begin; else where the token does. */
static size_t governed_begin(const Spelled *spelled, int first)
{
    size_t previous = token_at(spelled->tokens, first - 1)->offset,
           begin = token_at(spelled->tokens, first)->offset;
    VEC_EACH (const SourceRange, pragma, spelled->outline.pragmas)
        if (pragma->begin > previous && pragma->begin < begin && !pragma_is_inert(*pragma))
            return pragma->begin;
    return begin;
}

bool conditionals_balance(SourceRange range)
{
    Scanner scanner = scanner_at(range.file, range.begin, range.end);
    const char *text = range.file->text;
    int depth = 0;
    for (Lexeme lexeme; (lexeme = scan_token(&scanner)).kind != LEXEME_END;) {
        if (!lexeme_is(text, lexeme, "#"))
            continue;
        lexeme = scan_token(&scanner);
        bool opens = lexeme.end - lexeme.begin >= 2 && !memcmp(text + lexeme.begin, "if", 2);
        if (!opens && !depth && text[lexeme.begin] == 'e')
            return false;
        depth += opens - lexeme_is(text, lexeme, "endif");
    }
    return !depth;
}

SourceRange written_range(const Spelled *spelled, int first, int end)
{
    const TokenIndex *tokens = spelled->tokens;
    const Expansion *head = tokens->facts[first].top, *tail = tokens->facts[end - 1].top;
    if ((head && head->first != first) || (tail && (tail->end != end || !tail->written.file)))
        return (SourceRange){0};
    SourceRange range = {spelled->definition->node.range.file, governed_begin(spelled, first),
                         tail ? tail->written.end : 0};
    const Expanded *expanded = tokens->expanded;
    for (int i = tokens->facts[first].first_expansion;
         i < expanded->expansions.count && expanded->expansions.at[i]->first == first; i++)
        if (expanded->expansions.at[i]->written.file && !expanded->expansions.at[i]->parent)
            range.begin = MIN(range.begin, expanded->expansions.at[i]->written.begin);
    if (!tail) {
        Scanner scanner =
            scanner_at(range.file, token_at(tokens, end - 1)->offset, range.file->length);
        range.end = scan_token(&scanner).end;
    }
    return !spelled->outline.condition || conditionals_balance(range) ? range : (SourceRange){0};
}

/* A macro that makes a whole statement reads better as it is, unless there is a loop to work on. */
static bool is_statement_macro(Spelled *spelled, Stmt *stmt)
{
    const Spelling *spelling = stmt->node.spelling;
    const Expansion *macro =
        tokens_invocation_within(spelled->tokens, spelling->first, spelling->end);
    bool is_compound = stmt->kind == STMT_DO || stmt->kind == STMT_BLOCK || stmt->kind == STMT_IF;
    return is_compound && macro &&
           macro->end >= spelling->end - tokens_have(spelled->tokens, spelling->end - 1, ";") &&
           !any_node(&stmt->node, is_real_loop, NULL) &&
           !(facts_of(spelled, spelling->first, spelling->end).may & (MAY_BREAK | MAY_GOTO));
}

/* Whether the statement has a label in this build, to which the rest of the function may go. */
static bool holds_label(const Spelled *spelled, const Spelling *spelling)
{
    VEC_EACH (const int, label, spelled->labels)
        if (spelling->first <= *label && *label < spelling->end)
            return true;
    return false;
}

static void make_statement_text(Spelled *spelled, Stmt *stmt)
{
    Spelling *spelling = stmt->node.spelling;
    spelling->form = FORM_TEXT;
    spelling->escapes = is_cut(spelled, spelling);
    if (spelling->escapes)
        return;
    unsigned may = facts_of(spelled, spelling->first, spelling->end).may;
    spelling->uses_line = (may & MAY_USE_LINE) != 0;
    spelling->written = written_range(spelled, spelling->first, spelling->end);
    spelling->holds_loop = any_node(&stmt->node, is_real_loop, NULL);
    spelling->may_goto = (may & MAY_GOTO) != 0;
    spelling->escapes = (may & MAY_BREAK) ||
                        ((may & (MAY_USE_LINE | MAY_BE_REDEFINED)) && !spelling->written.file) ||
                        ((may & MAY_BE_LABEL) && holds_label(spelled, spelling));
}

/* Whether the declarators can be printed one by one, each with a copy of the specifiers. */
static bool can_split_declaration(Spelled *spelled, const Stmt *stmt)
{
    const TokenIndex *tokens = spelled->tokens;
    int at = stmt->node.spelling->first;
    VEC_EACH (Decl *const, entry, stmt->decls) {
        const Decl *decl = *entry;
        if (!decl->is_local || decl->kind != DECL_VARIABLE || decl->symbol)
            return false;
        Spelling *spelling = decl->node.spelling;
        if (tokens_cut(tokens, spelling->first) ||
            tokens_vary(tokens, spelling->end, spelling->end + 1) ||
            tokens_find(tokens, at, spelling->first, "{(") < spelling->first ||
            (decl->init && decl->init->node.spelling->escapes))
            return false;
        at = spelling->end;
    }
    return stmt->decls.count && !tokens->facts[stmt->node.spelling->first].after_empty &&
           !is_cut(spelled, stmt->node.spelling);
}

/* One invocation may make several statements of a block: the first takes the text of them all. */
static bool group_children(Spelled *spelled, Stmt *block)
{
    bool escapes = false;
    for (int i = 0; i < block->children.count; i++) {
        Stmt *first = block->children.at[i];
        Spelling *head = first->node.spelling;
        while (tokens_cut(spelled->tokens, head->end) && i + 1 < block->children.count) {
            Spelling *next = block->children.at[++i]->node.spelling;
            next->form = FORM_ABSORBED;
            head->end = next->end;
            head->may_declare |= block->children.at[i]->kind == STMT_DECL;
            if (!tokens_cut(spelled->tokens, head->end))
                make_statement_text(spelled, first);
        }
        escapes |= head->escapes;
    }
    return escapes;
}

static bool must_stay_text(Spelled *spelled, Stmt *stmt, Survey survey)
{
    const Spelling *spelling = stmt->node.spelling;
    if (stmt->kind == STMT_DECL)
        return !can_split_declaration(spelled, stmt) ||
               uses_redefined(spelled, spelling->first, spelling->end);
    if (stmt->kind == STMT_BLOCK)
        survey.escapes = group_children(spelled, stmt);
    if (stmt->kind == STMT_FOR && stmt->init &&
        (stmt->init->node.spelling->uses_line || stmt->init->node.spelling->may_goto ||
         uses_redefined(spelled, stmt->init->node.spelling->first, stmt->init->node.spelling->end)))
        return true;
    if (stmt->kind == STMT_EXPR && stmt->expr->node.spelling->form != FORM_CODE)
        return true;
    bool returns_void = stmt->kind == STMT_RETURN && stmt->expr &&
                        spelled->definition->type->base->kind == TYPE_VOID;
    return survey.varies || survey.escapes || returns_void || stmt->kind >= STMT_ASM ||
           spelled->tokens->facts[spelling->first].after_empty || is_statement_macro(spelled, stmt);
}

static void choose_stmt_form(Spelled *spelled, Stmt *stmt)
{
    Spelling *spelling = stmt->node.spelling;
    Survey survey = survey_children(spelled, &stmt->node, spelling->first);
    bool is_governed =
        spelled->outline.pragmas.count && governed_begin(spelled, spelling->first) <
                                              token_at(spelled->tokens, spelling->first)->offset;
    if (must_stay_text(spelled, stmt, survey) || is_governed || spelling->form == FORM_TEXT)
        make_statement_text(spelled, stmt);
    /* In another build, an empty statement with a macro in it may be a declaration. */
    spelling->may_declare |=
        stmt->kind == STMT_DECL ||
        (stmt->kind == STMT_EMPTY && spelled->tokens->facts[spelling->first].after_empty);
    /* `__label__` makes labels that only its own block can see. */
    spelling->escapes |= tokens_have(spelled->tokens, spelling->first, "__label__");
}

static void choose_form(Spelled *spelled, Node *node)
{
    if (node->class == NODE_EXPR)
        choose_expr_form(spelled, (Expr *)node);
    else if (node->class == NODE_STMT)
        choose_stmt_form(spelled, (Stmt *)node);
    else
        survey_children(spelled, node, node->spelling->first);
}

void choose_forms(Spelled *spelled)
{
    choose_form(spelled, &spelled->definition->body->node);
}
