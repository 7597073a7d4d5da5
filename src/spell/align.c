/*
 * Finds the tokens of each node by walking the AST and our own expansion of the text side by side.
 * The AST says what comes next, so no grammar is needed; each step checks the token that it passes,
 * and any disagreement between libclang and our preprocessor fails the whole function.
 */
#include "src/spell/internal.h"

typedef struct {
    Spelled *spelled;
    const TokenIndex *tokens;
    int at;
    bool failed;
} Aligner;

static bool accept(Aligner *a, const char *text)
{
    bool found = tokens_have(a->tokens, a->at, text);
    a->at += found;
    return found;
}

static void expect(Aligner *a, const char *text)
{
    a->failed |= !accept(a, text);
}

static bool next_is_one_of(const Aligner *a, const char *words)
{
    return a->at < a->tokens->count && word_is_one_of(token_at(a->tokens, a->at)->text, words);
}

static void skip_token(Aligner *a)
{
    if (a->at < a->tokens->count)
        a->at = MAX(a->at, a->tokens->facts[a->at].partner) + 1;
    else
        a->failed = true;
}

static void skip_brackets(Aligner *a, const char *opening)
{
    a->failed |= !tokens_have(a->tokens, a->at, opening);
    skip_token(a);
}

static void skip_unary_expression(Aligner *a)
{
    while (
        next_is_one_of(a, "sizeof _Alignof __alignof__ __alignof __extension__ * & + - ~ ! ++ --"))
        a->at++;
    do
        skip_token(a);
    while (token_at(a->tokens, a->at)->kind == TOKEN_STRING);
    while (!a->failed && next_is_one_of(a, "( [ { . -> ++ --")) {
        a->at += next_is_one_of(a, ". ->");
        skip_token(a);
    }
}

static Spelling *begin_node(Aligner *a, Node *node, Node *parent)
{
    node->spelling = ARENA_NEW(a->spelled->arena, Spelling);
    node->spelling->first = node->spelling->end = a->at;
    node->spelling->parent = parent;
    return node->spelling;
}

static void expect_operator(Aligner *a, const Expr *expr)
{
    const char *symbol = expr->op == OP_MOVE ? "" : OPS[expr->op].symbol;
    const char *suffix = expr->kind == EXPR_ASSIGN ? "=" : "";
    if (expr->kind == EXPR_PREFIX || expr->kind == EXPR_POSTFIX)
        suffix = symbol;
    if (expr->kind == EXPR_UNARY && expr->op == OP_MOVE)
        symbol = "+";
    char text[8];
    g_snprintf(text, sizeof text, "%s%s", symbol, suffix);
    expect(a, text);
}

static void align_expr(Aligner *a, Expr *expr, Node *parent);

/* In a pattern, a digit is that operand, `@` the node's operator, and other words are tokens. */
static void align_pattern(Aligner *a, Expr *expr, const char *pattern)
{
    for (const char *word = pattern; *word && !a->failed; word += strspn(word, " ")) {
        char text[4] = {0};
        size_t length = strcspn(word, " ");
        memcpy(text, word, length);
        word += length;
        if (g_ascii_isdigit(text[0]))
            align_expr(a, expr->operands.at[text[0] - '0'], &expr->node);
        else if (text[0] == '@')
            expect_operator(a, expr);
        else
            expect(a, text);
    }
}

static const char *pattern_of(const Expr *expr)
{
    static const char *const patterns[EXPR_UNSUPPORTED + 1] = {
        [EXPR_PAREN] = "( 0 )",  [EXPR_UNARY] = "@ 0",  [EXPR_BINARY] = "0 @ 1",
        [EXPR_AND] = "0 && 1",   [EXPR_OR] = "0 || 1",  [EXPR_COMMA] = "0 , 1",
        [EXPR_ASSIGN] = "0 @ 1", [EXPR_PREFIX] = "@ 0", [EXPR_POSTFIX] = "0 @",
        [EXPR_ADDRESS] = "& 0",  [EXPR_DEREF] = "* 0",  [EXPR_INDEX] = "0 [ 1 ]"};
    if (expr->kind == EXPR_CONDITIONAL)
        return expr->operands.count == 3 ? "0 ? 1 : 2" : "0 ? : 1";
    return patterns[expr->kind];
}

static void align_call(Aligner *a, Expr *expr)
{
    align_pattern(a, expr, "0 (");
    for (int i = 1; i < expr->operands.count; i++) {
        if (i > 1)
            expect(a, ",");
        align_expr(a, expr->operands.at[i], &expr->node);
    }
    expect(a, ")");
}

