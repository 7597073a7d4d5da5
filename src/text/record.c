/*
 * Turns the expander's marks into Expansions, and gives each its text. An inner invocation sees its
 * arguments after the outer ones have expanded them, so its text puts back the invocations that
 * vary. That is exact unless the inner macro may quote or paste them.
 */
#include "src/text/expander.h"
#include "src/text/facts.h"

static bool is_varying_expansion(const Item *item)
{
    return item->kind == ITEM_OPEN && item->call && item->invocation->varies;
}

bool item_varies(const Expander *expander, const Item *item)
{
    if (item->kind != ITEM_TOKEN)
        return is_varying_expansion(item);
    return item->is_scanned && !item->is_passed && macro_named(expander->table, &item->token);
}

bool items_vary(const Expander *expander, Items items)
{
    VEC_EACH (const Item, item, items)
        if (item_varies(expander, item))
            return true;
    return false;
}

void depend_on_expanded(Pending *pending)
{
    pending->invocation->varies = true;
    pending->call->is_exact = false;
}

static void follow_macro(Expander *expander, GPtrArray *pending, Macro *macro)
{
    if (macro->inside)
        macro->inside->varies = true;
    Summary *summary = macro_summary(expander->table, macro);
    if (summary->walk != expander->table->walk)
        g_ptr_array_add(pending, summary);
    summary->walk = expander->table->walk;
}

void keep_disabled_macros(Expander *expander, Items items)
{
    if (!expander->disabled)
        return;
    g_autoptr(GPtrArray) pending = g_ptr_array_new();
    expander->table->walk++;
    VEC_EACH (const Item, item, items) {
        bool is_fresh = item->kind == ITEM_TOKEN && !item->is_scanned;
        Macro *macro = is_fresh ? macro_named(expander->table, &item->token) : NULL;
        if (macro)
            follow_macro(expander, pending, macro);
    }
    while (pending->len) {
        const Summary *summary = g_ptr_array_remove_index(pending, pending->len - 1);
        VEC_EACH (const MacroUse, use, summary->uses)
            follow_macro(expander, pending, use->macro);
    }
}

bool items_may_defer(const Expander *expander, Items items)
{
    for (int i = 0; i < items.count; i++) {
        const Item *item = &items.at[i], *next = &items.at[MIN(i + 1, items.count - 1)];
        Macro *macro = item->kind == ITEM_TOKEN ? macro_named(expander->table, &item->token) : NULL;
        bool has_arguments = next->kind == ITEM_TOKEN && token_is(&next->token, "(");
        if (macro &&
            (macro_reach(expander->table, macro) & MAY_DEFER ||
             (i > 0 && !has_arguments && macro_shape(expander->table, macro).has_function_like)))
            return true;
    }
    return false;
}

static bool has_exact_text(const Expander *expander, Items items)
{
    if (!items_vary(expander, items))
        return true;
    VEC_EACH (const Item, item, items) {
        if (is_varying_expansion(item) && !item->call->is_exact)
            return false;
        if (item->kind != ITEM_TOKEN || item->token.kind != TOKEN_NAME || item->is_scanned)
            continue;
        Macro *macro = table_find(expander->table, item->token.text);
        if (macro &&
            macro_reach(expander->table, macro) & (MAY_PASTE | MAY_QUOTE | MAY_BE_ANYTHING))
            return false;
    }
    return true;
}

SourceRange items_range(const Expander *expander, Items items)
{
    int first = items.at[0].position;
    for (int i = 0; i < items.count; i++)
        if (first == 0 || items.at[i].kind != ITEM_TOKEN || items.at[i].position != first + i)
            return (SourceRange){0};
    return (SourceRange){expander->range.file, items.at[0].token.offset, VEC_LAST(items).end};
}

Call *call_new(Expander *expander, Items items)
{
    Call *call = ARENA_NEW(expander->scratch, Call);
    /* The name itself may have been passed over before, when no parenthesis followed it. */
    items.at[0].is_scanned = false;
    *call = (Call){items, has_exact_text(expander, items), NULL, items_range(expander, items)};
    return call;
}

static int matching_close(Items items, int at)
{
    for (int depth = 0;; at++) {
        depth += (items.at[at].kind == ITEM_OPEN) - (items.at[at].kind == ITEM_CLOSE);
        if (depth == 0)
            return at;
    }
}

static bool starts_with_space(Items items, int first, int end, const Call *call)
{
    for (int i = first; i < end; i++)
        if (items.at[i].kind == ITEM_TOKEN)
            return items.at[i].token.space_before;
    return call->items.at[0].token.space_before;
}

