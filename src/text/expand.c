/*
 * The macro expander. As in gcc and clang, each expansion is pushed as a context to be read again,
 * its macro is disabled until the context is left, and a name met while disabled is painted for
 * good. Marks travel among the tokens, around each expansion and each use of an argument, so they
 * are copied wherever an argument is; record.c turns those that reach the end into Expansions.
 *
 * An invocation may cut across marks. If its name ends an expansion and its arguments lie beyond,
 * that expansion grows to hold them. Marks that reach over its parentheses or commas are erased.
 *
 * Each invocation written in the range is compared with libclang's record. A budget bounds the
 * work.
 */
#include "src/text/expander.h"

enum { BUDGET = 1 << 20, BUDGET_PER_BYTE = 32, DEEPEST_ARGUMENT = 256, MOST_CONTEXTS = 4096 };

typedef struct {
    Items items;
    int at;
    Macro *macro; /* that it disables, or NULL */
} Context;

/* One rescanning: of the range, or of an argument by itself. */
typedef struct {
    Expander *expander;
    Invocation *owner; /* of the argument, or NULL */
    VEC(Context) contexts;
    Items out;
    VEC(int) open; /* where the marks that are still open stand in `out` */
    bool owes_space;
} Stream;

void expander_fail(Expander *expander, const char *reason)
{
    if (!expander->failure)
        expander->failure = reason;
}

bool expander_spend(Expander *expander, size_t amount)
{
    expander->budget -= (int64_t)amount;
    if (expander->budget < 0)
        expander_fail(expander, "its macros expand to too much text");
    return !expander->failure;
}

void push_item(Expander *expander, Items *items, Item item)
{
    expander_spend(expander, 1);
    VEC_PUSH(expander->scratch, *items, item);
}

static void leave_context(Stream *stream)
{
    Macro *macro = stream->contexts.at[--stream->contexts.count].macro;
    stream->expander->disabled -= macro != NULL;
    if (macro)
        macro->inside = NULL;
}

/* Reads a token or a mark. *macro is the macro that it names, unless it is painted. */
static bool read_item(Stream *stream, Item *item, Macro **macro)
{
    *macro = NULL;
    while (stream->contexts.count && !stream->expander->failure) {
        Context *context = &VEC_LAST(stream->contexts);
        if (context->at == context->items.count) {
            leave_context(stream);
            continue;
        }
        *item = context->items.at[context->at++];
        if (item->kind == ITEM_TOKEN) {
            item->token.space_before |= stream->owes_space;
            stream->owes_space = false;
        }
        if (item->kind == ITEM_PLACEMARKER || item->kind == ITEM_ERASED)
            continue;
        if (item->kind == ITEM_TOKEN && item->token.kind == TOKEN_NAME && !item->is_painted)
            *macro = table_find(stream->expander->table, item->token.text);
        if (*macro && (*macro)->inside) {
            /* Printed as text, the name would be expanded once more. */
            (*macro)->inside->varies = item->is_painted = true;
            *macro = NULL;
        }
        return true;
    }
    return false;
}

static void write_open(Stream *stream, Item mark)
{
    VEC_PUSH(stream->expander->scratch, stream->open, stream->out.count);
    push_item(stream->expander, &stream->out, mark);
}

static Invocation *innermost_invocation(const Stream *stream)
{
    for (int i = stream->open.count - 1; i >= 0; i--) {
        const Item *mark = &stream->out.at[stream->open.at[i]];
        if (mark->call)
            return mark->invocation;
    }
    return stream->owner;
}

static void write_close(Stream *stream)
{
    Item mark = stream->out.at[stream->open.at[--stream->open.count]];
    if (mark.kind == ITEM_ERASED)
        return;
    push_item(stream->expander, &stream->out, (Item){.kind = ITEM_CLOSE});
    if (!mark.call || !mark.invocation->varies)
        return;
    Invocation *outer = innermost_invocation(stream);
    if (outer && !mark.call->is_exact)
        outer->varies = true;
    /* An argument is scanned twice, and this invocation's text in its place would not be. */
    if (stream->owner && items_may_defer(stream->expander, mark.call->items))
        stream->owner->varies = true;
}