/* Nodes that always stay text are passed over whole; what is below them gets no tokens. */
static void align_other(Aligner *a, Expr *expr)
{
    switch (expr->kind) {
    case EXPR_NAME:
        /* libclang renames some builtins. */
        a->failed |= !tokens_have(a->tokens, a->at, expr->decl->name) &&
                     !g_str_has_prefix(expr->decl->name, "__");
        skip_token(a);
        break;
    case EXPR_NUMBER:
    case EXPR_IMAGINARY:
        a->failed |= token_at(a->tokens, a->at)->kind != TOKEN_NUMBER &&
                     token_at(a->tokens, a->at)->kind != TOKEN_CHAR;
        skip_token(a);
        break;
    case EXPR_STRING:
        do
            skip_token(a);
        while (token_at(a->tokens, a->at)->kind == TOKEN_STRING);
        break;
    case EXPR_MEMBER:
        align_pattern(a, expr, expr->is_arrow ? "0 ->" : "0 .");
        expect(a, VEC_LAST(expr->members)->name);
        break;
    case EXPR_CALL:
        align_call(a, expr);
        break;
    case EXPR_CAST:
    case EXPR_REAL_PART:
    case EXPR_IMAG_PART:
        skip_token(a);
        align_pattern(a, expr, "0");
        break;
    case EXPR_LABEL_ADDRESS:
        expect(a, "&&");
        skip_token(a);
        break;
    case EXPR_INITIALIZER:
    case EXPR_STATEMENTS:
        skip_token(a);
        break;
    default:
        if (next_is_one_of(a, "sizeof _Alignof __alignof__ __alignof")) {
            skip_unary_expression(a);
        } else {
            skip_token(a);
            skip_brackets(a, expr->kind == EXPR_COMPOUND_LITERAL ? "{" : "(");
        }
    }
}

static void align_expr(Aligner *a, Expr *expr, Node *parent)
{
    Spelling *spelling = begin_node(a, &expr->node, parent);
    if (a->failed)
        return;
    if (expr->kind == EXPR_PAREN && accept(a, "__extension__"))
        align_pattern(a, expr, "0");
    else if (pattern_of(expr))
        align_pattern(a, expr, pattern_of(expr));
    else
        align_other(a, expr);
    spelling->end = a->at;
}

static bool is_unsupported(Node *node, void *context)
{
    (void)context;
    return node->class == NODE_EXPR && ((const Expr *)node)->kind == EXPR_UNSUPPORTED;
}

/* The AST does not give the shape of what it cannot represent, so all up to `stops` stays text. */
static void align_full_expr(Aligner *a, Expr *expr, Node *parent, const char *stops)
{
    if (!any_node(&expr->node, is_unsupported, NULL)) {
        align_expr(a, expr, parent);
        return;
    }
    Spelling *spelling = begin_node(a, &expr->node, parent);
    spelling->form = FORM_TEXT;
    spelling->end = a->at = tokens_find(a->tokens, a->at, a->tokens->count, stops);
}

int specifiers_end(const TokenIndex *tokens, int first, int name)
{
    static const char *const takes_operand =
        "__attribute__ __attribute typeof __typeof__ __typeof _Alignas _Atomic __declspec";
    int at = tokens_find(tokens, first, name, "*([,=:;");
    while (at < name && at > first && tokens_have(tokens, at, "(") &&
           word_is_one_of(token_at(tokens, at - 1)->text, takes_operand))
        at = tokens_find(tokens, tokens->facts[at].partner + 1, name, "*([,=:;");
    if (at == name || tokens_have(tokens, at, "*") ||
        (tokens_have(tokens, at, "(") &&
         (at + 1 == name || tokens_have(tokens, at + 1, "*") || tokens_have(tokens, at + 1, "("))))
        return at;
    /* What comes before this is the name of an earlier declarator, and perhaps its attributes. */
    int earlier = at - 1;
    while (earlier > first && tokens_have(tokens, earlier, ")"))
        earlier = tokens->facts[earlier].partner - 2;
    return earlier > first ? earlier : at;
}

/* Records that the function declares the name; `local` is NULL unless it is a variable. */
static void declare_name(Spelled *spelled, const char *name, Decl *local)
{
    name = intern(name);
    GPtrArray *locals = g_hash_table_lookup(spelled->by_name, name);
    if (!locals) {
        locals = arena_adopt(spelled->arena, g_ptr_array_new(), (GDestroyNotify)g_ptr_array_unref);
        g_hash_table_insert(spelled->by_name, (void *)name, locals);
    }
    g_ptr_array_add(locals, local);
    if (local)
        VEC_PUSH(spelled->arena, spelled->locals, local);
}

