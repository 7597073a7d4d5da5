/*
 * What the edges of a macro look like, which tells `N * x` from `CAST *p` and `(REAL)(x)` from
 * `(f)(x)`. Typedef names are not known here, so `(name)` may always be a cast.
 */
#include "src/text/facts.h"

enum { DEEPEST_SHAPE = 64 };

static const Shape unknown_shape = {
    .has_function_like = true, .has_object_like = true, .may_open = true};

static bool is_parameter(const int *parameters, int at)
{
    return parameters && parameters[at] != NO_PARAMETER;
}

/* Whether the tokens (open, close) cannot be the name of a type. */
static bool is_expression(MacroTable *table, Tokens tokens, int open, int close)
{
    const Token *first = &tokens.at[open + 1];
    if (first->kind != TOKEN_NAME || keyword_of(table, first)->class == KEYWORD_OPERATOR)
        return true;
    int depth = 0;
    for (const Token *token = first; token < &tokens.at[close]; token++) {
        depth -= token_is(token, ")") || token_is(token, "]") || token_is(token, "}");
        bool opens = token_is(token, "(") || token_is(token, "[") || token_is(token, "{");
        if (depth == 0 && token->kind != TOKEN_NAME && !strchr("()[]{}*#", token->text[0]))
            return true;
        depth += opens;
    }
    return false;
}

static bool group_is_operand(MacroTable *table, Tokens tokens, const int *parameters, int close)
{
    int open = close;
    for (int depth = 1; depth > 0;) {
        if (--open < 0)
            return false;
        depth += token_is(&tokens.at[open], ")") - token_is(&tokens.at[open], "(");
    }
    if (open > 0 && tokens.at[open - 1].kind == TOKEN_NAME) {
        const Token *name = &tokens.at[open - 1];
        KeywordClass class = keyword_of(table, name)->class;
        Macro *macro = macro_named(table, name);
        if (is_parameter(parameters, open - 1))
            return false;
        if (macro)
            return macro_shape(table, macro).ends_in_operand;
        if (class != KEYWORD_OTHER)
            return class != KEYWORD_CONTROL && class != KEYWORD_ATTRIBUTE;
    }
    return is_expression(table, tokens, open, close);
}

bool follows_operand(MacroTable *table, Tokens tokens, const int *parameters, int at)
{
    if (at-- == 0)
        return false;
    const Token *last = &tokens.at[at];
    if (token_is(last, ")"))
        return group_is_operand(table, tokens, parameters, at);
    if (last->kind != TOKEN_NAME)
        return last->kind != TOKEN_PUNCT || token_is(last, "]");
    Macro *macro = is_parameter(parameters, at) ? NULL : macro_named(table, last);
    if (macro)
        return macro_shape(table, macro).ends_in_operand;
    KeywordClass class = keyword_of(table, last)->class;
    return class == KEYWORD_NONE || class == KEYWORD_TYPE; /* after a type, * makes a pointer */
}

static void add_definition(MacroTable *table, Shape *shape, const Definition *definition)
{
    const Token *first = &definition->body.at[0];
    bool starts_with_parameter = is_parameter(definition->parameters, 0);
    Macro *macro = starts_with_parameter ? NULL : macro_named(table, first);
    Shape inner = macro ? macro_shape(table, macro) : (Shape){0};
    shape->has_function_like |= definition->is_function_like;
    shape->has_object_like |= !definition->is_function_like;
    shape->is_type &= inner.is_type || keyword_of(table, first)->class == KEYWORD_TYPE;
    VEC_EACH (const Token, token, definition->body)
        shape->is_type &= !token_is(token, ";") && !token_is(token, "=");
    shape->may_open |= token_is(first, "(") || inner.may_open;
    shape->ends_in_operand &=
        follows_operand(table, definition->body, definition->parameters, definition->body.count);
}

Shape macro_shape(MacroTable *table, Macro *macro)
{
    if (macro->shape)
        return *macro->shape;
    if (table->shape_depth == DEEPEST_SHAPE)
        return unknown_shape;
    macro->shape = arena_copy(table->arena, &unknown_shape, sizeof(Shape)); /* for cycles */
    Shape shape = {.is_type = macro->is_used, .ends_in_operand = true};
    table->shape_depth++;
    for (int i = 0; i < macro->definitions.count; i++)
        add_definition(table, &shape, definition_read(table, macro->definitions.at[i]));
    table->shape_depth--;
    return *macro->shape = shape;
}
