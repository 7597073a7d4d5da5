/*
 * Takes the functions of a file through rewriting and splicing. Those that one macro invocation
 * makes share a replacement: its expansion, with their new bodies.
 */
#include "src/candidates.h"

#include "rtl/text.h"
#include "src/explain/dot.h"
#include "src/line_uses.h"
#include "src/reread.h"

#include <string.h>

enum { HIGHEST_C89_LINE = 32767 };

Candidates candidates_list(Job *job, const Reading *reading)
{
    const Unit *unit = reading->unit;
    Candidates candidates = {reading, ARENA_ARRAY(job->arena, Candidate, unit->functions.count), 0};
    VEC_EACH (Decl *const, function, unit->functions)
        if ((*function)->node.range.file == unit->main_file)
            candidates.at[candidates.count++] =
                (Candidate){.original = *function, .reading = reading, .definition = *function};
    return candidates;
}

static const char *kept(Arena *arena, const char *text)
{
    return text ? arena_strdup(arena, text) : NULL;
}

static void rewrite_one(Job *job, const RewriteOptions *options, const Reading *unedited,
                        Candidate *candidate, GString *rtl)
{
    job_begin_step(job, &candidate->original->node.origin, "optimizing this function",
                   STEP_SECONDS);
    Arena *scratch = arena_new();
    Rewrite rewrite = rewrite_function(scratch, candidate->reading, candidate->definition,
                                       candidate->gains, &candidate->inlined, options);
    if (rewrite.status == STATUS_SKIPPED && candidate->definition != candidate->original) {
        *candidate = (Candidate){candidate->original, unedited, .definition = candidate->original};
        rewrite = rewrite_function(scratch, unedited, candidate->original, candidate->gains,
                                   &candidate->inlined, options);
    }
    if (rtl && rewrite.rtl && job->options->draws)
        dot_write(rtl, rewrite.rtl, job->options);
    else if (rtl && rewrite.rtl)
        rtl_print_function(rtl, rewrite.rtl);
    if (!rtl && rewrite.status == STATUS_OPTIMIZED && options->passes.check_printer)
        reread_prepare(job, candidate, rewrite.rtl);
    rewrite.rtl = NULL;
    rewrite.reason = kept(job->arena, rewrite.reason);
    rewrite.text = kept(job->arena, rewrite.text);
    rewrite.body.text = kept(job->arena, rewrite.body.text);
    rewrite.condition = kept(job->arena, rewrite.condition);
    candidate->rewrite = rewrite;
    arena_free(scratch);
}

void candidates_rewrite(Job *job, Candidates candidates, GString *rtl)
{
    RewriteOptions options = {.passes = options_for_passes(job->options),
                              .observer = &job->stats->observer,
                              .rewrite_all = job->options->rewrite_all,
                              .keep_lines = job->options->keeps_lines};
    VEC_EACH (Candidate, candidate, candidates)
        rewrite_one(job, &options, candidates.reading, candidate, rtl);
}

static void replace_together(Job *job, const Candidate *group, int count, Replacement *replacements)
{
    SourceRange range = group->original->node.range;
    VEC(NewBody) bodies = {0};
    for (int i = 0; i < count; i++) {
        const Rewrite *rewrite = &group[i].rewrite;
        bool is_empty = i > 0 && !rewrite->text;
        replacements[i] = (Replacement){{is_empty ? range.end : range.begin, range.end},
                                        rewrite->text,
                                        rewrite->condition,
                                        .sets_line = rewrite->sets_line};
        replacements->sets_line |= rewrite->sets_line;
        if (rewrite->body.text)
            VEC_PUSH(job->arena, bodies, rewrite->body);
    }
    if (bodies.count)
        replacements->text =
            spell_expansion(group->reading->speller, job->arena, group->definition->node.range,
                            bodies.at, bodies.count);
}

static bool same_range(const Candidate *a, const Candidate *b)
{
    return !memcmp(&a->original->node.range, &b->original->node.range, sizeof(SourceRange));
}

Replacement *candidates_replacements(Job *job, Candidates candidates)
{
    Replacement *replacements = ARENA_ARRAY(job->arena, Replacement, candidates.count);
    for (int first = 0, end = 0; first < candidates.count; first = end) {
        while (end < candidates.count && same_range(&candidates.at[first], &candidates.at[end]))
            end++;
        replace_together(job, candidates.at + first, end - first, replacements + first);
    }
    return replacements;
}

static bool is_c89(Words flags)
{
    return words_contain(flags, "-ansi") || words_contain(flags, "-std=c89") ||
           words_contain(flags, "-std=c90") || words_contain(flags, "-std=gnu89");
}

Text candidates_splice(Job *job, Candidates candidates)
{
    job_begin_step(job, NULL, "putting this file together", STEP_SECONDS);
    int64_t began = g_get_monotonic_time();
    const Reading *reading = candidates.reading;
    Arena *scratch = arena_new();
    SpliceOptions options = {.may_use_line = line_uses_include,
                             .context = line_uses_new(scratch, reading->unit, reading->macros),
                             .keeps_all_lines = job->options->keeps_lines,
                             .highest_line =
                                 is_c89(job->options->parser_flags) ? HIGHEST_C89_LINE : G_MAXINT};
    Replacement *replacements = candidates_replacements(job, candidates);
    Text text = splice(scratch, job->source->text, replacements, candidates.count, &options);
    text.at = arena_strndup(job->arena, text.at, text.length);
    arena_free(scratch);
    const char *obstacle = NULL;
    for (int i = 0; i < candidates.count; i++) {
        Rewrite *rewrite = &candidates.at[i].rewrite;
        if (replacements[i].original.begin < replacements[i].original.end)
            obstacle = replacements[i].obstacle;
        if (obstacle && rewrite->status == STATUS_OPTIMIZED)
            *rewrite = (Rewrite){.status = STATUS_SKIPPED, .reason = obstacle};
    }
    stats_time_step(job->stats, "splice", began);
    return text;
}

void candidates_account(Job *job, Candidates candidates)
{
    VEC_EACH (const Candidate, candidate, candidates) {
        const Rewrite *rewrite = &candidate->rewrite;
        job_add_outcome(job, candidate->original, rewrite->status,
                        rewrite->reason ? rewrite->reason : "", rewrite->gains);
    }
}
