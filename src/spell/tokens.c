/* Indexes expanded tokens by their brackets and invocations, and turns runs of them back into text.
 */
#include "src/spell/internal.h"

static char punctuator(const TokenIndex *tokens, int at)
{
    const Token *token = token_at(tokens, at);
    return token->kind == TOKEN_PUNCT && !token->text[1] ? token->text[0] : ' ';
}

static bool match_brackets(TokenIndex *tokens)
{
    VEC(int) open = {0};
    bool balanced = true;
    for (int at = 0; at < tokens->count; at++) {
        tokens->facts[at].partner = at;
        if (strchr("([{", punctuator(tokens, at))) {
            VEC_PUSH(tokens->arena, open, at);
        } else if (strchr(")]}", punctuator(tokens, at))) {
            balanced &= open.count > 0;
            if (open.count) {
                tokens->facts[at].partner = open.at[--open.count];
                tokens->facts[open.at[open.count]].partner = at;
            }
        }
    }
    return balanced && !open.count;
}

/* A macro that leaves its own name behind would expand again if it were printed expanded. */
static bool leaves_own_name(const TokenIndex *tokens, const Expansion *expansion)
{
    for (int at = expansion->first; at < expansion->end; at++)
        if (tokens_have(tokens, at, expansion->name))
            return true;
    return false;
}

static void mark_expansion(TokenIndex *tokens, const Expansion *expansion)
{
    TokenFacts *facts = tokens->facts;
    if (!expansion->parent)
        for (int at = expansion->first; at < expansion->end; at++)
            facts[at].top = expansion;
    if (!expansion->varies && !leaves_own_name(tokens, expansion))
        return;
    for (const Expansion *outer = expansion->parent; outer; outer = outer->parent)
        if (outer->varies || (outer->first < outer->end && facts[outer->first].varying == outer))
            return;
    facts[expansion->first].after_empty |= expansion->first == expansion->end;
    for (int at = expansion->first; at < expansion->end; at++)
        facts[at].varying = expansion;
}

TokenIndex *tokens_index(Arena *arena, const Expanded *expanded, bool must_balance)
{
    TokenIndex *tokens = ARENA_NEW(arena, TokenIndex);
    int count = expanded->tokens.count;
    *tokens = (TokenIndex){arena, expanded, ARENA_ARRAY(arena, TokenFacts, count + 1), count};
    if (!match_brackets(tokens) && must_balance)
        return NULL;
    int next = 0;
    for (int at = 0; at <= count; at++) {
        tokens->facts[at].first_expansion = next;
        while (next < expanded->expansions.count && expanded->expansions.at[next]->first == at)
            mark_expansion(tokens, expanded->expansions.at[next++]);
    }
    return tokens;
}

bool tokens_cut(const TokenIndex *tokens, int at)
{
    const Expansion *varying = tokens->facts[at].varying;
    return varying && varying->first < at;
}

bool tokens_vary(const TokenIndex *tokens, int first, int end)
{
    for (int at = first; at < end; at++)
        if (tokens->facts[at].varying || tokens->facts[at].after_empty)
            return true;
    return false;
}

/* The invocations that start at token `at`, one for each `index` from 0, then NULL. */
static const Expansion *starting_at(const TokenIndex *tokens, int at, int index)
{
    index += tokens->facts[at].first_expansion;
    if (index >= tokens->expanded->expansions.count)
        return NULL;
    const Expansion *expansion = tokens->expanded->expansions.at[index];
    return expansion->first == at ? expansion : NULL;
}

const Expansion *tokens_invocation_within(const TokenIndex *tokens, int first, int end)
{
    const Expansion *expansion;
    for (int i = 0; (expansion = starting_at(tokens, first, i)); i++)
        if (expansion->end > first && expansion->end <= end)
            return expansion;
    return NULL;
}

static bool encloses(const Expansion *outer, const Expansion *inner)
{
    while (inner && inner != outer)
        inner = inner->parent;
    return inner != NULL;
}

const char *tokens_text(const TokenIndex *tokens, int first, int end)
{
    GString *out = g_string_new(NULL);
    const Expansion *last = NULL;
    for (int at = first; at < end;) {
        const Expansion *whole = tokens_invocation_within(tokens, at, end), *empty;
        bool space = token_at(tokens, at)->space_before;
        for (int i = 0; (empty = starting_at(tokens, at, i)); i++)
            if (empty->end == at && !encloses(whole, empty) && !encloses(last, empty) &&
                empty->varies) {
                append_apart(out, empty->text, true);
                last = empty;
                space = !tokens_have(tokens, at, ";");
            }
        append_apart(out, whole ? whole->text : token_at(tokens, at)->text, space);
        at = whole ? whole->end : at + 1;
        last = whole;
    }
    const char *text = arena_strdup(tokens->arena, out->str);
    g_string_free(out, TRUE);
    return text;
}

int tokens_find(const TokenIndex *tokens, int at, int end, const char *stops)
{
    while (at < end && !strchr(stops, punctuator(tokens, at)))
        at = MAX(at, tokens->facts[at].partner) + 1;
    return MIN(at, end);
}
