/* Gathers the edits of all the functions of a reading, and parses the file once with them. */
#include "src/nests/nests.h"

#include "src/nests/edits.h"

static bool is_enabled(const Job *job)
{
    PassOptions options = options_for_passes(job->options);
    return options.level > 1 && !options.forbids_growth;
}

/* Text of ours that does not parse is a fault like any that a checker finds. */
static const Reading *read_with(Job *job, const Reading *reading, Edits edits, const Decl *first)
{
    GString *errors = arena_string(job->arena);
    const Reading *edited = read_edited(job, reading, edits.at, edits.count, errors);
    const PassObserver *observer = &job->stats->observer;
    if (!edited)
        observer->checked(observer->context, "nests",
                          &(Function){.symbol = first->symbol, .origin = &first->node.origin},
                          g_strchomp(errors->str));
    return edited;
}

static void rewrite_in_reading(Job *job, Candidates candidates, const Reading *reading)
{
    Edits edits = {0};
    const Decl *first = NULL;
    PassGains *gains = ARENA_ARRAY(job->arena, PassGains, candidates.count);
    for (int i = 0; i < candidates.count; i++) {
        if (candidates.at[i].reading != reading)
            continue;
        edit_nests(job, reading, candidates.at[i].definition, &edits, &gains[i]);
        if (!first && edits.count)
            first = candidates.at[i].definition;
    }
    const Reading *edited = first ? read_with(job, reading, edits, first) : NULL;
    for (int i = 0; edited && i < candidates.count; i++) {
        Candidate *candidate = &candidates.at[i];
        if (!gains[i].nests_rewritten)
            continue;
        candidate->reading = edited;
        candidate->definition = reading_function(edited, candidate->original->name);
        candidate->gains.nests_rewritten = gains[i].nests_rewritten;
        candidate->gains.nests_reordered = gains[i].nests_reordered;
    }
}

void nests_rewrite_candidates(Job *job, Candidates candidates)
{
    if (!is_enabled(job))
        return;
    VEC(const Reading *) readings = {0};
    GHashTable *seen = arena_hash_table(job->arena, NULL, NULL);
    VEC_EACH (const Candidate, candidate, candidates)
        if (g_hash_table_add(seen, (void *)candidate->reading))
            VEC_PUSH(job->arena, readings, candidate->reading);
    VEC_EACH (const Reading *, reading, readings)
        rewrite_in_reading(job, candidates, *reading);
}

const Reading *nests_rewrite_unit(Job *job, const Reading *reading)
{
    if (!is_enabled(job))
        return reading;
    Edits edits = {0};
    const Decl *first = NULL;
    VEC_EACH (Decl *const, function, reading->unit->functions) {
        if ((*function)->node.range.file == reading->unit->main_file)
            edit_nests(job, reading, *function, &edits, &(PassGains){0});
        if (!first && edits.count)
            first = *function;
    }
    const Reading *edited = first ? read_with(job, reading, edits, first) : NULL;
    return edited ? edited : reading;
}
