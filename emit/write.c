/* Writes the function: the user's own header, the assumptions that its types make, and the
 * statements. */
#include "emit/layout.h"

static void write_list(Layout *l, const List *list);

static void put(Layout *l, const char *text)
{
    g_string_append(l->line.text, text);
}

static size_t offset_of(const Layout *l, int token)
{
    return spelled_token(l->printer->spelled, token)->offset;
}

static void mark(Layout *l, const Node *node)
{
    VEC_PUSH(l->printer->arena, l->printer->result.marks,
             (Mark){l->out->len, node ? &node->origin : NULL});
}

static void write_declarator(Layout *l, const Variable *variable, bool is_constant)
{
    put(l, type_stars(l->printer->arena, variable->type));
    put(l, is_constant && variable->type->kind == TYPE_POINTER && !variable->type->aliased
               ? "const "
               : "");
    put(l, variable->name);
}

static void write_initializers(Layout *l, const Term *term, bool is_constant)
{
    if (term->kind == TERM_BINARY) {
        write_initializers(l, term->operands[0], is_constant);
        put(l, ", ");
        term = term->operands[1];
    }
    write_declarator(l, term->operands[0]->variable, is_constant);
    put(l, " = ");
    write_term(&l->line, term->operands[1], PREC_ASSIGN);
}

static void write_declaration(Layout *l, const Statement *declaration)
{
    const Variable *first = declaration->variables.at[0];
    bool is_constant = declaration->term && declaration->variables.count == 1 &&
                       first->writes == 1 && first->decl &&
                       (first->decl->type->qualifiers & QUAL_CONST);
    put(l, first->is_register ? "register " : "");
    put(l, is_constant && !*type_stars(l->printer->arena, first->type) ? "const " : "");
    put(l, type_specifiers(l->printer->arena, first->type));
    put(l, " ");
    if (declaration->term) {
        write_initializers(l, declaration->term, is_constant);
        return;
    }
    VEC_EACH (Variable *const, variable, declaration->variables) {
        put(l, *variable == first ? "" : ", ");
        write_declarator(l, *variable, false);
    }
}

static const char *statement_text(const Layout *l, const Statement *statement)
{
    const Variable *variable = g_hash_table_lookup(l->printer->of_local, statement->node);
    const char *text = statement->term->text;
    return variable && variable->is_register ? arena_printf(l->printer->arena, "register %s", text)
                                             : text;
}

static bool was_cast_to_void(const Term *term)
{
    const Expr *user =
        term->node ? (const Expr *)with_parentheses(term->node)->spelling->parent : NULL;
    return term->kind == TERM_CALL && user && user->node.class == NODE_EXPR &&
           user->kind == EXPR_CAST;
}

/* A statement that fits the first part of a `for`, with its semicolon. */
static void write_simple(Layout *l, const Statement *statement)
{
    if (statement->kind == STATEMENT_TEXT) {
        put(l, statement_text(l, statement));
        return;
    }
    if (statement->kind == STATEMENT_DECLARATION) {
        write_declaration(l, statement);
    } else {
        put(l, statement->text                     ? statement->text
               : was_cast_to_void(statement->term) ? "(void)"
                                                   : "");
        put(l, statement->text && statement->term ? " " : "");
        if (statement->term)
            write_term(&l->line, statement->term, PREC_COMMA);
    }
    put(l, ";");
}

static void write_loop_header(Layout *l, const Statement *loop)
{
    bool is_while = loop->term && !loop->init && !loop->step;
    put(l, is_while ? "while (" : "for (");
    if (loop->init)
        write_simple(l, loop->init);
    else if (!is_while)
        put(l, ";");
    put(l, loop->term && !is_while ? " " : "");
    if (loop->term)
        write_condition(&l->line, loop->term);
    put(l, is_while ? "" : loop->step ? "; " : ";");
    if (loop->step)
        write_term(&l->line, loop->step, PREC_COMMA);
    put(l, ")");
}