/* In another build a parenthesis may follow, or may not: that is for the open expansions to show.
 */
static void doubt_what_follows(Stream *stream)
{
    VEC_EACH (const int, open, stream->open)
        if (stream->out.at[*open].call)
            stream->out.at[*open].invocation->varies = true;
    if (stream->owner)
        stream->owner->varies = true;
}

static bool parenthesis_follows(Stream *stream)
{
    for (int i = stream->contexts.count - 1; i >= 0; i--) {
        const Context *context = &stream->contexts.at[i];
        for (int at = context->at; at < context->items.count; at++) {
            const Item *item = &context->items.at[at];
            if (item_varies(stream->expander, item))
                doubt_what_follows(stream);
            if (item->kind == ITEM_TOKEN)
                return token_is(&item->token, "(");
        }
    }
    return false;
}

/* Erases the unread ends of `count` marks whose beginnings have been read. */
static void erase_closes(Stream *stream, int count)
{
    int depth = 0;
    for (int i = stream->contexts.count - 1; i >= 0 && count > 0; i--) {
        const Context *context = &stream->contexts.at[i];
        for (int at = context->at; at < context->items.count && count > 0; at++) {
            Item *item = &context->items.at[at];
            depth += item->kind == ITEM_OPEN;
            if (item->kind == ITEM_CLOSE && depth > 0) {
                depth--;
            } else if (item->kind == ITEM_CLOSE) {
                item->kind = ITEM_ERASED;
                count--;
            }
        }
    }
}

/* The items of an invocation. All the lists hold indices in `items`. */
typedef struct {
    Items items;
    VEC(int) delimiters; /* its parentheses, and the commas between its arguments */
    VEC(int) open;       /* marks that began within it and have not ended */
    VEC(int) spills;     /* where marks ended that began before it, innermost first */
    bool splits_varying; /* it erased the marks of an expansion that varies */
} Collected;

static void erase_mark(Collected *collected, Item *mark)
{
    if (mark->kind == ITEM_OPEN && mark->call)
        collected->splits_varying |= mark->invocation->varies;
    else if (mark->kind == ITEM_OPEN)
        mark->invocation->quotes_or_pastes = true;
    mark->kind = ITEM_ERASED;
}

static void collect_mark(Expander *expander, Collected *collected, Item mark)
{
    if (mark.kind == ITEM_OPEN) {
        VEC_PUSH(expander->scratch, collected->open, collected->items.count);
        if (!collected->delimiters.count)
            erase_mark(collected, &mark);
        push_item(expander, &collected->items, mark);
    } else if (!collected->open.count) {
        VEC_PUSH(expander->scratch, collected->spills, collected->items.count);
    } else if (collected->items.at[collected->open.at[--collected->open.count]].kind == ITEM_OPEN) {
        push_item(expander, &collected->items, mark);
    }
}

static void collect_arguments(Stream *stream, const Definition *definition, Collected *collected)
{
    Expander *expander = stream->expander;
    int depth = 0;
    Item item;
    for (Macro *macro; read_item(stream, &item, &macro);) {
        if (item.kind != ITEM_TOKEN) {
            collect_mark(expander, collected, item);
            continue;
        }
        bool in_rest =
            definition->is_variadic && collected->delimiters.count >= definition->parameter_count;
        depth -= token_is(&item.token, ")");
        if (depth == 0 || (depth == 1 && !in_rest && token_is(&item.token, ","))) {
            VEC_PUSH(expander->scratch, collected->delimiters, collected->items.count);
            VEC_EACH (const int, mark, collected->open)
                erase_mark(collected, &collected->items.at[*mark]);
        }
        depth += token_is(&item.token, "(");
        push_item(expander, &collected->items, item);
        if (depth == 0) {
            erase_closes(stream, collected->open.count);
            return;
        }
    }
    expander_fail(expander, "the arguments of a macro have no end");
}

