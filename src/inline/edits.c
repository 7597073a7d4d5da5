/*
 * Walks the statements of a caller that will be lowered. Where a full expression is written anew,
 * its statement is put in braces, after the new variables and what must run before it.
 */
#include "src/inline/edits.h"

typedef struct {
    Copier *copier;
    InlineEdits *edits;
} Walk;

static SourceRange written(const Walk *walk, const Node *node)
{
    return written_range(walk->copier->caller, node->spelling->first, node->spelling->end);
}

static void insert_edit(Walk *walk, int index, Span span, const char *text)
{
    InlineEdits *edits = walk->edits;
    VEC_PUSH(walk->copier->arena, *edits, (Edit){0});
    memmove(&edits->at[index + 1], &edits->at[index], (edits->count - 1 - index) * sizeof(Edit));
    edits->at[index] = (Edit){.span = span, .text = text};
}

/* The new text would lose it. */
static bool holds_comment_or_directive(SourceRange range)
{
    Text text = {range.file->text + range.begin, range.end - range.begin};
    return text_mentions(text, "/*") || text_mentions(text, "//") || text_mentions(text, "#");
}

static void edit_expression(Walk *walk, const Expr *expr, GString *prelude)
{
    SourceRange range = expr ? written(walk, &expr->node) : (SourceRange){0};
    if (!range.file || holds_comment_or_directive(range))
        return;
    const char *text = copier_rewrite(walk->copier, expr, prelude);
    if (!text)
        return;
    GString *lines = g_string_append(arena_string(walk->copier->arena), text);
    for (int i = count_newlines(range.file->source->text, range.begin, range.end); i > 0; i--)
        g_string_append_c(lines, '\n');
    insert_edit(walk, walk->edits->count, (Span){range.begin, range.end}, lines->str);
}

static bool names_one_of(const Spelled *spelled, const Expr *expr, const Stmt *declaration)
{
    TextFacts facts = facts_of(spelled, expr->node.spelling->first, expr->node.spelling->end);
    VEC_EACH (Decl *const, decl, declaration->decls)
        VEC_EACH (const char *, name, facts.names)
            if (g_str_equal(*name, (*decl)->name))
                return true;
    return false;
}

static bool is_call(Node *node, G_GNUC_UNUSED void *unused)
{
    return node->class == NODE_EXPR && ((const Expr *)node)->kind == EXPR_CALL;
}

/* Only the first initializer can run before the declaration. */
static void edit_declaration(Walk *walk, const Stmt *stmt, GString *prelude)
{
    VEC_EACH (Decl *const, entry, stmt->decls) {
        const Decl *decl = *entry;
        if (decl->init && any_node(&decl->init->node, is_call, NULL))
            edit_expression(walk, decl->init,
                            names_one_of(walk->copier->caller, decl->init, stmt) ? NULL : prelude);
        if (decl->init || type_is_variably_modified(decl->type))
            prelude = NULL;
    }
}

static void edit_statement(Walk *walk, const Stmt *stmt, bool is_in_loop);

/* Those of the statement's own expressions that come before its inner statements. */
static void edit_heading(Walk *walk, const Stmt *stmt, GString *prelude)
{
    const Stmt *init =
        stmt->init && stmt->init->node.spelling->form == FORM_CODE ? stmt->init : NULL;
    if (init)
        edit_heading(walk, init, prelude);
    if (stmt->kind == STMT_DECL)
        edit_declaration(walk, stmt, prelude);
    else if (stmt->kind == STMT_FOR || stmt->kind == STMT_WHILE)
        edit_expression(walk, stmt->expr, NULL);
    else if (stmt->kind != STMT_DO && stmt->kind != STMT_CASE)
        edit_expression(walk, stmt->expr, prelude);
    if (stmt->kind == STMT_FOR)
        edit_expression(walk, stmt->step, NULL);
}

static void edit_inner_statements(Walk *walk, const Stmt *stmt, bool is_in_loop)
{
    if (stmt->kind == STMT_BLOCK)
        VEC_EACH (Stmt *const, child, stmt->children)
            edit_statement(walk, *child, is_in_loop);
    edit_statement(walk, stmt->body, is_in_loop);
    edit_statement(walk, stmt->otherwise, is_in_loop);
}

