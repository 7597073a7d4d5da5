/* Writes terms as C text, with the parentheses that C needs and those the user had. */
#include "emit/printer.h"

static Precedence precedence_of_operator(const char *symbol)
{
    static const struct {
        const char *symbol;
        Precedence precedence;
    } operators[] = {{",", PREC_COMMA},     {"||", PREC_OR},       {"&&", PREC_AND},
                     {"|", PREC_BIT_OR},    {"^", PREC_BIT_XOR},   {"&", PREC_BIT_AND},
                     {"==", PREC_EQUALITY}, {"!=", PREC_EQUALITY}, {"<<", PREC_SHIFT},
                     {">>", PREC_SHIFT},    {"+", PREC_SUM},       {"-", PREC_SUM}};
    for (size_t i = 0; i < G_N_ELEMENTS(operators); i++)
        if (!strcmp(symbol, operators[i].symbol))
            return operators[i].precedence;
    return strchr("<>", symbol[0]) ? PREC_RELATION : PREC_PRODUCT;
}

static Precedence precedence_of_expr(const Printer *p, const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_BINARY:
        return precedence_of_operator(OPS[expr->op].symbol);
    case EXPR_AND:
        return PREC_AND;
    case EXPR_OR:
        return PREC_OR;
    case EXPR_COMMA:
        return PREC_COMMA;
    case EXPR_ASSIGN:
        return PREC_ASSIGN;
    case EXPR_CONDITIONAL:
        return PREC_CONDITIONAL;
    case EXPR_PAREN:
        return spelled_token(p->spelled, expr->node.spelling->first)->kind == TOKEN_PUNCT
                   ? PREC_POSTFIX
                   : PREC_PREFIX;
    case EXPR_NUMBER:
    case EXPR_STRING:
    case EXPR_NAME:
    case EXPR_POSTFIX:
    case EXPR_INDEX:
    case EXPR_MEMBER:
    case EXPR_CALL:
        return PREC_POSTFIX;
    default:
        return PREC_PREFIX;
    }
}

static Precedence precedence_of(const Printer *p, const Term *term)
{
    switch (term->kind) {
    case TERM_TEXT:
        return term->node && !term->symbol ? precedence_of_expr(p, (const Expr *)term->node)
                                           : PREC_POSTFIX;
    case TERM_PREFIX:
    case TERM_CAST:
        return PREC_PREFIX;
    case TERM_BINARY:
        return precedence_of_operator(term->text);
    case TERM_ASSIGN:
        return PREC_ASSIGN;
    case TERM_CONDITIONAL:
        return PREC_CONDITIONAL;
    default:
        return PREC_POSTFIX;
    }
}

/* Parentheses that C does not need but that the user wrote, or that compilers warn without. */
static bool wants_parentheses(const Printer *p, const Term *term, Precedence context)
{
    Precedence own = precedence_of(p, term);
    if (context <= PREC_ASSIGN || !term->node || term->kind == TERM_TEXT || own == PREC_POSTFIX)
        return false;
    const Node *outer = with_parentheses(term->node);
    if (outer == term->node)
        return false;
    if (own == PREC_PREFIX)
        return term_is(term, TERM_PREFIX, "!") && context >= PREC_BIT_OR;
    return spelled_is_written(p->spelled, outer->spelling->first) || own != PREC_PRODUCT;
}

static void write_break(Line *line, const char *text)
{
    g_string_append(line->text, text);
    VEC_PUSH(line->printer->arena, line->breaks, (Break){line->text->len, line->depth});
    g_string_append_c(line->text, ' ');
}

static void write_prefix(Line *line, const Term *term)
{
    const Term *operand = term->operands[0];
    bool is_signed = operand->kind == TERM_PREFIX || operand->kind == TERM_TEXT;
    g_string_append(line->text, term->text);
    /* Keep `- -x` from becoming `--x`. */
    if (is_signed && operand->text[0] == term->text[0] && strchr("+-&", term->text[0]))
        g_string_append_c(line->text, ' ');
    write_term(line, operand, PREC_PREFIX);
}

static void write_truth(Line *line, const Term *term, Precedence context)
{
    write_term(line, term, term->kind == TERM_ASSIGN ? PREC_PREFIX : context);
}

/* Compilers warn of `a << b + c` and its like, so those that the user did not write are not made.
 */
