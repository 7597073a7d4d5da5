/*
 * All new definitions are parsed at once, in the places of the old ones. If that text has an error,
 * each half of them is tried alone, until the definition at fault is found.
 */
#include "src/reread.h"

#include "rtl/check/equivalence.h"
#include "src/spell/guide.h"

#include <string.h>

enum { MOST_GUESSES = 200, GUESSING_BUDGET = 100000 /* instructions */ };

static const char STEP[] = "print";

/* Unless the job keeps its code, an origin must outlive its node. Neighbours share a copy. */
static const Origin *kept_origin(const Job *job, const Origin *origin, const Origin **last)
{
    if (!origin || (!job->code && origin->node && origin == &origin->node->origin))
        return origin;
    if (!*last || (*last)->node != origin->node)
        *last = arena_copy(job->arena, origin, sizeof *origin);
    return *last;
}

void reread_prepare(const Job *job, Candidate *candidate, const Function *printed_from)
{
    Arena *arena = job->arena;
    const Origin *last = NULL;
    Function *copy = function_copy(arena, printed_from);
    VEC_EACH (ValueInfo, info, copy->values) {
        info->text = info->text ? intern(info->text) : NULL;
        info->origin = kept_origin(job, info->origin, &last);
    }
    VEC_EACH (Block, block, copy->blocks)
        VEC_EACH (Instr, instr, block->instrs) {
            instr->text = instr->text ? intern(instr->text) : NULL;
            instr->origin = kept_origin(job, instr->origin, &last);
        }
    candidate->printed_from = copy;
    candidate->guide = guide_new(arena, printed_from);
    candidate->unordered = find_unordered(arena, copy);
}

static bool awaits_check(const Candidate *candidate)
{
    return candidate->printed_from && candidate->rewrite.status == STATUS_OPTIMIZED;
}

/* `fault` is NULL if the check has passed. */
static void conclude(Job *job, Candidate *candidate, const char *fault)
{
    const PassObserver *observer = &job->stats->observer;
    observer->checked(observer->context, STEP, candidate->printed_from, fault);
    if (fault)
        candidate->rewrite =
            (Rewrite){.status = STATUS_SKIPPED,
                      .reason = "the checker rejected the C that was printed for it"};
}

static const Function *lower_printed(Job *job, Arena *arena, const Reading *printed,
                                     const Candidate *candidate, Refusal *refusal)
{
    int64_t began = g_get_monotonic_time();
    const Decl *definition = reading_function(printed, candidate->original->name);
    *refusal = (Refusal){"it is no longer defined", NULL};
    Spelled *spelled =
        definition ? spell_printed(printed->speller, arena, definition, candidate->guide, refusal)
                   : NULL;
    const Function *lowered =
        spelled ? lower_function(arena, printed->unit, definition, spelled, refusal) : NULL;
    const PassObserver *observer = &job->stats->observer;
    observer->after_pass(observer->context, "reread", lowered, g_get_monotonic_time() - began);
    return lowered;
}

static void toggle_unordered(Unordered unordered)
{
    VEC_EACH (Instr *const, instr, unordered)
        (*instr)->flags ^= INSTR_UNORDERED;
}

/* Reads the function with the guide's present guesses into step->after. Returns what is wrong. */
static const char *try_reading(Job *job, Arena *arena, const Reading *printed,
                               const Candidate *candidate, CheckedStep *step)
{
    Refusal refusal;
    step->after = lower_printed(job, arena, printed, candidate, &refusal);
    if (!step->after)
        return refusal.reason;
    int64_t began = g_get_monotonic_time();
    /* The flags come off again: a certificate has the RTL just as the last pass left it. */
    Unordered unordered = find_unordered(arena, step->after);
    toggle_unordered(candidate->unordered);
    toggle_unordered(unordered);
    const char *fault = step_check(arena, step);
    toggle_unordered(candidate->unordered);
    toggle_unordered(unordered);
    stats_time_step(job->stats, "check printed", began);
    return fault;
}

static void check_candidate(Job *job, const Reading *printed, Candidate *candidate)
{
    job_begin_step(job, &candidate->original->node.origin, "checking this function", STEP_SECONDS);
    Arena *arena = arena_new();
    CheckedStep step = {STEP, CHECK_EQUIVALENCE, .before = candidate->printed_from};
    const char *fault = try_reading(job, arena, printed, candidate, &step);
    int tries = MIN(MOST_GUESSES, GUESSING_BUDGET / function_instr_count(step.before));
    while (fault && step.after && tries-- > 0 && guide_take_alternative(candidate->guide))
        if (!try_reading(job, arena, printed, candidate, &step))
            fault = NULL;
    conclude(job, candidate, fault);
    const PassObserver *observer = &job->stats->observer;
    if (!fault && observer->accepted)
        observer->accepted(observer->context, &step);
    arena_free(arena);
}

/* The candidates that one replacement holds. */
typedef struct {
    Candidate *at;
    int count;
} Group;

static void check_groups(Job *job, const Reading *base, const Edit *edits, const Group *groups,
                         int count)
{
    GString *errors = arena_string(job->arena);
    const Reading *printed = read_edited(job, base, edits, count, errors);
    if (!printed && count > 1) {
        check_groups(job, base, edits, groups, count / 2);
        check_groups(job, base, edits + count / 2, groups + count / 2, count - count / 2);
        return;
    }
    const char *error = strstr(errors->str, "error: ");
    error = error ? error + strlen("error: ") : errors->str;
    error = arena_printf(job->arena, "it does not parse: %.*s", (int)strcspn(error, "\n"), error);
    for (const Group *group = groups; group != groups + count; group++)
        VEC_EACH (Candidate, candidate, *group) {
            if (awaits_check(candidate) && printed)
                check_candidate(job, printed, candidate);
            else if (awaits_check(candidate))
                conclude(job, candidate, error);
        }
}

/* What follows the new text keeps its line numbers. */
static Edit edit_for(Job *job, const Reading *base, const Replacement *replacement)
{
    int line =
        outline_presumed_line(base->outliner, base->unit->main_file, replacement->original.end);
    return (Edit){.span = replacement->original,
                  .text = arena_printf(job->arena, "%s\n#line %d\n", replacement->text, line)};
}

bool reread_candidates(Job *job, Candidates candidates)
{
    const Replacement *replacements = candidates_replacements(job, candidates);
    int first = 0;
    VEC(Edit) edits = {0};
    VEC(Group) groups = {0};
    for (int i = 0; i < candidates.count; i++) {
        first = replacements[i].text ? i : first;
        if (!awaits_check(&candidates.at[i]))
            continue;
        if (!groups.count || VEC_LAST(groups).at != &candidates.at[first]) {
            VEC_PUSH(job->arena, edits, edit_for(job, candidates.reading, &replacements[first]));
            VEC_PUSH(job->arena, groups, (Group){&candidates.at[first], 0});
        }
        VEC_LAST(groups).count = i + 1 - first;
    }
    int rejected = job->stats->checks_rejected;
    if (edits.count)
        check_groups(job, candidates.reading, edits.at, groups.at, edits.count);
    return job->stats->checks_rejected == rejected;
}
