/*
 * Finds where an expanded macro can be written as its invocation again: the term must have the
 * shape of the macro's expansion, with one and the same term wherever the expansion uses an
 * argument.
 */
#include "emit/printer.h"

static const ArgumentUse *use_at(const Expansion *macro, const Expr *expr)
{
    VEC_EACH (const ArgumentUse, use, macro->uses)
        if (use->first == expr->node.spelling->first && use->end == expr->node.spelling->end)
            return use;
    return NULL;
}

static bool holds_use(const Expansion *macro, int first, int end)
{
    VEC_EACH (const ArgumentUse, use, macro->uses)
        if (use->first < end && use->end > first)
            return true;
    return false;
}

/* Whether the roots are the same operator. Its own tokens must not come from an argument. */
static bool same_root(const Printer *p, const Expansion *macro, const Term *term, const Expr *expr)
{
    const Spelling *spelling = expr->node.spelling;
    int own = spelling->first;
    if (expr->operands.count && expr->operands.at[0]->node.spelling->first == own)
        own = expr->operands.at[0]->node.spelling->end;
    const char *token = spelled_token(p->spelled, own)->text;
    switch (term->kind) {
    case TERM_MEMBER:
        return expr->kind == EXPR_MEMBER && term->is_arrow == expr->is_arrow &&
               !holds_use(macro, own, spelling->end) &&
               !strcmp(term->text, VEC_LAST(expr->members)->name);
    case TERM_CAST:
        return expr->kind == EXPR_CAST && term->node == &expr->node &&
               !holds_use(macro, own, expr->operands.at[0]->node.spelling->first);
    case TERM_INDEX:
        return expr->kind == EXPR_INDEX;
    case TERM_CALL:
        return expr->kind == EXPR_CALL;
    case TERM_CONDITIONAL:
        return expr->kind == EXPR_CONDITIONAL;
    case TERM_PREFIX:
    case TERM_POSTFIX:
    case TERM_BINARY:
    case TERM_ASSIGN:
        return !strcmp(term->text, token) &&
               (term->kind == TERM_PREFIX) == (own == spelling->first);
    default:
        return false;
    }
}

static bool matches(Printer *p, MacroMatch *match, const Term *term, const Expr *expr)
{
    const Spelling *spelling = expr->node.spelling;
    const ArgumentUse *use = use_at(match->macro, expr);
    if (use) {
        const Term *earlier = match->arguments[use->parameter];
        match->arguments[use->parameter] = term;
        match->written[use->parameter] = expr;
        return !earlier || term_equal(earlier, term);
    }
    if (spelling->form != FORM_CODE) {
        /* A constant argument in the macro's own parentheses. */
        if (expr->kind == EXPR_PAREN && term->kind == TERM_TEXT &&
            !strcmp(term->text, spelling->text) && use_at(match->macro, expr->operands.at[0])) {
            Term *inner = term_text(p, spelled_text(p->spelled, &expr->operands.at[0]->node));
            return matches(p, match, inner, expr->operands.at[0]);
        }
        return term->kind == TERM_TEXT && !strcmp(term->text, spelling->text) &&
               !holds_use(match->macro, spelling->first, spelling->end);
    }
    if (expr->kind == EXPR_PAREN)
        return matches(p, match, term, expr->operands.at[0]);
    if (expr->kind == EXPR_NAME)
        return term->variable ? term->variable->decl == expr->decl &&
                                    !strcmp(term->variable->name, expr->decl->name)
                              : term->symbol && !strcmp(term->text, expr->decl->name);
    if (term->count != expr->operands.count || !same_root(p, match->macro, term, expr))
        return false;
    for (int i = 0; i < term->count; i++)
        if (!matches(p, match, term->operands[i], expr->operands.at[i]))
            return false;
    return true;
}

static bool match_at(Printer *p, const Term *term, const Node *node, MacroMatch *match)
{
    const Expansion *macro = spelled_invocation(p->spelled, node);
    if (!macro || macro->varies || macro->quotes_or_pastes)
        return false;
    *match = (MacroMatch){macro, (const Expr *)node,
                          ARENA_ARRAY(p->arena, const Term *, macro->argument_count),
                          ARENA_ARRAY(p->arena, const Expr *, macro->argument_count)};
    if (!matches(p, match, term, match->whole))
        return false;
    /* A macro that only hands on its argument would match for ever. */
    for (int i = 0; i < macro->argument_count; i++)
        if (!match->arguments[i] || match->arguments[i] == term)
            return false;
    return true;
}

bool match_macro(Printer *p, const Term *term, MacroMatch *match)
{
    if (!term->node || term->node->class != NODE_EXPR || term->kind == TERM_TEXT ||
        spelled_is_written(p->spelled, term->node->spelling->first))
        return false;
    for (const Node *node = with_parentheses(term->node);;
         node = &((const Expr *)node)->operands.at[0]->node) {
        if (match_at(p, term, node, match))
            return true;
        if (node == term->node)
            return false;
    }
}