static Items slice(Items items, int first, int end)
{
    return (Items){items.at + first, end - first, end - first};
}

static void split_arguments(Expander *expander, const Collected *collected, Pending *pending)
{
    const Definition *definition = pending->definition;
    const int *delimiters = collected->delimiters.at;
    int count = collected->delimiters.count - 1, wanted = definition->parameter_count;
    pending->omits_rest = definition->is_variadic && count == wanted - 1;
    if (count != MAX(wanted, 1) && !pending->omits_rest)
        expander_fail(expander, "a macro has the wrong number of arguments");
    pending->invocation->argument_count = wanted;
    pending->arguments = ARENA_ARRAY(expander->scratch, Argument, wanted);
    for (int i = 0; i < MIN(count, wanted); i++)
        pending->arguments[i].raw = slice(collected->items, delimiters[i] + 1, delimiters[i + 1]);
}

/* Makes the marks that ended within an invocation hold all of it. */
static void extend_spilled_marks(Stream *stream, Collected *collected)
{
    Expander *expander = stream->expander;
    for (int i = 0; i < collected->spills.count && !expander->failure; i++) {
        Item *mark = &stream->out.at[stream->open.at[stream->open.count - 1 - i]];
        if (!mark->call) {
            erase_mark(collected, mark);
            continue;
        }
        Items items = {0};
        VEC_EACH (const Item, item, mark->call->items)
            push_item(expander, &items, *item);
        for (int at = collected->spills.at[i]; at < collected->items.count; at++)
            push_item(expander, &items, collected->items.at[at]);
        bool was_exact = mark->call->is_exact;
        mark->call = call_new(expander, items);
        mark->call->is_exact &= was_exact && !collected->splits_varying;
    }
}

/* For an invocation that only a second scan has found: the text around it would not make it. */
static void doubt_rescanned_marks(Stream *stream, int spills)
{
    for (int i = 0; i < stream->open.count - spills; i++) {
        const Item *mark = &stream->out.at[stream->open.at[i]];
        if (mark->call && mark->is_rescanned)
            mark->call->is_exact = false;
    }
}

static void enter_expansion(Stream *stream, const Pending *pending, Macro *macro, Items body,
                            int spills)
{
    Expander *expander = stream->expander;
    for (int i = 0; i <= spills; i++)
        push_item(expander, &body, (Item){.kind = ITEM_CLOSE});
    write_open(stream,
               (Item){.kind = ITEM_OPEN, .invocation = pending->invocation, .call = pending->call});
    VEC_PUSH(expander->scratch, stream->contexts, (Context){body, 0, macro});
    expander->disabled += macro != NULL;
    if (macro)
        macro->inside = pending->invocation;
    stream->owes_space = pending->call->items.at[0].token.space_before;
    if (stream->contexts.count > MOST_CONTEXTS)
        expander_fail(expander, "its macros nest too deeply");
}

static Pending begin_invocation(Expander *expander, Items items, bool varies)
{
    Invocation *invocation = ARENA_NEW(expander->scratch, Invocation);
    *invocation = (Invocation){.name = items.at[0].token.text, .varies = varies};
    return (Pending){.invocation = invocation, .call = call_new(expander, items)};
}

