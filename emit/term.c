/* Makes and compares terms: C expressions as the printer will write them, without parentheses. */
#include "emit/printer.h"

Term *term_new(Printer *p, TermKind kind, const char *text, const Node *node, int count,
               Term *const *operands)
{
    Term *term = ARENA_NEW(p->arena, Term);
    *term = (Term){.kind = kind,
                   .text = text,
                   .node = node,
                   .count = count,
                   .operands = arena_copy(p->arena, operands, count * sizeof *operands)};
    for (int i = 0; i < count; i++)
        term->effects |= operands[i]->effects;
    if (term_assigned(term))
        term->effects |= SETS_VARIABLE;
    return term;
}

Term *term_unary(Printer *p, TermKind kind, const char *text, const Node *node, Term *operand)
{
    return term_new(p, kind, text, node, 1, &operand);
}

Term *term_binary(Printer *p, TermKind kind, const char *text, const Node *node, Term *left,
                  Term *right)
{
    return term_new(p, kind, text, node, 2, (Term *[]){left, right});
}

Term *term_text(Printer *p, const char *text)
{
    return term_new(p, TERM_TEXT, text, NULL, 0, NULL);
}

Term *term_variable(Printer *p, Variable *variable)
{
    Term *term = term_new(p, TERM_VARIABLE, NULL, NULL, 0, NULL);
    term->variable = variable;
    term->type = variable->type;
    return term;
}

Term *term_copy(Printer *p, const Term *term)
{
    Term *copy = arena_copy(p->arena, term, sizeof *term);
    copy->operands = ARENA_ARRAY(p->arena, Term *, term->count);
    for (int i = 0; i < term->count; i++)
        copy->operands[i] = term_copy(p, term->operands[i]);
    return copy;
}

Term *term_comma(Printer *p, Term *left, Term *right)
{
    if (!left || !right)
        return left ? left : right;
    return term_binary(p, TERM_BINARY, ",", NULL, left, right);
}

bool term_is(const Term *term, TermKind kind, const char *text)
{
    return term && term->kind == kind && !strcmp(term->text, text);
}

Term *term_negated(Printer *p, Term *condition)
{
    if (term_is(condition, TERM_PREFIX, "!"))
        return condition->operands[0];
    /* An ordering is not turned round: in some build its operands may be floating, and NaN. */
    bool is_equal = term_is(condition, TERM_BINARY, "==");
    if (is_equal || term_is(condition, TERM_BINARY, "!="))
        return term_new(p, TERM_BINARY, is_equal ? "!=" : "==", NULL, 2, condition->operands);
    return term_unary(p, TERM_PREFIX, "!", NULL, condition);
}

bool term_equal(const Term *a, const Term *b)
{
    if (a->kind != b->kind || a->count != b->count || a->variable != b->variable ||
        a->symbol != b->symbol || a->is_arrow != b->is_arrow || g_strcmp0(a->text, b->text) != 0)
        return false;
    for (int i = 0; i < a->count; i++)
        if (!term_equal(a->operands[i], b->operands[i]))
            return false;
    return true;
}

int term_mentions(const Term *term, const Variable *variable)
{
    int mentions = term->variable == variable;
    for (int i = 0; i < term->count; i++)
        mentions += term_mentions(term->operands[i], variable);
    return mentions;
}

Variable *term_assigned(const Term *term)
{
    bool is_step = term->kind == TERM_POSTFIX || term_is(term, TERM_PREFIX, "++") ||
                   term_is(term, TERM_PREFIX, "--");
    return term->kind == TERM_ASSIGN || is_step ? term->operands[0]->variable : NULL;
}

const Stmt *statement_of(const Node *node)
{
    while (node && node->class != NODE_STMT)
        node = node->spelling->parent;
    return (const Stmt *)node;
}

const Node *with_parentheses(const Node *node)
{
    for (;;) {
        const Node *parent = node->spelling->parent;
        if (!parent || parent->class != NODE_EXPR || ((const Expr *)parent)->kind != EXPR_PAREN)
            return node;
        node = parent;
    }
}
