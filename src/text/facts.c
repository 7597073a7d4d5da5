/*
 * The facts of a text together with its macros. Each macro's definitions are read once into a
 * summary, and a question walks the summaries that its text leads to.
 */
#include "src/text/facts.h"

/* Along a longer chain of macros, anything may happen. */
enum { DEEPEST_WALK = 1000 };

Macro *macro_named(const MacroTable *table, const Token *token)
{
    Macro *macro = token->kind == TOKEN_NAME ? table_find(table, token->text) : NULL;
    return macro && macro->definitions.count ? macro : NULL;
}

/* `#ifndef HOOK / #define HOOK ((void)0)` invites other code, as `#define N 100` does not. */
static bool is_empty_statement(Tokens body)
{
    for (int i = 0; i + 1 < body.count; i++)
        if (token_is(&body.at[i], "do") ||
            (i > 0 && token_is(&body.at[i], "void") && token_is(&body.at[i + 1], ")")))
            return true;
    return false;
}

static bool may_be_replaced(const Macro *macro, const Definition *definition)
{
    if (!definition->is_function_like && !is_empty_statement(definition->body))
        return false;
    if (!definition->file)
        return !g_str_has_prefix(macro->name, "__");
    return !definition->file->source->is_system && definition_is_default(definition, macro->name);
}

/* C says that these are constants, however roundabout a header's way to them is. */
static bool is_standard_limit(const Macro *macro, const Definition *definition)
{
    const char *name = macro->name + (macro->name[0] == 'U');
    return definition->file && definition->file->source->is_system &&
           g_str_has_prefix(name, "INT") &&
           (g_str_has_suffix(name, "_MAX") || g_str_has_suffix(name, "_MIN"));
}

Summary *macro_summary(MacroTable *table, Macro *macro)
{
    if (macro->summary)
        return macro->summary;
    Summary *summary = macro->summary = ARENA_NEW(table->arena, Summary);
    for (int i = 0; i < macro->definitions.count; i++) {
        const Definition *definition = definition_read(table, macro->definitions.at[i]);
        if (is_standard_limit(macro, definition))
            continue;
        read_facts(table, table->arena, definition->body, definition, summary);
        summary->may |= may_be_replaced(macro, definition) ? MAY_BE_ANYTHING : 0;
    }
    /* Where the macro is missing, its name may be that of a function or a variable. */
    unsigned as_declared = macro_shape(table, macro).has_function_like ? MAY_CALL : MAY_READ_MEMORY;
    if (macro->is_used && !(summary->may & as_declared) &&
        name_is_declared(table, macro->name, as_declared == MAY_CALL))
        summary->may |= as_declared;
    return summary;
}

typedef struct {
    MacroTable *table;
    unsigned may;
    Arena *arena;
    GHashTable *names_seen; /* NULL if names are not wanted */
    TextFacts facts;
} Walk;

static void walk_summary(Walk *walk, Summary *summary, unsigned caught, int depth)
{
    summary->is_on_path = true;
    walk->may |= summary->may & ~caught;
    for (int i = 0; walk->names_seen && i < summary->names.count; i++)
        if (g_hash_table_add(walk->names_seen, (char *)summary->names.at[i]))
            VEC_PUSH(walk->arena, walk->facts.names, summary->names.at[i]);
    VEC_EACH (const MacroUse, use, summary->uses) {
        Summary *inner = macro_summary(walk->table, use->macro);
        unsigned caught_inside = caught | use->caught;
        /* Within itself a macro's name is an ordinary one. */
        if (inner->is_on_path && macro_shape(walk->table, use->macro).has_function_like)
            walk->may |= MAY_CALL;
        if (inner->walk == walk->table->walk) {
            if (inner->is_on_path || !(inner->caught & ~caught_inside))
                continue;
            caught_inside &= inner->caught;
        }
        inner->walk = walk->table->walk;
        inner->caught = caught_inside;
        if (depth == DEEPEST_WALK)
            walk->may = ~0U;
        else
            walk_summary(walk, inner, caught_inside, depth + 1);
    }
    summary->is_on_path = false;
}

unsigned macro_reach(MacroTable *table, Macro *macro)
{
    Summary *summary = macro_summary(table, macro);
    if (!summary->has_reach) {
        Walk walk = {.table = table};
        summary->walk = ++table->walk;
        walk_summary(&walk, summary, 0, 0);
        summary->reach = walk.may;
        summary->has_reach = true;
    }
    return summary->reach;
}

TextFacts macros_facts(MacroTable *table, Arena *arena, const char *text, size_t length)
{
    table_build(table);
    Arena *scratch = arena_new();
    Summary summary = {0};
    read_facts(table, scratch, lex_text(scratch, text, 0, length), NULL, &summary);
    Walk walk = {
        .table = table, .arena = arena, .names_seen = arena_hash_table(scratch, NULL, NULL)};
    table->walk++;
    walk_summary(&walk, &summary, 0, 0);
    arena_free(scratch);
    walk.facts.may = (walk.may & PUBLIC_FACTS) | (walk.may & ANY_LOOSE ? MAY_BREAK : 0);
    return walk.facts;
}
