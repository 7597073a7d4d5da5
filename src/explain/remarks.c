/*
 * A function's remarks have four sources: its outcome, the stages that speak for themselves, the
 * findings about its RTL, and its loops that none of those mention. What a stage did is told only
 * if its text was used in the end.
 */
#include "src/explain/remarks.h"

#include <stdlib.h>

typedef struct {
    Arena *arena;
    const Journal *journal;
    const Source *unedited;
    const Decl *function;
    Remarks remarks; /* of that function */
} Gatherer;

static bool lies_in(Location location, const Node *node)
{
    Location first = node_location(node);
    return location.file && location.file == first.file && first.offset <= location.offset &&
           location.offset <= node_last_location(node).offset;
}

static void add(Gatherer *g, const Node *node, RemarkKind kind, const char *text)
{
    if (node_location(node).file)
        VEC_PUSH(g->arena, g->remarks, (Remark){node_location(node), kind, text, node});
}

/* Then the loop as written runs only where a guard has failed, and what holds it up is no news. */
static bool is_in_replaced_loop(const Gatherer *g, Location location)
{
    VEC_EACH (const Remark, remark, g->remarks)
        if (remark->kind == REMARK_DONE && node_is_loop(remark->node) &&
            lies_in(location, remark->node))
            return true;
    return false;
}

static void add_findings(Gatherer *g, const Entry *entry)
{
    VEC_EACH (const Finding, finding, entry->findings) {
        const Node *node = &finding->subject->node;
        Location location = node_location(node);
        bool is_blocked = finding->kind == FOUND_STAYING;
        if (location.is_inserted || (is_blocked && is_in_replaced_loop(g, location)))
            continue;
        const char *text = finding_text(g->arena, entry->findings, finding, entry->definition);
        if (text)
            add(g, node, is_blocked ? REMARK_BLOCKED : REMARK_DONE, text);
    }
}

static bool is_mentioned(const Gatherer *g, const Node *loop)
{
    VEC_EACH (const Remark, remark, g->remarks)
        if (lies_in(remark->location, loop) ||
            (node_is_loop(remark->node) && lies_in(node_location(loop), remark->node)))
            return true;
    return false;
}

static void add_idle_loops(Gatherer *g, const Entry *entry)
{
    VEC_EACH (const InnerLoop, loop, entry->loops)
        if (!node_location(loop->node).is_inserted && !is_mentioned(g, loop->node))
            add(g, loop->node, REMARK_BLOCKED,
                loop->is_text
                    ? "this loop is kept as written, because of a directive or of a macro "
                      "that other builds may define otherwise"
                    : "nothing to hoist from this loop: no computation or load in it is "
                      "invariant");
}

static void add_outcome(Gatherer *g, const Outcome *outcome)
{
    bool is_rewritten = outcome->status == STATUS_OPTIMIZED;
    if (g->journal->passes.consumer != FOR_BACKEND)
        add(g, &g->function->node, is_rewritten ? REMARK_DONE : REMARK_BLOCKED,
            arena_printf(g->arena, "`%s` is %s: %s", outcome->name,
                         is_rewritten ? "rewritten" : "left alone", outcome->reason));
}

static void gather(Gatherer *g, RewriteStatus status)
{
    if (status == STATUS_SKIPPED)
        return;
    const Entry *entry = journal_entry(g->journal, g->function->name);
    if (!entry || !entry->definition)
        return;
    /* An edited text that cannot be printed gives way to the original. */
    bool keeps_edits =
        status == STATUS_OPTIMIZED && entry->definition->node.range.file->source != g->unedited;
    VEC_EACH (const Remark, heard, g->journal->heard)
        if ((keeps_edits || heard->kind != REMARK_DONE) &&
            lies_in(heard->location, &g->function->node))
            add(g, heard->node, heard->kind, heard->text);
    add_findings(g, entry);
    if (g->function->calls_setjmp)
        add(g, &g->function->node, REMARK_BLOCKED,
            "no pass may change a function that calls `setjmp`; move its loops to another");
    else if (g->journal->passes.cse3)
        add_idle_loops(g, entry);
}

/* Remarks at one place stay in the order in which they were made. */
static int by_location(const void *first, const void *second)
{
    const Remark *a = *(const Remark *const *)first, *b = *(const Remark *const *)second;
    int by_file = g_strcmp0(a->location.file->path, b->location.file->path);
    if (by_file || a->location.offset == b->location.offset)
        return by_file ? by_file : (a > b) - (a < b);
    return a->location.offset > b->location.offset ? 1 : -1;
}

/* A line does not get the same remark twice. */
static Remarks in_order(Arena *arena, Remarks remarks)
{
    Remarks all = {0};
    const Remark **sorted = ARENA_ARRAY(arena, const Remark *, remarks.count);
    for (int i = 0; i < remarks.count; i++)
        sorted[i] = &remarks.at[i];
    qsort(sorted, remarks.count, sizeof(const Remark *), by_location);
    g_autoptr(GHashTable) said = g_hash_table_new(g_str_hash, g_str_equal);
    for (int i = 0; i < remarks.count; i++) {
        Position at = location_position(sorted[i]->location);
        if (g_hash_table_add(said, arena_printf(arena, "%d %s", at.line, sorted[i]->text)))
            VEC_PUSH(arena, all, *sorted[i]);
    }
    return all;
}

static int by_definition(const void *first, const void *second)
{
    size_t a = ((const Outcome *)first)->definition->node.range.begin;
    size_t b = ((const Outcome *)second)->definition->node.range.begin;
    return a != b ? (a > b) - (a < b)
                  : g_strcmp0(((const Outcome *)first)->name, ((const Outcome *)second)->name);
}

Outcomes outcomes_in_source_order(const Stats *stats)
{
    Outcomes outcomes = {0};
    VEC_EACH (const Outcome, outcome, stats->outcomes)
        VEC_PUSH(stats->options->arena, outcomes, *outcome);
    if (outcomes.count)
        qsort(outcomes.at, outcomes.count, sizeof(Outcome), by_definition);
    return outcomes;
}

Remarks remarks_of(const Stats *stats, const Outcome *outcome)
{
    Gatherer g = {stats->options->arena, stats->journal, stats->source,
                  .function = outcome->definition};
    add_outcome(&g, outcome);
    gather(&g, outcome->status);
    return in_order(g.arena, g.remarks);
}

void remarks_print(const Stats *stats)
{
    Outcomes outcomes = outcomes_in_source_order(stats);
    VEC_EACH (const Outcome, outcome, outcomes) {
        Remarks remarks = remarks_of(stats, outcome);
        VEC_EACH (const Remark, remark, remarks)
            report_remark(location_position(remark->location), "%s", remark->text);
    }
}