static bool needs_braces(const Layout *l, const Statement *owner, const List *body,
                         const Stmt *written)
{
    if (body->items.count != 1 || !written || written->kind == STMT_BLOCK ||
        l->printer->spelled->outline.pragmas.count)
        return true;
    const Statement *only = body->items.at[0];
    if (only->kind == STATEMENT_TERM || only->kind == STATEMENT_JUMP)
        return false;
    /* Anything else under an `if` might take its `else`. */
    return owner->kind != STATEMENT_FOR || only->kind < STATEMENT_IF ||
           only->kind > STATEMENT_SWITCH;
}

/* Ends the header on the line and writes the body. With braces, leaves the closing one on the line.
 */
static void write_body(Layout *l, const List *body, const Stmt *written, bool has_braces)
{
    if (has_braces)
        put(l, l->line.text->len ? " {" : "{");
    layout_end_line(l, 0);
    if (written && written->kind == STMT_BLOCK)
        layout_trailing_comment(l, written->node.spelling->first);
    l->at_block_start = true;
    l->depth++;
    write_list(l, body);
    if (written && has_braces)
        layout_catch_up(l, offset_of(l, written->node.spelling->end - 1), false);
    l->depth--;
    mark(l, NULL);
    put(l, has_braces ? "}" : "");
}

static void write_if(Layout *l, const Statement *choice)
{
    const Stmt *written = choice->node->class == NODE_STMT ? (const Stmt *)choice->node : NULL;
    const Stmt *then = written ? written->body : NULL,
               *otherwise = written ? written->otherwise : NULL;
    const List *rest = &choice->otherwise;
    bool chains = rest->items.count == 1 && rest->items.at[0]->kind == STATEMENT_IF &&
                  !l->printer->options->keep_lines;
    bool has_braces = needs_braces(l, choice, &choice->body, then) ||
                      (rest->items.count && !chains && needs_braces(l, choice, rest, otherwise));
    mark(l, choice->node);
    put(l, "if (");
    write_condition(&l->line, choice->term);
    put(l, ")");
    write_body(l, &choice->body, then, has_braces);
    if (!rest->items.count)
        return;
    put(l, has_braces ? " else" : "else");
    if (chains) {
        put(l, " ");
        write_if(l, rest->items.at[0]);
    } else {
        write_body(l, rest, otherwise, has_braces);
    }
}

static void write_compound(Layout *l, const Statement *statement)
{
    const Stmt *written = statement->node ? ((const Stmt *)statement->node)->body : NULL;
    switch (statement->kind) {
    case STATEMENT_IF:
        write_if(l, statement);
        break;
    case STATEMENT_FOR:
        write_loop_header(l, statement);
        write_body(l, &statement->body, written,
                   needs_braces(l, statement, &statement->body, written));
        break;
    case STATEMENT_DO:
        put(l, "do");
        write_body(l, &statement->body, written, true);
        mark(l, statement->term->node);
        put(l, " while (");
        write_condition(&l->line, statement->term);
        put(l, ");");
        break;
    case STATEMENT_SWITCH:
        put(l, "switch (");
        write_term(&l->line, statement->term, PREC_COMMA);
        put(l, ")");
        write_body(l, &statement->body, written, true);
        break;
    default:
        write_body(l, &statement->body, (const Stmt *)statement->node, true);
    }
    if (l->line.text->len)
        layout_end_line(l, 0);
}

static void write_statement(Layout *l, const Statement *statement, const Statement *next)
{
    const Stmt *written = statement_of(statement->node);
    SourceRange range =
        statement->kind == STATEMENT_TEXT ? statement->node->spelling->written : (SourceRange){0};
    if (written && !range.file)
        range.begin = offset_of(l, written->node.spelling->first);
    mark(l, NULL);
    if (written)
        layout_begin_statement(l, written, range.begin);
    mark(l, statement->node);
    if (written && (l->printer->options->keep_lines || statement->node->spelling->uses_line))
        layout_set_line(l, range.begin);
    if (statement->kind == STATEMENT_TEXT) {
        layout_text(l, statement_text(l, statement), range);
    } else if (statement->kind == STATEMENT_LABEL || statement->kind == STATEMENT_CASE) {
        put(l, statement->text);
        /* A label needs a statement after it, and a declaration is none. */
        put(l, !next || is_declaration(next) ? ":;" : ":");
        layout_end_line(l, 1);
        l->at_block_start = true;
        return;
    } else if (statement->kind >= STATEMENT_BLOCK && statement->kind <= STATEMENT_SWITCH) {
        write_compound(l, statement);
        return;
    } else {
        write_simple(l, statement);
        layout_end_line(l, 0);
    }
    if (written && (!next || statement_of(next->node) != written))
        layout_trailing_comment(l, written->node.spelling->end - 1);
}