static int find_name(const TokenIndex *tokens, int first, int end, const char *name)
{
    int found = -1;
    for (int at = first; at < end; at++) {
        if (tokens_have(tokens, at, name))
            found = at;
        else if (tokens_have(tokens, at, "[") || tokens_have(tokens, at, "{") ||
                 (tokens_have(tokens, at, "(") && found >= 0 && tokens_have(tokens, at - 1, ")")))
            at = tokens->facts[at].partner;
    }
    return found;
}

static void align_declarator(Aligner *a, Decl *decl, Stmt *stmt, int end, int scope_end)
{
    Spelling *spelling = begin_node(a, &decl->node, &stmt->node);
    int equals = tokens_find(a->tokens, a->at, end, "=");
    spelling->name_token = find_name(a->tokens, a->at, equals, decl->name);
    spelling->scope_end = scope_end;
    spelling->end = end;
    a->failed |= spelling->name_token < 0 || (equals < end) != (decl->init != NULL);
    if (a->failed)
        return;
    if (a->at == stmt->node.spelling->first)
        spelling->first = specifiers_end(a->tokens, a->at, spelling->name_token);
    declare_name(a->spelled, decl->name, decl);
    if (decl->init) {
        a->at = equals + 1;
        align_full_expr(a, decl->init, &decl->node, ",;");
        a->failed |= a->at != end;
    }
}

static void declare_enumerators(Aligner *a, int first, int end)
{
    bool in_enum = false;
    for (int at = first; at < end; at++) {
        in_enum |= tokens_have(a->tokens, at, "enum");
        if (in_enum && token_at(a->tokens, at)->kind == TOKEN_NAME &&
            (tokens_have(a->tokens, at - 1, "{") || tokens_have(a->tokens, at - 1, ",")))
            declare_name(a->spelled, token_at(a->tokens, at)->text, NULL);
    }
}

static void align_declaration(Aligner *a, Stmt *stmt, int scope_end)
{
    int end = tokens_find(a->tokens, a->at, a->tokens->count, ";");
    declare_enumerators(a, a->at, end);
    VEC_EACH (Decl *, entry, stmt->decls) {
        Decl *decl = *entry;
        int stop = tokens_find(a->tokens, a->at, end, ",");
        if (decl->is_local && decl->kind == DECL_VARIABLE)
            align_declarator(a, decl, stmt, stop, scope_end);
        else if (decl->name)
            declare_name(a->spelled, decl->name, NULL);
        if (decl->kind != DECL_TAG)
            a->at = MIN(stop + 1, end);
    }
    a->at = end;
    expect(a, ";");
}

static void align_stmt(Aligner *a, Stmt *stmt, Node *parent, int scope_end);

static void align_parenthesized(Aligner *a, Stmt *stmt, const char *keyword)
{
    expect(a, keyword);
    expect(a, "(");
    align_full_expr(a, stmt->expr, &stmt->node, ")");
    expect(a, ")");
}

static void align_optional(Aligner *a, Expr *expr, Stmt *stmt, const char *terminator)
{
    if (expr)
        align_full_expr(a, expr, &stmt->node, terminator);
    expect(a, terminator);
}

static void align_for(Aligner *a, Stmt *stmt, int scope_end)
{
    expect(a, "for");
    expect(a, "(");
    if (stmt->init)
        align_stmt(a, stmt->init, &stmt->node, scope_end);
    else
        expect(a, ";");
    align_optional(a, stmt->expr, stmt, ";");
    align_optional(a, stmt->step, stmt, ")");
    align_stmt(a, stmt->body, &stmt->node, scope_end);
    if (a->failed || !stmt->init || stmt->init->kind != STMT_DECL)
        return;
    a->spelled->mixes_declarations = true;
    VEC_EACH (Decl *, decl, stmt->init->decls)
        if ((*decl)->is_local && (*decl)->kind == DECL_VARIABLE)
            (*decl)->node.spelling->scope_end = a->at;
}

static void align_block(Aligner *a, Stmt *stmt)
{
    int end = a->at < a->tokens->count ? a->tokens->facts[a->at].partner : a->at;
    bool after_statement = false;
    expect(a, "{");
    VEC_EACH (Stmt *, child, stmt->children) {
        align_stmt(a, *child, &stmt->node, end);
        a->spelled->mixes_declarations |= after_statement && (*child)->kind == STMT_DECL;
        after_statement |= (*child)->kind != STMT_DECL && (*child)->kind != STMT_EMPTY;
    }
    expect(a, "}");
}

static void align_labelled(Aligner *a, Stmt *stmt, int scope_end)
{
    expect(a, stmt->kind == STMT_LABEL  ? stmt->label->name
              : stmt->kind == STMT_CASE ? "case"
                                        : "default");
    if (stmt->kind == STMT_LABEL)
        VEC_PUSH(a->spelled->arena, a->spelled->labels, stmt->node.spelling->first);
    if (stmt->kind == STMT_CASE && stmt->step)
        align_optional(a, stmt->expr, stmt, "...");
    align_optional(a, stmt->step ? stmt->step : stmt->expr, stmt, ":");
    align_stmt(a, stmt->body, &stmt->node, scope_end);
}

