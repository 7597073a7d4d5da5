/*
 * Unrolls the first iteration of innermost loops: `while (c) b` becomes `if (c) { b; while (c) b
 * }`, so that CSE3 finds what is invariant already computed. To learn which loops gain, all are
 * unrolled in a trial, CSE3 runs on that, and only those that lost work are unrolled for good.
 */
#include "rtl/opt/cost.h"
#include "rtl/opt/cse3.h"
#include "rtl/opt/duplicate.h"

/* A loop's blocks after the trial. */
typedef struct {
    int copy;  /* the start of its first iteration */
    Span kept; /* the part of the loop proper that needs unrolling to lose work */
} Trial;

static Trial trial_of(const Cfg *cfg, Span loop, int shift, const PassOptions *options)
{
    /* Rotation alone takes what is invariant out of the condition. */
    int condition_end = rotation_condition_end(cfg, loop, options);
    int first = condition_end == NO_BLOCK ? loop.first : condition_end + 1;
    int moved = shift + loop.last - loop.first + 1;
    return (Trial){loop.first + shift, {first + moved, loop.last + moved}};
}

/* Sums the loop's reuses, which start at *next, of what was not known before the first iteration.
 */
static int work_saved(const Cse3 *cse3, Trial trial, int *next)
{
    const Invariants *invariants = &cse3->invariants;
    int saved = 0;
    for (; *next < cse3->reuses.count && cse3->reuses.at[*next].block <= trial.kept.last; ++*next) {
        const Reuse *reuse = &cse3->reuses.at[*next];
        if (reuse->block >= trial.kept.first && reuse->carried &&
            !intset_intersection(invariants->sets, reuse->carried,
                                 invariants->at_entry[trial.copy]))
            saved += reuse->cost;
    }
    return saved;
}

static void drop_useless(const Cfg *cfg, Copies *copies, const PassOptions *options)
{
    Arena *arena = arena_new();
    Cse3 cse3 = cse3_run(arena, duplicate_spans(arena, cfg->function, *copies).function, options);
    int kept = 0, shift = 0, next = 0;
    for (int i = 0; i < copies->count; i++) {
        Span loop = copies->at[i].span;
        int saved = work_saved(&cse3, trial_of(cfg, loop, shift, options), &next);
        if (cost_unrolling_pays(cfg->function, loop, saved))
            copies->at[kept++] = copies->at[i];
        shift += loop.last - loop.first + 1;
    }
    copies->count = kept;
    arena_free(arena);
}

Duplication unroll_loops(Arena *arena, const Function *function, const PassOptions *options)
{
    Arena *scratch = arena_new();
    const Cfg *cfg = cfg_new(scratch, function, EDGES_ALL);
    Spans loops = innermost_loop_spans(scratch, cfg);
    Copies copies = {0};
    VEC_EACH (const Span, loop, loops)
        if (span_instr_count(function, *loop) <= options->unroll_threshold &&
            span_can_be_copied(cfg, *loop) &&
            (!options->unroll_rollback || cost_unrolling_may_pay(options, function, *loop)))
            VEC_PUSH(scratch, copies, (Copy){*loop, loop->first, NO_BLOCK});
    if (copies.count && options->unroll_rollback)
        drop_useless(cfg, &copies, options);
    Duplication result = duplicate_spans(arena, function, copies);
    arena_free(scratch);
    return result;
}