static void write_list(Layout *l, const List *list)
{
    const Node *loop = l->loop;
    bool holds_remarks = l->holds_remarks;
    for (int index = 0; index < list->items.count; index++) {
        const Statement *statement = list->items.at[index];
        if (statement->kind == STATEMENT_FOR || statement->kind == STATEMENT_DO)
            l->loop = statement->node;
        write_statement(l, statement,
                        index + 1 < list->items.count ? list->items.at[index + 1] : NULL);
        l->loop = loop;
        l->holds_remarks = holds_remarks;
    }
}

/* Adds `register` to the parameters that get it, where their text begins in the file. */
static void write_header(Layout *l, size_t brace)
{
    const Spelled *spelled = l->printer->spelled;
    size_t at = spelled->definition->node.range.begin;
    VEC_EACH (Decl *const, param, spelled->definition->params) {
        const Variable *variable = g_hash_table_lookup(l->printer->of_local, *param);
        if (!variable || !variable->is_register)
            continue;
        size_t begin = offset_of(l, (*param)->node.spelling->first);
        g_string_append_len(l->out, l->file->text + at, (gssize)(begin - at));
        g_string_append(l->out, "register ");
        at = begin;
    }
    if (!spelled->is_from_macro)
        g_string_append_len(l->out, l->file->text + at, (gssize)(brace - at));
    g_string_append(l->out, "{\n");
}

static void write_assumption(Layout *l, const char *line, GHashTable *names)
{
    const char *test = strstr(line, " : sizeof(");
    GString *name = arena_string(l->printer->arena);
    g_string_append(name, "c2copt_assumes_");
    for (const char *at = line; at < test; at++)
        if (g_ascii_isalnum(*at) || name->str[name->len - 1] != '_')
            g_string_append_c(name, g_ascii_isalnum(*at) ? *at : '_');
    while (!g_hash_table_add(names, arena_strdup(l->printer->arena, name->str)))
        g_string_append_c(name, '_');
    g_string_append_printf(l->line.text, "unsigned %s%s ? 1 : -1;", name->str, test);
    VEC_PUSH(l->printer->arena, l->line.breaks, (Break){strlen("unsigned  :") + name->len, 0});
    layout_end_line(l, 0);
}

/* Every compiler names a bit-field whose width is negative, and C89 has nothing better. */
static void write_assumptions(Layout *l)
{
    Printer *p = l->printer;
    GHashTable *seen = arena_hash_table(p->arena, g_str_hash, g_str_equal);
    GHashTable *names = arena_hash_table(p->arena, g_str_hash, g_str_equal);
    for (Value value = 1; value < p->function->values.count; value++) {
        const char *lines =
            p->variables[value].weight ? p->variables[value].type->alias.assumption : NULL;
        for (const char *end; lines && (end = strchr(lines, '\n')); lines = end + 1) {
            char *line = arena_strndup(p->arena, lines, end - lines);
            if (!g_hash_table_size(seen)) {
                put(l, "struct c2copt_assumptions {");
                layout_end_line(l, 0);
                l->depth++;
            }
            if (g_hash_table_add(seen, line))
                write_assumption(l, line, names);
        }
    }
    if (g_hash_table_size(seen)) {
        l->depth--;
        put(l, "};");
        layout_end_line(l, 0);
    }
}

void write_function(Printer *p)
{
    Layout l = layout_new(p);
    const Spelling *body = p->spelled->definition->body->node.spelling;
    mark(&l, &p->spelled->definition->node);
    write_header(&l, offset_of(&l, body->first));
    layout_trailing_comment(&l, body->first);
    mark(&l, NULL);
    l.at_block_start = true;
    l.depth = 1;
    write_assumptions(&l);
    write_list(&l, &p->body);
    mark(&l, NULL);
    layout_catch_up(&l, offset_of(&l, body->end - 1), false);
    g_string_append_printf(l.out, "%s}", l.margin);
    p->result.text = l.out->str;
}