static void invoke(Stream *stream, Item name, Macro *macro, Meaning meaning)
{
    Expander *expander = stream->expander;
    const Definition *definition = meaning.definition;
    Collected collected = {0};
    push_item(expander, &collected.items, name);
    if (definition->is_function_like)
        collect_arguments(stream, definition, &collected);
    if (expander->failure)
        return;
    bool varies = meaning_varies(expander->table, meaning, expander->time, expander->visit,
                                 expander->range) ||
                  history_touches(macro, expander->first_time, expander->end_time);
    Pending pending = begin_invocation(expander, collected.items, varies);
    pending.definition = definition;
    pending.invocation->is_function_like = definition->is_function_like;
    if (definition->is_function_like)
        split_arguments(expander, &collected, &pending);
    /* Elsewhere an expanded macro may hold commas or nothing, and so change what is which. */
    if (collected.splits_varying || (definition->is_variadic && definition->parameter_count > 1 &&
                                     items_vary(expander, collected.items)))
        depend_on_expanded(&pending);
    extend_spilled_marks(stream, &collected);
    if (name.is_passed)
        doubt_rescanned_marks(stream, collected.spills.count);
    Items body = substitute(expander, &pending);
    if (pending.invocation->varies)
        keep_disabled_macros(expander, collected.items);
    enter_expansion(stream, &pending, macro, body, collected.spills.count);
}

/* The token for a macro that the compiler computes, or NULL. Only __LINE__'s value is the true one.
 */
static const char *builtin_text(Expander *expander, const Item *name)
{
    static const char *const builtins[][2] = {
        {"__COUNTER__", "0"},      {"__INCLUDE_LEVEL__", "0"}, {"__FLT_EVAL_METHOD__", "0"},
        {"__FILE__", "\"\""},      {"__BASE_FILE__", "\"\""},  {"__FILE_NAME__", "\"\""},
        {"__TIMESTAMP__", "\"\""}, {"__DATE__", "\"\""},       {"__TIME__", "\"\""},
    };
    if (name->token.text[0] != '_')
        return NULL;
    if (token_is(&name->token, "__LINE__"))
        return arena_printf(expander->scratch, "%d",
                            presumed_line(expander->table, expander->file, name->end - 1));
    for (size_t i = 0; i < G_N_ELEMENTS(builtins); i++)
        if (token_is(&name->token, builtins[i][0]))
            return builtins[i][1];
    return NULL;
}

static void invoke_builtin(Stream *stream, Item name, const char *text)
{
    Expander *expander = stream->expander;
    Items call = {0}, body = {0};
    push_item(expander, &call, name);
    Token token = lex_token(&(Scanner){text, 0, strlen(text)});
    token.offset = name.token.offset;
    push_item(expander, &body, (Item){.kind = ITEM_TOKEN, .token = token, .end = name.end});
    Pending pending = begin_invocation(expander, call, true);
    enter_expansion(stream, &pending, NULL, body, 0);
}

/* Whether the compiler did the same with a name that is written in the range, outside arguments. */
static bool agrees_with_record(const Expander *expander, const Token *name, bool is_builtin,
                               Meaning meaning)
{
    const Definition *used = meaning.definition;
    const MacroInvocation *recorded =
        g_hash_table_lookup(expander->file->invocations, GSIZE_TO_POINTER(name->offset));
    if (is_builtin || meaning.is_restored || expander->file->source->is_system ||
        token_is(name, "_Pragma"))
        return true;
    if (!recorded || !used || recorded->definition < 0)
        return !recorded && !used;
    SourceRange range = expander->table->preprocessing->definitions.at[recorded->definition].range;
    if (!range.file || !used->file)
        return !range.file && !used->file;
    return range.file == used->file->source && used->text.at <= range.begin &&
           range.begin < used->text.end;
}

static bool expand_name(Stream *stream, Item *item, Macro *macro)
{
    Item name = *item;
    Expander *expander = stream->expander;
    bool is_outermost = !stream->owner && stream->contexts.count == 1;
    if (is_outermost && macro)
        expander->time = history_time(expander->visit, name.token.offset);
    Meaning meaning = macro ? history_meaning(macro, expander->time) : (Meaning){0};
    const char *builtin = meaning.definition ? NULL : builtin_text(expander, &name);
    item->is_passed = meaning.definition &&
                      definition_read(expander->table, meaning.definition)->is_function_like &&
                      !parenthesis_follows(stream);
    if (item->is_passed)
        meaning = (Meaning){0};
    bool is_query = !macro && g_str_has_prefix(name.token.text, "__has_");
    if (meaning.is_unknown || is_query ||
        (is_outermost && !agrees_with_record(expander, &name.token, builtin, meaning)))
        expander_fail(expander, "it is not clear what one of its macros means");
    else if (meaning.definition)
        invoke(stream, name, macro, meaning);
    else if (builtin)
        invoke_builtin(stream, name, builtin);
    else if (macro && !item->is_passed)
        keep_disabled_macros(expander, (Items){&name, 1, 1});
    return meaning.definition || builtin;
}