static void align_stmt(Aligner *a, Stmt *stmt, Node *parent, int scope_end)
{
    Spelling *spelling = begin_node(a, &stmt->node, parent);
    if (a->failed)
        return;
    while (next_is_one_of(a, stmt->kind == STMT_DECL ? "_Pragma" : "_Pragma __attribute__")) {
        spelling->form = FORM_TEXT;
        a->at++;
        skip_brackets(a, "(");
    }
    switch (stmt->kind) {
    case STMT_EXPR:
        align_optional(a, stmt->expr, stmt, ";");
        break;
    case STMT_DECL:
        align_declaration(a, stmt, scope_end);
        break;
    case STMT_BLOCK:
        align_block(a, stmt);
        break;
    case STMT_IF:
    case STMT_WHILE:
    case STMT_SWITCH:
        align_parenthesized(a, stmt,
                            stmt->kind == STMT_IF      ? "if"
                            : stmt->kind == STMT_WHILE ? "while"
                                                       : "switch");
        align_stmt(a, stmt->body, &stmt->node, scope_end);
        if (stmt->otherwise) {
            expect(a, "else");
            align_stmt(a, stmt->otherwise, &stmt->node, scope_end);
        }
        break;
    case STMT_DO:
        expect(a, "do");
        align_stmt(a, stmt->body, &stmt->node, scope_end);
        align_parenthesized(a, stmt, "while");
        expect(a, ";");
        break;
    case STMT_FOR:
        align_for(a, stmt, scope_end);
        break;
    case STMT_CASE:
    case STMT_DEFAULT:
    case STMT_LABEL:
        align_labelled(a, stmt, scope_end);
        break;
    case STMT_GOTO:
        expect(a, "goto");
        expect(a, stmt->expr ? "*" : stmt->label->name);
        align_optional(a, stmt->expr, stmt, ";");
        break;
    case STMT_RETURN:
        expect(a, "return");
        align_optional(a, stmt->expr, stmt, ";");
        break;
    default:
        a->at = tokens_find(a->tokens, a->at, a->tokens->count, ";");
        expect(a, ";");
    }
    spelling->end = a->at;
}

/* A parameter's tokens run from its first specifier to the comma or bracket that ends it. */
static void align_parameters(Aligner *a, Decl *definition, int body)
{
    const TokenIndex *tokens = a->tokens;
    int open = a->at;
    while (open < body && !tokens_have(tokens, open, definition->name))
        open++;
    open = tokens_find(tokens, open, body, "(");
    int close = open < body ? tokens->facts[open].partner : body;
    bool is_old_style = tokens_find(tokens, close, body, ";") < body;
    a->at = open + 1;
    VEC_EACH (Decl *, param, definition->params) {
        Spelling *spelling = begin_node(a, &(*param)->node, &definition->node);
        spelling->end = tokens_find(tokens, a->at, close, ",");
        spelling->name_token =
            (*param)->name ? find_name(tokens, a->at, spelling->end, (*param)->name) : -1;
        spelling->scope_end = tokens->count;
        spelling->may_be_register = !is_old_style && spelling->name_token > a->at;
        a->failed |= spelling->name_token < 0;
        if (!a->failed)
            declare_name(a->spelled, (*param)->name, *param);
        a->at = spelling->end + 1;
    }
}

/* A macro may make other declarations with the function. Returns where its name is, or else 0. */
static int find_definition(const TokenIndex *tokens, const char *name)
{
    for (int at = 0; at < tokens->count; at = tokens->facts[at].partner + 1)
        if (tokens_have(tokens, at, name) && tokens_have(tokens, at + 1, "(") &&
            tokens_have(tokens, tokens->facts[at + 1].partner + 1, "{"))
            return at;
    return 0;
}

bool align_function(Spelled *spelled)
{
    Aligner a = {.spelled = spelled, .tokens = spelled->tokens};
    Decl *definition = (Decl *)spelled->definition;
    const TokenFacts *facts = a.tokens->facts;
    int count = a.tokens->count, name = find_definition(a.tokens, definition->name);
    begin_node(&a, &definition->node, NULL)->end = count;
    if (!name && !tokens_have(a.tokens, count - 1, "}"))
        return false;
    int body = name ? facts[name + 1].partner + 1 : facts[count - 1].partner;
    a.at = name;
    align_parameters(&a, definition, body);
    a.at = body;
    align_stmt(&a, definition->body, &definition->node, count);
    return !a.failed;
}