static bool would_be_warned_of(const Printer *p, const Term *user, const Term *operand)
{
    Precedence outer = precedence_of(p, user), inner = precedence_of(p, operand);
    const Expr *written = (const Expr *)user->node;
    if (user->kind != TERM_BINARY || inner >= PREC_PRODUCT ||
        (written && operand->node && written->node.class == NODE_EXPR &&
         written->kind != EXPR_ASSIGN && operand->node->spelling->parent == user->node))
        return false;
    if (outer == PREC_EQUALITY || outer == PREC_RELATION)
        return inner <= PREC_RELATION;
    if (outer == PREC_OR)
        return inner == PREC_AND;
    return outer >= PREC_BIT_OR && outer <= PREC_SHIFT && inner != outer;
}

static void write_operand(Line *line, const Term *user, int index, Precedence context)
{
    const Term *operand = user->operands[index];
    write_term(line, operand,
               would_be_warned_of(line->printer, user, operand) ? PREC_PREFIX : context);
}

static void write_infix(Line *line, const Term *term, Precedence own)
{
    bool is_assignment = term->kind == TERM_ASSIGN;
    bool chains = own == PREC_COMMA;
    /* Operands of one precedence are all alike as places to break the line. */
    line->depth -= !is_assignment && precedence_of(line->printer, term->operands[0]) == own;
    write_operand(line, term, 0, is_assignment ? PREC_PREFIX : own);
    line->depth += !is_assignment && precedence_of(line->printer, term->operands[0]) == own;
    if (own != PREC_COMMA)
        g_string_append_c(line->text, ' ');
    if (is_assignment)
        g_string_append_printf(line->text, "%s ", term->text);
    else
        write_break(line, term->text);
    write_operand(line, term, 1, is_assignment || chains ? own : own + 1);
}

static void write_bare(Line *line, const Term *term)
{
    GString *out = line->text;
    Term *const *operands = term->operands;
    switch (term->kind) {
    case TERM_TEXT:
        g_string_append(out, term->text);
        break;
    case TERM_VARIABLE:
        g_string_append(out, term->variable->name);
        break;
    case TERM_TARGET:
        give_up(line->printer, "a compound assignment came apart");
    case TERM_PREFIX:
        write_prefix(line, term);
        break;
    case TERM_POSTFIX:
    case TERM_MEMBER:
        write_term(line, operands[0], PREC_POSTFIX);
        g_string_append_printf(out, "%s%s",
                               term->kind == TERM_POSTFIX ? ""
                               : term->is_arrow           ? "->"
                                                          : ".",
                               term->text);
        break;
    case TERM_BINARY:
    case TERM_ASSIGN:
        write_infix(line, term, precedence_of(line->printer, term));
        break;
    case TERM_INDEX:
    case TERM_CALL:
        write_term(line, operands[0], PREC_POSTFIX);
        g_string_append_c(out, term->text[0]);
        for (int i = 1; i < term->count; i++) {
            if (i > 1)
                write_break(line, ",");
            write_term(line, operands[i], PREC_ASSIGN);
        }
        g_string_append_c(out, term->text[1]);
        break;
    case TERM_CAST:
        if (!term->is_implicit)
            g_string_append_printf(out, "(%s)", term->text);
        write_term(line, operands[0], PREC_PREFIX);
        break;
    case TERM_CONDITIONAL:
        write_truth(line, operands[0], PREC_OR);
        write_break(line, " ?");
        write_term(line, operands[1], PREC_CONDITIONAL);
        write_break(line, " :");
        write_term(line, operands[2], PREC_CONDITIONAL);
        break;
    }
}

static void write_invocation(Line *line, const MacroMatch *match)
{
    g_string_append(line->text, match->macro->name);
    if (!match->macro->is_function_like)
        return;
    g_string_append_c(line->text, '(');
    for (int i = 0; i < match->macro->argument_count; i++) {
        if (i)
            write_break(line, ",");
        /* The macro may not parenthesize it, so it must bind as tightly as the user's did. */
        write_term(line, match->arguments[i],
                   MAX(PREC_ASSIGN, precedence_of_expr(line->printer, match->written[i])));
    }
    g_string_append_c(line->text, ')');
}

void write_term(Line *line, const Term *term, Precedence context)
{
    Printer *p = line->printer;
    MacroMatch match;
    bool is_macro = match_macro(p, term, &match);
    bool encloses = is_macro
                        ? precedence_of_expr(p, match.whole) < context
                        : precedence_of(p, term) < context || wants_parentheses(p, term, context);
    line->depth++;
    if (encloses)
        g_string_append_c(line->text, '(');
    if (is_macro)
        write_invocation(line, &match);
    else
        write_bare(line, term);
    if (encloses)
        g_string_append_c(line->text, ')');
    line->depth--;
}

void write_condition(Line *line, const Term *term)
{
    write_truth(line, term, PREC_COMMA);
}
