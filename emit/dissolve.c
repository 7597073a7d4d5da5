/*
 * Inlining makes a variable of each argument and result. One that is set once and read once can be
 * nested like a temporary, but compilers then see its value in a new place, and may warn of it:
 * `if (a * b)`, `x == x`, `&y != 0`, `*(int *)&f`. These are the places where they do not.
 */
#include "emit/printer.h"

static bool is_comparison(const Term *term)
{
    return term->kind == TERM_BINARY && word_is_one_of(term->text, "== != < <= > >=");
}

static bool is_truth(const Term *term)
{
    return is_comparison(term) || term_is(term, TERM_PREFIX, "!") ||
           term_is(term, TERM_BINARY, "&&") || term_is(term, TERM_BINARY, "||");
}

/* Nothing more is known of its value than of a call's. An array that decays is not such a term. */
static bool is_opaque(const Term *term, const Variable *variable)
{
    bool is_access =
        term->kind == TERM_INDEX || term->kind == TERM_MEMBER || term_is(term, TERM_PREFIX, "*");
    return term->kind == TERM_VARIABLE || term->kind == TERM_CALL ||
           (is_access && variable->type->kind != TYPE_POINTER);
}

static bool converts_for_arithmetic(const Item *conversion)
{
    const Expr *user = (const Expr *)conversion->node;
    return conversion->term->is_implicit && type_is_arithmetic(conversion->term->type) &&
           (user->node.class != NODE_EXPR || user->kind != EXPR_BINARY ||
            OPS[user->op].signature != SIG_COMPARE);
}

/* A call that moved into an operand would need a temporary for all that is around it. */
static bool can_take_effects(const Term *value, const Item *user)
{
    return value->kind == TERM_CALL && !(value->effects & SETS_VARIABLE) &&
           (!user->dest || user->dest->decl);
}

bool can_dissolve(const Item *item, const Item *user)
{
    const Variable *variable = item->dest;
    const Term *value = item->term, *use = user->term;
    if (!variable->decl || !variable->decl->node.spelling->is_inlined || !is_floating(variable) ||
        ((value->effects & (WRITES_MEMORY | SETS_VARIABLE)) && !can_take_effects(value, user)))
        return false;
    const Stmt *statement = user->node->class == NODE_STMT ? (const Stmt *)user->node : NULL;
    if (use->kind == TERM_VARIABLE && (user->dest || (statement && statement->kind == STMT_RETURN)))
        return user->dest || value->kind != TERM_PREFIX;
    if (use->kind == TERM_VARIABLE || term_is(use, TERM_PREFIX, "!"))
        return is_opaque(value, variable) || (is_truth(value) && !statement);
    if (is_comparison(use))
        return is_opaque(value, variable) && use->operands[1]->kind == TERM_TEXT;
    if ((use->kind == TERM_CAST && !converts_for_arithmetic(user)) ||
        term_is(use, TERM_PREFIX, "~"))
        return is_opaque(value, variable);
    if (value->kind == TERM_TEXT)
        return false;
    return use->kind == TERM_CALL || use->kind == TERM_ASSIGN ||
           variable->type->kind != TYPE_POINTER || value->kind == TERM_VARIABLE ||
           value->kind == TERM_BINARY;
}
