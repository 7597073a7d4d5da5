/*
 * Fills a macro's body with its arguments: #, ##, __VA_OPT__ and GNU's `, ## __VA_ARGS__`. The
 * body is a row of operands, each a token, a parameter or a __VA_OPT__ group, perhaps quoted. An
 * operand that is quoted or pasted loses its marks.
 */
#include "src/text/expander.h"

typedef struct {
    Expander *expander;
    Pending *pending;
    Items out;
    bool owes_space;
} Filler;

static Items fill(Expander *expander, Pending *pending, int first, int end);

static const Token *first_token(Items items)
{
    VEC_EACH (const Item, item, items)
        if (item->kind == ITEM_TOKEN)
            return &item->token;
    return NULL;
}

/* A token of the body, or one that # or ## made, stands where the invocation does. */
static Item made_token(const Pending *pending, Token token)
{
    Items call = pending->call->items;
    token.offset = call.at[0].token.offset;
    return (Item){ITEM_TOKEN, .token = token, .end = VEC_LAST(call).end};
}

static Items expanded_argument(Expander *expander, Pending *pending, int parameter)
{
    Argument *argument = &pending->arguments[parameter];
    if (!argument->is_expanded)
        argument->expanded = expand_argument(expander, argument->raw, pending->invocation);
    argument->is_expanded = true;
    return argument->expanded;
}

/* The tokens and placemarkers of an operand of # or ##; at least one. */
static Items without_marks(Filler *filler, Items operand)
{
    if (items_vary(filler->expander, operand))
        depend_on_expanded(filler->pending);
    Items bare = {0};
    VEC_EACH (const Item, item, operand) {
        if (item->kind == ITEM_TOKEN || item->kind == ITEM_PLACEMARKER)
            push_item(filler->expander, &bare, *item);
        else if (item->kind == ITEM_OPEN && !item->call)
            item->invocation->quotes_or_pastes = true;
    }
    if (!bare.count)
        push_item(filler->expander, &bare, (Item){.kind = ITEM_PLACEMARKER});
    return bare;
}

static Item quote(Filler *filler, Items operand)
{
    /* Compilers differ in the spaces that they put between tokens which macros brought together. */
    if (operand.count > 1 && !items_range(filler->expander, operand).file)
        depend_on_expanded(filler->pending);
    g_autoptr(GString) text = g_string_new("\"");
    VEC_EACH (const Item, item, operand) {
        if (item->kind != ITEM_TOKEN || !expander_spend(filler->expander, strlen(item->token.text)))
            continue;
        if (item->token.space_before && text->len > 1)
            g_string_append_c(text, ' ');
        bool is_literal = item->token.kind == TOKEN_STRING || item->token.kind == TOKEN_CHAR;
        for (const char *byte = token_spelling(&item->token); *byte; byte++) {
            if (is_literal && (*byte == '"' || *byte == '\\'))
                g_string_append_c(text, '\\');
            g_string_append_c(text, *byte);
        }
    }
    g_string_append_c(text, '"');
    return made_token(filler->pending, (Token){TOKEN_STRING, .text = intern(text->str)});
}

static Item paste(Filler *filler, Item left, Item right)
{
    if (left.kind != ITEM_TOKEN || right.kind != ITEM_TOKEN)
        return left.kind == ITEM_TOKEN ? left : right;
    g_autofree char *text =
        g_strconcat(token_spelling(&left.token), token_spelling(&right.token), NULL);
    Scanner scanner = {text, 0, strlen(text)};
    if (!expander_spend(filler->expander, scanner.end))
        return left;
    Token token = lex_token(&scanner);
    if (token.kind == TOKEN_END || scanner.at != scanner.end)
        expander_fail(filler->expander, "a macro pastes two tokens that do not make one");
    token.space_before = left.token.space_before;
    return made_token(filler->pending, token);
}

/* The first token of an operand takes the spacing of what it replaces. */
static void append(Filler *filler, Items operand, bool space, bool is_pasted)
{
    bool is_first = true;
    filler->owes_space |= space && !is_pasted;
    for (int i = 0; i < operand.count && !filler->expander->failure; i++) {
        Item item = operand.at[i];
        if (item.kind == ITEM_TOKEN && is_first) {
            item.token.space_before = filler->owes_space;
            filler->owes_space = is_first = false;
        }
        if (i == 0 && is_pasted && filler->out.count)
            VEC_LAST(filler->out) = paste(filler, VEC_LAST(filler->out), item);
        else
            push_item(filler->expander, &filler->out, item);
    }
}

