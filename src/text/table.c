/*
 * The macro table: every #define in every branch of every file. Nothing is done until the first
 * question. Then each file is scanned for its directives, but only the names of macros are read; a
 * body is lexed when it is first needed.
 */
#include "src/text/table.h"

MacroTable *macro_table_new(Arena *arena, const Preprocessing *preprocessing)
{
    MacroTable *table = ARENA_NEW(arena, MacroTable);
    table->arena = arena;
    table->preprocessing = preprocessing;
    table->macros = arena_hash_table(arena, NULL, NULL);
    table->by_source = arena_hash_table(arena, NULL, NULL);
    return table;
}

Macro *table_find(const MacroTable *table, const char *name)
{
    return g_hash_table_lookup(table->macros, name);
}

Macro *table_add(MacroTable *table, const char *name)
{
    Macro *macro = table_find(table, name);
    if (!macro) {
        macro = ARENA_NEW(table->arena, Macro);
        macro->name = name;
        g_hash_table_insert(table->macros, (char *)macro->name, macro);
        VEC_PUSH(table->arena, table->all_macros, macro);
    }
    return macro;
}

bool macros_ever_define(MacroTable *table, const char *name)
{
    table_build(table);
    const Macro *macro = table_find(table, intern(name));
    return macro && macro->definitions.count > 0;
}

bool macros_is_settled(MacroTable *table, const char *name)
{
    table_build(table);
    const Macro *macro = table_find(table, intern(name));
    if (!macro || !macro->history.count || table->fault)
        return false;
    /* An #undef before the definition changes nothing. */
    const Meaning *first = NULL;
    VEC_EACH (const Meaning, meaning, macro->history) {
        if (first && (meaning->definition != first->definition || meaning->is_unknown))
            return false;
        if (!first && meaning->definition)
            first = meaning;
    }
    return first != NULL;
}

Scanner directive_operands(const File *file, int directive)
{
    const Directive *at = &file->view.directives.at[directive];
    return (Scanner){file->source->text, at->operands, at->end};
}

bool branch_holds(const File *file, int branch, size_t begin, size_t end)
{
    const Directive *directives = file->view.directives.at;
    int next = directives[branch].next;
    return directives[branch].end <= begin &&
           (next == NO_DIRECTIVE || end <= directives[next].begin);
}

const char *branch_tested_name(const File *file, int branch, bool *when_defined)
{
    DirectiveKind kind = file->view.directives.at[branch].kind;
    Scanner operands = directive_operands(file, branch);
    *when_defined = kind != DIRECTIVE_IFNDEF && kind != DIRECTIVE_ELIFNDEF;
    if (kind == DIRECTIVE_ELSE)
        return NULL;
    Token token = lex_token(&operands);
    if (kind != DIRECTIVE_IF && kind != DIRECTIVE_ELIF)
        return token.kind == TOKEN_NAME ? token.text : NULL;
    for (; token_is(&token, "!") || token_is(&token, "("); token = lex_token(&operands))
        *when_defined ^= token_is(&token, "!");
    if (!token_is(&token, "defined"))
        return NULL;
    Token name = lex_token(&operands);
    if (token_is(&name, "("))
        name = lex_token(&operands);
    do
        token = lex_token(&operands);
    while (token_is(&token, ")"));
    return name.kind == TOKEN_NAME && token.kind == TOKEN_END ? name.text : NULL;
}

size_t file_search(const File *file, size_t from, const char *word)
{
    const char *text = file->source->text;
    size_t end = file->source->length, length = strlen(word);
    for (; from + length <= end; from++) {
        const char *first = memchr(text + from, word[0], end - length - from + 1);
        if (!first)
            break;
        from = (size_t)(first - text);
        if (memcmp(first, word, length) == 0)
            return from;
    }
    return end;
}

/* Maps each parameter's name to its number, counted from one. */
static void read_parameters(Definition *definition, Scanner *text, GHashTable *numbers)
{
    bool after_name = false;
    for (Token token = lex_token(text); token.kind != TOKEN_END && !token_is(&token, ")");
         token = lex_token(text)) {
        bool is_ellipsis = token_is(&token, "...");
        definition->is_variadic |= is_ellipsis;
        if (token.kind == TOKEN_NAME || (is_ellipsis && !after_name)) {
            const char *name = is_ellipsis ? intern("__VA_ARGS__") : token.text;
            definition->parameter_count++;
            g_hash_table_insert(numbers, (char *)name,
                                GINT_TO_POINTER(definition->parameter_count));
        }
        after_name = token.kind == TOKEN_NAME;
    }
}