static const char *call_text(Expander *expander, Arena *arena, Call *call)
{
    SourceRange written = call->written;
    if (!call->text && written.file)
        call->text =
            arena_strndup(arena, written.file->text + written.begin, written.end - written.begin);
    if (call->text)
        return call->text;
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < call->items.count && !expander->failure; i++) {
        const Item *item = &call->items.at[i];
        size_t before = text->len;
        if (item->kind == ITEM_TOKEN) {
            append_apart(text, token_spelling(&item->token), item->token.space_before);
        } else if (is_varying_expansion(item)) {
            int close = matching_close(call->items, i);
            append_apart(text, call_text(expander, arena, item->call),
                         starts_with_space(call->items, i, close, item->call));
            i = close;
        }
        expander_spend(expander, (text->len - before) / sizeof(Item));
    }
    return call->text = arena_strdup(arena, text->str);
}

typedef struct {
    const Item *mark;
    Expansion *expansion; /* that the mark opens, or the innermost one around it */
    int first;
} OpenMark;

typedef struct {
    Expander *expander;
    Arena *arena;
    Expanded *result;
    VEC(OpenMark) open;
    bool after_passed_name;
    const Item *last_varying; /* the outermost such mark around the last token */
} Recorder;

static void open_mark(Recorder *recorder, const Item *mark)
{
    Expansion *inner = recorder->open.count ? VEC_LAST(recorder->open).expansion : NULL;
    int first = recorder->result->tokens.count;
    if (mark->call) {
        const Invocation *invocation = mark->invocation;
        Expansion *parent = inner;
        inner = ARENA_NEW(recorder->arena, Expansion);
        *inner = (Expansion){
            .name = invocation->name,
            .first = first,
            .parent = parent,
            .varies = invocation->varies,
            .is_function_like = invocation->is_function_like,
            .text = call_text(recorder->expander, recorder->arena, mark->call),
            .written = mark->call->written,
            .argument_count = invocation->argument_count,
            .quotes_or_pastes = invocation->quotes_or_pastes,
        };
        VEC_PUSH(recorder->arena, recorder->result->expansions, inner);
    }
    VEC_PUSH(recorder->expander->scratch, recorder->open, (OpenMark){mark, inner, first});
}

static void close_mark(Recorder *recorder)
{
    g_assert(recorder->open.at);
    OpenMark closed = recorder->open.at[--recorder->open.count];
    int end = recorder->result->tokens.count;
    if (closed.mark->call) {
        closed.expansion->end = end;
        return;
    }
    for (int i = recorder->open.count - 1; i >= 0; i--) {
        const OpenMark *owner = &recorder->open.at[i];
        if (owner->mark->call && owner->mark->invocation == closed.mark->invocation) {
            VEC_PUSH(recorder->arena, owner->expansion->uses,
                     (ArgumentUse){closed.mark->parameter, closed.first, end});
            return;
        }
    }
}

static const Item *outermost_varying_mark(const Recorder *recorder)
{
    VEC_EACH (const OpenMark, open, recorder->open)
        if (is_varying_expansion(open->mark))
            return open->mark;
    return NULL;
}

static void record_token(Recorder *recorder, const Item *item)
{
    Tokens *tokens = &recorder->result->tokens;
    Token *token = &tokens->at[tokens->count++];
    *token = item->token;
    if (recorder->open.count)
        token->offset = recorder->open.at[0].mark->call->items.at[0].token.offset;
    /* As in `getc EMPTY (file)`. Printed side by side, the two would be an invocation. */
    const Item *varying = outermost_varying_mark(recorder);
    if (recorder->after_passed_name && token_is(token, "(") &&
        (!varying || varying != recorder->last_varying))
        expander_fail(recorder->expander, "it keeps a macro from being expanded");
    recorder->after_passed_name = item->is_passed;
    recorder->last_varying = varying;
}

Expanded *record_expansions(Expander *expander, Arena *arena, Items items)
{
    Recorder recorder = {
        .expander = expander, .arena = arena, .result = ARENA_NEW(arena, Expanded)};
    Tokens *tokens = &recorder.result->tokens;
    VEC_EACH (const Item, item, items)
        tokens->capacity += item->kind == ITEM_TOKEN;
    tokens->at = ARENA_ARRAY(arena, Token, ++tokens->capacity);
    VEC_EACH (const Item, item, items) {
        if (item->kind == ITEM_OPEN) {
            open_mark(&recorder, item);
        } else if (item->kind == ITEM_CLOSE) {
            close_mark(&recorder);
        } else if (item->kind == ITEM_TOKEN) {
            record_token(&recorder, item);
        }
    }
    tokens_finish(arena, tokens, expander->range.end);
    return recorder.result;
}
