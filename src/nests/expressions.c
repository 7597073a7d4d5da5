/* Expressions and types as C text. The AST keeps the user's parentheses, so none are added. */
#include "emit/type_text.h"
#include "src/nests/model.h"

/* The parentheses of a macro that varies stay: what is in them is true of one build only. */
const Expr *without_parentheses(const Expr *expr)
{
    while (expr->kind == EXPR_PAREN && !is_opaque(expr) && !expr->node.spelling->escapes &&
           !expr->operands.at[0]->node.spelling->escapes)
        expr = expr->operands.at[0];
    return expr;
}

bool is_opaque(const Expr *expr)
{
    const Spelling *spelling = expr->node.spelling;
    if (spelling->form == FORM_CONSTANT)
        return spelling->type || !expr->operands.count;
    return spelling->form == FORM_TEXT && spelling->op == OP_TEXT;
}

bool is_transparent(const Spelled *spelled, const Expr *expr)
{
    const Spelling *spelling = expr->node.spelling;
    if (spelling->form != FORM_TEXT)
        return !is_opaque(expr);
    /* A store whose value is used is text only because lowering would gain nothing. */
    if (spelling->escapes || (expr->kind != EXPR_ASSIGN && expr->kind != EXPR_PAREN))
        return false;
    int at = spelling->first;
    VEC_EACH (Expr *const, operand, expr->operands) {
        if (spelled_tokens_vary(spelled, at, (*operand)->node.spelling->first))
            return false;
        at = (*operand)->node.spelling->end;
    }
    return !spelled_tokens_vary(spelled, at, spelling->end);
}

const char *type_text(Arena *arena, const Type *type)
{
    type = type->unqualified;
    if (!type_is_nameable(type) || (type->aliased && type->aliased->qualifiers))
        return NULL;

    return type_as_cast(arena, type);
}

/* The text around the operands, with `$` for each in turn. */
static const char *pattern_of(Arena *arena, const Expr *expr)
{
    const char *symbol = expr->op == OP_MOVE ? "" : OPS[expr->op].symbol;
    switch (expr->kind) {
    case EXPR_PAREN:
        return "($)";
    case EXPR_UNARY:
        return arena_printf(arena, "%s $", symbol);
    case EXPR_BINARY:
        return arena_printf(arena, "$ %s $", symbol);
    case EXPR_AND:
        return "$ && $";
    case EXPR_OR:
        return "$ || $";
    case EXPR_COMMA:
        return "$, $";
    case EXPR_ASSIGN:
        return arena_printf(arena, "$ %s= $", symbol);
    case EXPR_PREFIX:
        return arena_printf(arena, "%s%s$", symbol, symbol);
    case EXPR_POSTFIX:
        return arena_printf(arena, "$%s%s", symbol, symbol);
    case EXPR_CONDITIONAL:
        return "$ ? $ : $";
    case EXPR_ADDRESS:
        return "&$";
    case EXPR_DEREF:
        return "*$";
    case EXPR_INDEX:
        return "$[$]";
    case EXPR_MEMBER:
        return expr->is_arrow ? "$->" : "$.";
    case EXPR_CALL:
        return "$(";
    default:
        return "$";
    }
}

void write_expression(const Spelled *spelled, const Expr *expr, Substitute *substitute,
                      void *context, GString *out)
{
    if (expr->node.spelling->form == FORM_CONSTANT || is_opaque(expr)) {
        g_string_append(out, spelled_text(spelled, &expr->node));
        return;
    }
    if (substitute(context, expr, out))
        return;
    if (expr->kind == EXPR_NAME) {
        g_string_append(out, expr->decl->name);
        return;
    }
    if (expr->kind == EXPR_CAST)
        g_string_append_printf(out, "(%s)", expr->node.spelling->text);
    int next = 0;
    for (const char *at = pattern_of(spelled->arena, expr); *at; at++)
        if (*at == '$')
            write_expression(spelled, expr->operands.at[next++], substitute, context, out);
        else
            g_string_append_c(out, *at);
    for (; next < expr->operands.count; next++) {
        g_string_append(out, next > 1 ? ", " : "");
        write_expression(spelled, expr->operands.at[next], substitute, context, out);
    }
    if (expr->kind == EXPR_CALL)
        g_string_append_c(out, ')');
    if (expr->kind == EXPR_MEMBER)
        g_string_append(out, VEC_LAST(expr->members)->name);
}

static bool binds_tightly(const Expr *expr)
{
    return expr->kind == EXPR_NAME || expr->kind == EXPR_NUMBER || expr->kind == EXPR_PAREN ||
           expr->kind == EXPR_INDEX || expr->kind == EXPR_MEMBER;
}

/* Parameters and arrays are known by their text, so a macro's `(m)->n` must read as `m->n`. */
static bool drop_parentheses(void *spelled, const Expr *expr, GString *out)
{
    const Expr *inner = without_parentheses(expr);
    if (inner == expr || !binds_tightly(inner))
        return false;
    write_expression(spelled, inner, drop_parentheses, spelled, out);
    return true;
}

const char *invariant_text(const Model *m, const Expr *expr)
{
    expr = without_parentheses(expr);
    GString *text = arena_string(m->arena);
    write_expression(m->spelled, expr, drop_parentheses, m->spelled, text);
    return binds_tightly(expr) ? text->str : arena_printf(m->arena, "(%s)", text->str);
}

const char *stem_of(const Expr *expr)
{
    if (expr->kind == EXPR_NAME)
        return expr->decl->name;
    if (expr->kind == EXPR_MEMBER)
        return VEC_LAST(expr->members)->name;
    return expr->operands.count ? stem_of(expr->operands.at[0]) : "value";
}