Definition *definition_read(MacroTable *table, Definition *definition)
{
    if (definition->is_read)
        return definition;
    definition->is_read = true;
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL);
    Scanner text = definition->text;
    scan_token(&text);
    Scanner ahead = text;
    Token next = lex_token(&ahead);
    if (token_is(&next, "(") && !next.space_before) {
        definition->is_function_like = true;
        text = ahead;
        read_parameters(definition, &text, numbers);
    }
    Tokens body = definition->body = lex_text(table->arena, text.text, text.at, text.end);
    definition->parameters = ARENA_ARRAY(table->arena, int, body.count + 1);
    for (int i = 0; i <= body.count; i++)
        definition->parameters[i] =
            GPOINTER_TO_INT(g_hash_table_lookup(numbers, body.at[i].text)) - 1;
    return definition;
}

bool definition_elides_comma(const Definition *definition, int at)
{
    return definition->is_variadic && at > 0 && token_is(&definition->body.at[at - 1], ",") &&
           definition->parameters[at + 1] == definition->parameter_count - 1;
}

bool table_is_strict(const MacroTable *table)
{
    const Macro *macro = table_find(table, intern("__STRICT_ANSI__"));
    return macro && macro->is_used;
}

static void note_directive(MacroTable *table, File *file, int index)
{
    const Directive *directive = &file->view.directives.at[index];
    DirectiveKind kind = directive->kind;
    if ((kind == DIRECTIVE_DEFINE || kind == DIRECTIVE_INCLUDE) &&
        directive->branch != NO_DIRECTIVE)
        file->notes[directive->branch].leaves_trace = true;
    for (int branch = directive->branch; kind == DIRECTIVE_INCLUDE && branch != NO_DIRECTIVE;
         branch = file->view.directives.at[branch].branch)
        file->notes[branch].includes = true;
    if (kind != DIRECTIVE_DEFINE && kind != DIRECTIVE_UNDEF)
        return;
    Scanner operands = directive_operands(file, index);
    Token name = lex_token(&operands);
    if (name.kind != TOKEN_NAME)
        return;
    DirectiveNote *note = &file->notes[index];
    note->macro = table_add(table, name.text);
    if (kind == DIRECTIVE_DEFINE) {
        note->definition = ARENA_NEW(table->arena, Definition);
        *note->definition =
            (Definition){.file = file, .directive = index, .text = directive_operands(file, index)};
        VEC_PUSH(table->arena, note->macro->definitions, note->definition);
    }
}

static bool has_tokens(const File *file, size_t begin, size_t end)
{
    return scan_token(&(Scanner){file->source->text, begin, end}).kind != LEXEME_END;
}

static const Macro *whole_file_guard(const MacroTable *table, const File *file)
{
    const View *view = &file->view;
    if (view->directives.count < 2 || view->directives.at[0].next != view->directives.count - 1)
        return NULL;
    bool when_defined;
    const char *name = branch_tested_name(file, 0, &when_defined);
    if (!name || when_defined || has_tokens(file, 0, view->directives.at[0].begin) ||
        has_tokens(file, VEC_LAST(view->directives).end, file->source->length))
        return NULL;
    return table_find(table, name);
}

File *table_file(MacroTable *table, const SourceFile *source)
{
    File *file = g_hash_table_lookup(table->by_source, source);
    if (file)
        return file;
    file = ARENA_NEW(table->arena, File);
    file->source = source;
    file->view = view_scan(table->arena, source->text, 0, source->length);
    file->notes = ARENA_ARRAY(table->arena, DirectiveNote, file->view.directives.count);
    file->invocations = arena_hash_table(table->arena, NULL, NULL);
    for (int i = 0; i < file->view.directives.count; i++)
        note_directive(table, file, i);
    file->guard = whole_file_guard(table, file);
    g_hash_table_insert(table->by_source, (SourceFile *)source, file);
    VEC_PUSH(table->arena, table->files, file);
    return file;
}

/* The range runs from the directive that began to skip to the one that ended it. */
static void note_skipped(File *file, SourceRange range)
{
    const Directive *directives = file->view.directives.at;
    int branch = view_directive_from(&file->view, range.begin);
    while (branch < file->view.directives.count && directives[branch].next != NO_DIRECTIVE &&
           directives[directives[branch].next].begin < range.end) {
        file->notes[branch].times_skipped++;
        branch = directives[branch].next;
    }
}

void table_build(MacroTable *table)
{
    if (table->is_built)
        return;
    table->is_built = true;
    const Preprocessing *record = table->preprocessing;
    for (int i = 0; i < record->files.count; i++)
        table_file(table, record->files.at[i]);
    VEC_EACH (const SourceRange, range, record->skipped)
        if (range->file)
            note_skipped(table_file(table, range->file), *range);
    VEC_EACH (const Inclusion, inclusion, record->inclusions)
        if (inclusion->included)
            table_file(table, inclusion->included)->inclusion_count++;
    VEC_EACH (MacroInvocation, invocation, record->invocations)
        if (invocation->range.file)
            g_hash_table_insert(table_file(table, invocation->range.file)->invocations,
                                GSIZE_TO_POINTER(invocation->range.begin), invocation);
    history_replay(table);
}