static Items rescan(Expander *expander, Items items, Invocation *owner)
{
    Stream stream = {.expander = expander, .owner = owner};
    VEC_PUSH(expander->scratch, stream.contexts, (Context){.items = items});
    Item item;
    for (Macro *macro; read_item(&stream, &item, &macro);) {
        if (item.kind == ITEM_OPEN) {
            item.is_rescanned = true;
            write_open(&stream, item);
        } else if (item.kind == ITEM_CLOSE) {
            write_close(&stream);
        } else {

            if (item.token.kind == TOKEN_NAME && !item.is_painted &&
                expand_name(&stream, &item, macro))
                continue;
            item.is_scanned = true;
            push_item(expander, &stream.out, item);
        }
    }
    while (stream.contexts.count)
        leave_context(&stream);
    return stream.out;
}

Items expand_argument(Expander *expander, Items argument, Invocation *owner)
{
    if (++expander->depth > DEEPEST_ARGUMENT)
        expander_fail(expander, "its macros nest too deeply");
    /* Rescanning may erase marks, and the invocation's text still needs them. */
    Items copy = {0};
    VEC_EACH (const Item, item, argument)
        push_item(expander, &copy, *item);
    Items expanded = rescan(expander, copy, owner);
    expander->depth--;
    return expanded;
}

static void read_written(Expander *expander, size_t begin, size_t end, Items *items)
{
    Scanner scanner = {expander->range.file->text, begin, end};
    int position = items->count ? VEC_LAST(*items).position + 1 : 0;
    for (Token token; begin < end && (token = lex_token(&scanner)).kind != TOKEN_END;)
        push_item(expander, items,
                  (Item){ITEM_TOKEN, .token = token, .end = scanner.at, .position = ++position});
}

/* The tokens of the range that are active and not part of a directive. */
static Items read_range(Expander *expander)
{
    const File *file = expander->file;
    const Directive *directives = file->view.directives.at;
    size_t at = expander->range.begin, end = expander->range.end;
    Items items = {0};
    for (int i = view_directive_from(&file->view, at);
         i < file->view.directives.count && directives[i].begin < end; i++) {
        read_written(expander, at, directives[i].begin, &items);
        if (directives[i].kind == DIRECTIVE_INCLUDE)
            expander_fail(expander, "it holds an #include");
        while (branch_was_skipped(expander->visit, i))
            i = directives[i].next;
        at = directives[i].end;
    }
    read_written(expander, at, end, &items);
    return items;
}

const Expanded *macros_expand(MacroTable *table, Arena *arena, SourceRange range,
                              const char **reason)
{
    table_build(table);
    Expander expander = {.table = table, .range = range, .failure = table->fault};
    if (range.file) {
        expander.file = table_file(table, range.file);
        expander.visit = history_visit(expander.file, range.begin);
    }
    if (!expander.visit) {
        *reason = range.file ? "its text is included more than once" : "it has no text";
        return NULL;
    }
    expander.first_time = history_time(expander.visit, range.begin);
    expander.end_time = history_time(expander.visit, range.end);
    expander.scratch = arena_new();
    expander.budget = BUDGET + BUDGET_PER_BYTE * (int64_t)(range.end - range.begin);
    Items items = rescan(&expander, read_range(&expander), NULL);
    Expanded *expanded = expander.failure ? NULL : record_expansions(&expander, arena, items);
    arena_free(expander.scratch);
    if (expander.failure)
        *reason = expander.failure;
    return expander.failure ? NULL : expanded;
}
