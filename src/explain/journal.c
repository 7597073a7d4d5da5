/* Functions are known by name, since a stage may go on with another parse of the same text. */
#include "src/explain/journal.h"

#include "src/explain/obstacles.h"
#include "src/spell/spell.h"

static Location locate(const Node *node, size_t offset)
{
    const SourceFile *file = node->range.file;
    return file && file->source ? source_locate(file->source, offset) : (Location){0};
}

Location node_location(const Node *node)
{
    return locate(node, node->range.begin);
}

Location node_last_location(const Node *node)
{
    return locate(node, MAX(node->range.end, node->range.begin + 1) - 1);
}

bool node_is_loop(const Node *node)
{
    const Stmt *stmt = (const Stmt *)node;
    return node->class == NODE_STMT && (stmt->kind == STMT_FOR || stmt->kind == STMT_WHILE ||
                                        (stmt->kind == STMT_DO && stmt->expr->kind != EXPR_NUMBER));
}

/* Returns whether the statement is or holds a loop. Spellings last only as long as the RTL. */
static bool note_loops(Journal *journal, Entry *entry, const Stmt *stmt, bool is_text)
{
    if (!stmt)
        return false;
    if (journal->passes.consumer != FOR_BACKEND && !is_text)
        is_text = stmt->node.spelling->form != FORM_CODE;
    bool holds_loop = note_loops(journal, entry, stmt->body, is_text);
    holds_loop |= note_loops(journal, entry, stmt->otherwise, is_text);
    for (int i = 0; stmt->kind == STMT_BLOCK && i < stmt->children.count; i++)
        holds_loop |= note_loops(journal, entry, stmt->children.at[i], is_text);
    if (!holds_loop && node_is_loop(&stmt->node))
        VEC_PUSH(journal->arena, entry->loops, (InnerLoop){&stmt->node, is_text});
    return holds_loop || node_is_loop(&stmt->node);
}

static void drop_census(void *entry)
{
    census_free(((Entry *)entry)->census);
    ((Entry *)entry)->census = NULL;
}

const Entry *journal_entry(const Journal *journal, const char *function)
{
    return g_hash_table_lookup(journal->by_name, function);
}

static void begin_entry(Journal *journal, Entry *entry, const Function *lowered)
{
    drop_census(entry);
    *entry = (Entry){(const Decl *)lowered->symbol->declaration, .census = census_take(lowered),
                     .checks = entry->checks};
    note_loops(journal, entry, entry->definition->body, false);
}

/* NULL for a function that c2copt has made up, or that has no name. */
static Entry *entry_of(Journal *journal, const Function *function)
{
    const Symbol *symbol = function ? function->symbol : NULL;
    if (!symbol || !symbol->name || !symbol->declaration)
        return NULL;
    Entry *entry = g_hash_table_lookup(journal->by_name, symbol->name);
    if (!entry) {
        entry = arena_adopt(journal->arena, ARENA_NEW(journal->arena, Entry), drop_census);
        g_hash_table_insert(journal->by_name, (void *)symbol->name, entry);
    }
    if (!entry->definition && symbol->function && journal->passes.consumer == FOR_BACKEND)
        begin_entry(journal, entry, symbol->function);
    return entry;
}

static void find_obstacles(Journal *journal, Entry *entry, const Function *function)
{
    if (journal->passes.cse3 && !function_may_return_twice(function))
        obstacles_find(journal->arena, function, &journal->passes, &entry->findings);
}

void journal_pass(Journal *journal, const char *pass, const Function *result)
{
    Entry *entry = entry_of(journal, result);
    if (!entry)
        return;
    /* The C route starts a function again if it cannot print it. */
    if (g_str_equal(pass, "lower")) {
        begin_entry(journal, entry, result);
        return;
    }
    Census *census = census_take(result);
    if (entry->census)
        census_compare(journal->arena, pass, entry->census, census, &entry->findings);
    drop_census(entry);
    entry->census = census;
    if (g_str_equal(pass, "print"))
        find_obstacles(journal, entry, result);
}

static Tally *tally_of(Journal *journal, Entry *entry, const char *pass)
{
    VEC_EACH (Tally, tally, entry->checks)
        if (g_str_equal(tally->pass, pass))
            return tally;
    VEC_PUSH(journal->arena, entry->checks, (Tally){.pass = arena_strdup(journal->arena, pass)});
    return &VEC_LAST(entry->checks);
}

void journal_check(Journal *journal, const char *pass, const Function *function, bool is_accepted)
{
    Entry *entry = entry_of(journal, function);
    if (!entry)
        return;
    Tally *tally = tally_of(journal, entry, pass);
    tally->passed += is_accepted;
    tally->rejected += !is_accepted;
    /* This is the last sight of the assembly route's portable RTL. */
    if (g_str_equal(pass, "legalize"))
        find_obstacles(journal, entry, function);
}

static void hear(void *context, const Origin *origin, RemarkKind kind, const char *text)
{
    Journal *journal = context;
    if (origin && origin->node)
        VEC_PUSH(journal->arena, journal->heard,
                 (Remark){node_location(origin->node), kind, arena_strdup(journal->arena, text),
                          origin->node});
}

static void read_code(void *context, const Function *function, const char *text, Marks marks)
{
    Journal *journal = context;
    Entry *entry = entry_of(journal, function);
    if (!entry)
        return;
    drop_census(entry);
    entry->code = arena_strdup(journal->arena, text);
    entry->marks = (Marks){0};
    VEC_EACH (const Mark, mark, marks) {
        const Node *node = mark->origin ? mark->origin->node : NULL; /* which outlives the origin */
        VEC_PUSH(journal->arena, entry->marks, (Mark){mark->offset, node ? &node->origin : NULL});
    }
}

Journal *journal_new(Arena *arena, PassOptions passes)
{
    Journal *journal = ARENA_NEW(arena, Journal);
    *journal = (Journal){arena,
                         passes,
                         {journal, hear, read_code},
                         .by_name = arena_hash_table(arena, g_str_hash, g_str_equal)};
    return journal;
}
