/* Takes the callers of a file through editing, parsing and checking. */
#include "src/inline/stage.h"

#include "src/inline/check.h"
#include "src/inline/edits.h"

#include <stdlib.h>

enum { MOST_NODES_OF_BIDS = 12000 };

typedef struct {
    Candidate *candidate;
    Sites sites;
    Inlined inlined;
} Caller;

typedef struct {
    Job *job;
    Callees callees;
    VEC(Caller) callers;
    InlineEdits edits;
} Stage;

typedef struct {
    Callees *callees;
    const Decl *caller;
    bool hears_remarks;
} Search;

/* Spelling is costly, and is not needed to see that most functions have nothing to inline. */
static bool is_promising_call(Node *node, void *context)
{
    const Search *search = context;
    const Decl *function = node->class == NODE_EXPR ? called_function((const Expr *)node) : NULL;
    if (!function ||
        (function->node.range.end > search->caller->node.range.begin && !search->hears_remarks))
        return false;
    const Inlinee *callee = callees_find(search->callees, function);
    return callee && (!callee->obstacle || search->hears_remarks);
}

/* A function with nothing to inline in a loop. Its calls compete with those of others like it. */
typedef struct {
    Search search;
    int position, nodes, calls;
} Bid;

static bool add_to_bid(Node *node, void *context)
{
    Bid *bid = context;
    bid->nodes++;
    bid->calls += is_promising_call(node, &bid->search);
    return is_real_loop(node, NULL) && any_node(node, is_promising_call, &bid->search);
}

static int by_density(const void *left, const void *right)
{
    const Bid *a = left, *b = right;
    int64_t lead = (int64_t)b->calls * a->nodes - (int64_t)a->calls * b->nodes;
    return lead ? (lead > 0) - (lead < 0) : a->position - b->position;
}

/* Each caller is read twice more, so of those that bid, a large file gets only the best. */
static bool *find_outbid(Stage *stage, Candidates candidates)
{
    Arena *arena = stage->callees.arena;
    VEC(Bid) bids = {0};
    for (int i = 0; i < candidates.count; i++) {
        const Decl *definition = candidates.at[i].definition;
        job_begin_step(stage->job, &definition->node.origin, "inlining in this function",
                       STEP_SECONDS);
        Bid bid = {{&stage->callees, definition, false}, .position = i};
        if (!any_node(&definition->body->node, add_to_bid, &bid) && bid.calls)
            VEC_PUSH(arena, bids, bid);
    }
    if (bids.count)
        qsort(bids.at, (size_t)bids.count, sizeof *bids.at, by_density);
    bool *is_outbid = ARENA_ARRAY(arena, bool, candidates.count);
    int spent = 0;
    VEC_EACH (const Bid, bid, bids) {
        spent += bid->nodes;
        is_outbid[bid->position] = spent > MOST_NODES_OF_BIDS;
    }
    return is_outbid;
}

static const Spelled *spell_caller(Stage *stage, Arena *scratch, const Decl *definition)
{
    const Reading *reading = stage->callees.reading;
    /* Its nodes can hold only one spelling, and as a callee it needs that for longer. */
    const Inlinee *as_callee = callees_find(&stage->callees, definition);
    Refusal refusal;
    const Spelled *spelled = as_callee && as_callee->spelled
                                 ? as_callee->spelled
                                 : spell_function(reading->speller, scratch, definition,
                                                  arena_hash_table(scratch, NULL, NULL), &refusal);
    return spelled && !spelled->is_from_macro && lower_for_check(scratch, reading->unit, definition)
               ? spelled
               : NULL;
}

static Inlined describe(Arena *arena, const Copier *copier)
{
    GString *condition = arena_string(arena);
    VEC_EACH (const char *const, test, copier->conditions)
        g_string_append_printf(condition, "%s%s", condition->len ? " && " : "", *test);
    Inlined inlined = {copier->sites.count, condition->len ? condition->str : NULL,
                       arena_hash_table(arena, NULL, NULL), copier->caller->mixes_declarations};
    GHashTableIter names;
    void *name;
    for (g_hash_table_iter_init(&names, copier->variables);
         g_hash_table_iter_next(&names, &name, NULL);)
        g_hash_table_add(inlined.variables, name);
    return inlined;
}

static void edit_caller(Stage *stage, Candidate *candidate)
{
    Job *job = stage->job;
    const Decl *definition = candidate->definition;
    const RemarkListener *remarks = job->stats->observer.remarks;
    if (!any_node(&definition->body->node, is_promising_call,
                  &(Search){&stage->callees, definition, remarks != NULL}))
        return;
    job_begin_step(job, &definition->node.origin, "inlining in this function", STEP_SECONDS);
    Arena *scratch = arena_new();
    const Spelled *spelled = spell_caller(stage, scratch, definition);
    if (spelled) {
        Copier copier = copier_new(stage->callees.arena, &stage->callees, spelled, remarks);
        inline_edits_add(&copier, &stage->edits);
        if (copier.sites.count)
            VEC_PUSH(copier.arena, stage->callers,
                     (Caller){candidate, copier.sites, describe(job->arena, &copier)});
    }
    arena_free(scratch);
}

static void accept_caller(Stage *stage, const Caller *caller, const Reading *reading)
{
    Job *job = stage->job;
    const PassObserver *observer = &job->stats->observer;
    Candidate *candidate = caller->candidate;
    const Decl *definition = reading_function(reading, candidate->definition->name);
    job_begin_step(job, &candidate->definition->node.origin, "inlining in this function",
                   STEP_SECONDS);
    if (!inlining_is_accepted(stage->callees.reading->unit, candidate->definition, caller->sites,
                              reading->unit, definition, observer))
        return;
    VEC_EACH (Site *const, site, caller->sites)
        remark(observer->remarks, &(*site)->call->node.origin, REMARK_DONE, "`%s` is inlined",
               (*site)->callee->definition->name);
    candidate->reading = reading;
    candidate->definition = definition;
    candidate->inlined = caller->inlined;
}

void inline_small_functions(Job *job, Candidates candidates)
{
    PassOptions options = options_for_passes(job->options);
    if (!options.inlining || options.level < 2 || options.forbids_growth ||
        options.consumer == FOR_OPTIMIZING)
        return;
    Arena *arena = arena_new();
    Stage stage = {job, .callees = callees_new(arena, candidates.reading)};
    int64_t began = g_get_monotonic_time();
    const bool *is_outbid = find_outbid(&stage, candidates);
    for (int i = 0; i < candidates.count; i++)
        if (!is_outbid[i])
            edit_caller(&stage, &candidates.at[i]);
    stats_time_step(job->stats, "inline", began);
    GString *errors = arena_string(arena);
    const Reading *reading =
        stage.callers.count
            ? read_edited(job, candidates.reading, stage.edits.at, stage.edits.count, errors)
            : NULL;
    began = g_get_monotonic_time();
    if (stage.callers.count && !reading)
        inlining_reject(candidates.reading->unit, stage.callers.at[0].candidate->definition,
                        errors->str, &job->stats->observer);
    for (int i = 0; reading && i < stage.callers.count; i++)
        accept_caller(&stage, &stage.callers.at[i], reading);
    stats_time_step(job->stats, "inline", began);
    arena_free(arena);
}