static void append_use(Filler *filler, int parameter, Items argument, bool space)
{
    Item mark = {ITEM_OPEN, .invocation = filler->pending->invocation, .parameter = parameter};
    push_item(filler->expander, &filler->out, mark);
    append(filler, argument, space, false);
    push_item(filler->expander, &filler->out, (Item){.kind = ITEM_CLOSE});
}

static bool is_optional_group(const Definition *definition, int at)
{
    const Token *token = &definition->body.at[at];
    return definition->is_variadic && token_is(token, "__VA_OPT__") && token_is(token + 1, "(");
}

static int operand_end(const Definition *definition, int at)
{
    if (!is_optional_group(definition, at++))
        return at;
    for (int depth = 0; at < definition->body.count;) {
        const Token *token = &definition->body.at[at++];
        depth += token_is(token, "(") - token_is(token, ")");
        if (depth == 0)
            break;
    }
    return at;
}

static Items optional_group(Expander *expander, Pending *pending, int first, int end)
{
    Items rest = expanded_argument(expander, pending, pending->definition->parameter_count - 1);
    if (items_vary(expander, rest))
        pending->invocation->varies = true;
    pending->invocation->quotes_or_pastes = true;
    return first_token(rest) ? fill(expander, pending, first + 2, end - 1) : (Items){0};
}

/* For `, ## __VA_ARGS__`, whose comma has been appended. */
static void append_after_comma(Filler *filler, int parameter)
{
    Pending *pending = filler->pending;
    Items rest = pending->arguments[parameter].raw;
    if (items_vary(filler->expander, rest))
        depend_on_expanded(pending);
    const Token *first = first_token(rest);
    /* With no other parameter, an empty argument counts as absent, but only in GNU modes. */
    bool is_alone = !first && parameter == 0;
    pending->invocation->varies |= is_alone;
    if (filler->out.count &&
        (is_alone ? !table_is_strict(filler->expander->table) : pending->omits_rest))
        filler->out.count--;
    append_use(filler, parameter, rest, first && first->space_before);
}

/* Appends the operand that begins at `at`, and returns its end. */
static int append_operand(Filler *filler, int at, int limit, bool is_pasted)
{
    Pending *pending = filler->pending;
    const Definition *definition = pending->definition;
    const Token *body = definition->body.at;
    bool space = body[at].space_before && at > 0;
    bool is_quoted = definition->is_function_like && token_is(&body[at], "#") && at + 1 < limit;
    at += is_quoted;
    int parameter = definition->parameters[at], end = operand_end(definition, at);
    bool is_bare = is_quoted || is_pasted || (end < limit && token_is(&body[end], "##"));
    Item single = made_token(pending, body[at]);
    Items operand = {&single, 1, 1};
    if (is_optional_group(definition, at)) {
        operand = optional_group(filler->expander, pending, at, end);
    } else if (parameter != NO_PARAMETER && is_bare) {
        operand = pending->arguments[parameter].raw;
        pending->invocation->quotes_or_pastes = true;
    } else if (parameter != NO_PARAMETER) {
        append_use(filler, parameter, expanded_argument(filler->expander, pending, parameter),
                   space);
        return end;
    }
    if (is_bare)
        operand = without_marks(filler, operand);
    if (is_quoted) {
        single = quote(filler, operand);
        operand = (Items){&single, 1, 1};
    }
    append(filler, operand, space, is_pasted);
    return end;
}

static Items fill(Expander *expander, Pending *pending, int first, int end)
{
    const Definition *definition = pending->definition;
    Filler filler = {.expander = expander, .pending = pending};
    for (int at = first; at < end && !expander->failure;) {
        bool is_pasted = at > first && at + 1 < end && token_is(&definition->body.at[at], "##");
        if (is_pasted && definition_elides_comma(definition, at)) {
            append_after_comma(&filler, definition->parameter_count - 1);
            at += 2;
        } else {
            at = append_operand(&filler, at + is_pasted, end, is_pasted);
        }
    }

    return filler.out;
}

Items substitute(Expander *expander, Pending *pending)
{
    return fill(expander, pending, 0, pending->definition->body.count);
}