static const char *comment_on(Arena *arena, Site *const *sites, int count)
{
    GString *comment = g_string_append(arena_string(arena), "/* inlined:");
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (int i = 0; i < count; i++)
        if (g_hash_table_add(seen, (void *)sites[i]->callee))
            g_string_append_printf(comment, " %s", sites[i]->callee->definition->name);
    return g_string_append(comment, " */ ")->str;
}

/* Edits some of a statement's own expressions. Appends what must come before it to `opening`. */
static void edit_own_part(Walk *walk, const Stmt *stmt, bool is_in_loop, bool is_last,
                          GString *opening)
{
    Copier *c = walk->copier;
    int known = c->sites.count;
    GString *prelude = arena_string(c->arena);
    c->is_in_loop = is_in_loop;
    c->declarations = opening;
    if (is_last)
        edit_expression(walk, stmt->expr, NULL);
    else
        edit_heading(walk, stmt, prelude);
    if (known == c->sites.count)
        return;
    g_string_prepend(opening, comment_on(c->arena, c->sites.at + known, c->sites.count - known));
    g_string_append(opening, prelude->str);
}

static void edit_statement(Walk *walk, const Stmt *stmt, bool is_in_loop)
{
    if (!stmt || stmt->node.spelling->form != FORM_CODE || !any_node((Node *)stmt, is_call, NULL))
        return;
    Copier *c = walk->copier;
    SourceRange range = written(walk, &stmt->node);
    int first = walk->edits->count, outside = c->in_scope.count;
    GString *opening = arena_string(c->arena);
    is_in_loop |= is_real_loop((Node *)stmt, NULL);
    if (range.file)
        edit_own_part(walk, stmt, is_in_loop, false, opening);
    edit_inner_statements(walk, stmt, is_in_loop);
    if (range.file && stmt->kind == STMT_DO)
        edit_own_part(walk, stmt, is_in_loop, true, opening);
    if (stmt->kind != STMT_DECL)
        c->in_scope.count = outside;
    if (!opening->len)
        return;
    if (stmt->kind != STMT_DECL) {
        g_string_prepend(opening, "{ ");
        insert_edit(walk, walk->edits->count, (Span){range.end, range.end}, " }");
    }
    insert_edit(walk, first, (Span){range.begin, range.begin}, opening->str);
}

/* After the declarations that open the body, since C89 allows a statement no earlier. */
static size_t first_statement_offset(const Walk *walk)
{
    const Stmt *body = walk->copier->caller->definition->body;
    size_t offset = spelled_token(walk->copier->caller, body->node.spelling->first)->offset + 1;
    VEC_EACH (Stmt *const, child, body->children) {
        SourceRange range = written(walk, &(*child)->node);
        if (!(*child)->node.spelling->may_declare)
            return range.file ? range.begin : offset;
        offset = range.file ? range.end : offset;
    }
    return offset;
}

/* A static function that nothing names would draw a warning. */
static void mention_callees(Walk *walk, int first)
{
    Copier *c = walk->copier;
    GString *casts = arena_string(c->arena);
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    VEC_EACH (Site *const, site, c->sites) {
        const Decl *callee = (*site)->callee->definition;
        if (g_hash_table_contains(c->callees->named, callee) ||
            !g_hash_table_add(seen, (void *)callee))
            continue;
        g_string_append_printf(casts, "(void)%s; ", callee->name);
        if (!c->caller->outline.condition &&
            stand_together(c->callees->reading->macros, callee->node.range,
                           c->caller->definition->node.range))
            g_hash_table_add(c->callees->named, (void *)callee);
    }
    size_t offset = first_statement_offset(walk);
    while (first < walk->edits->count && walk->edits->at[first].span.begin < offset)
        first++;
    insert_edit(walk, first, (Span){offset, offset}, casts->str);
}

void inline_edits_add(Copier *copier, InlineEdits *edits)
{
    Walk walk = {copier, edits};
    int first = edits->count;
    edit_statement(&walk, copier->caller->definition->body, false);
    if (copier->sites.count)
        mention_callees(&walk, first);
}
