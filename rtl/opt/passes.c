/*
 * The pipeline. Each pass proposes a function and a witness, and its checker accepts or rejects
 * them. A pass works in an arena of its own, which is freed once its result has been superseded.
 */
#include "rtl/opt/passes.h"

#include "rtl/opt/anticipate.h"
#include "rtl/opt/chain.h"
#include "rtl/opt/cleanup.h"
#include "rtl/opt/cost.h"
#include "rtl/opt/cse3.h"
#include "rtl/opt/duplicate.h"
#include "rtl/opt/promotion.h"
#include "rtl/opt/unswitch.h"
#include "rtl/opt/walk.h"

#include <string.h>

bool step_is_accepted(Arena *arena, const CheckedStep *step, const PassObserver *observer)
{
    const char *rejection = step_check(arena, step);
    if (observer && observer->checked)
        observer->checked(observer->context, step->pass, step->before, rejection);
    if (observer && observer->accepted && !rejection)
        observer->accepted(observer->context, step);
    return !rejection;
}

typedef struct {
    const Function *function; /* NULL if the pass found nothing to do */
    Witness witness;
    PassGains gains;
} Proposal;

static Proposal unswitch(Arena *arena, const Function *before, const PassOptions *options)
{
    Duplication after = unswitch_loops(arena, before, options);
    return (Proposal){
        after.function, {.original_of = after.original_of}, {.loops_unswitched = after.count}};
}

static Proposal unroll(Arena *arena, const Function *before, const PassOptions *options)
{
    Duplication after = unroll_loops(arena, before, options);
    return (Proposal){
        after.function, {.original_of = after.original_of}, {.loops_unrolled = after.count}};
}

static Proposal rotate(Arena *arena, const Function *before, const PassOptions *options)
{
    Duplication after = rotate_loops(arena, before, options);
    return (Proposal){
        after.function, {.original_of = after.original_of}, {.loops_rotated = after.count}};
}

static Proposal with_added_blocks(Arena *arena, Duplication after)
{
    if (!after.function)
        return (Proposal){0};
    const Liveness *live = liveness_new(arena, after.function, LIVE_IF_READ);
    return (Proposal){after.function,
                      .witness = {after.original_of, .sets = live->sets, .live_in = live->live_in}};
}

static Proposal anticipate(Arena *arena, const Function *before, const PassOptions *options)
{
    if (!cost_anticipation_pays(options))
        return (Proposal){0};
    return with_added_blocks(arena, anticipate_invariants(arena, before, options));
}

static Proposal enclose(Arena *arena, const Function *before, const PassOptions *options)
{
    return with_added_blocks(arena, enclose_promoting_loops(arena, before, options));
}

static Proposal promote(Arena *arena, const Function *before, const PassOptions *options)
{
    Proposal proposal = {0};
    proposal.function = promote_places(arena, before, options, &proposal.gains.promoted);
    return proposal;
}

static Proposal walk(Arena *arena, const Function *before, const PassOptions *options)
{
    Walks after = cost_walks_may_pay(options) ? walk_arrays(arena, before, options) : (Walks){0};
    return (Proposal){after.function, after.witness, {.pointers = after.pointers}};
}

static Proposal chain(Arena *arena, const Function *before, const PassOptions *options)
{
    Proposal proposal = {0};
    if (cost_longest_chain(options, false))
        proposal.function = chain_updates(arena, before, options, &proposal.gains.chained);
    return proposal;
}

static Proposal cse3(Arena *arena, const Function *before, const PassOptions *options)
{
    Cse3 after = cse3_run(arena, before, options);
    Proposal proposal = {
        after.function, {.equations = after.invariants}, {.reused = after.reuses.count}};
    VEC_EACH (const Reuse, reuse, after.reuses)
        proposal.gains.hoisted += reuse->carried != INTSET_EMPTY;
    return proposal;
}

static Proposal self_moves(Arena *arena, const Function *before, G_GNUC_UNUSED const PassOptions *o)
{
    return (Proposal){.function = remove_self_moves(arena, before)};
}

static Proposal dce(Arena *arena, const Function *before, G_GNUC_UNUSED const PassOptions *o)
{
    const Liveness *live = liveness_new(arena, before, LIVE_IF_NEEDED);
    return (Proposal){remove_dead_code(arena, before, live),
                      .witness = {.sets = live->sets, .live_in = live->live_in}};
}

enum {
    ALWAYS = 0,
    ON_LOOPS = 1, /* only if there is a loop, and the code is not legal yet */
    TO_FINISH = 2 /* only if a pass that runs on loops has changed something */
};

typedef struct {
    const char *name;
    size_t is_on; /* the offset of its switch in PassOptions */
    Proposal (*run)(Arena *arena, const Function *before, const PassOptions *options);
    CheckerId checker;
    unsigned when;
} Pass;

static const Pass PIPELINE[] = {
    {"unswitch", offsetof(PassOptions, unswitch), unswitch, CHECK_UNSWITCHING, ON_LOOPS},
    {"unroll", offsetof(PassOptions, unroll), unroll, CHECK_DUPLICATION, ALWAYS},
    {"rotate", offsetof(PassOptions, rotate), rotate, CHECK_DUPLICATION, ALWAYS},
    {"anticipate", offsetof(PassOptions, anticipate), anticipate, CHECK_ANTICIPATION, ALWAYS},
    {"cse3", offsetof(PassOptions, cse3), cse3, CHECK_CSE3, ALWAYS},
    {"self-moves", offsetof(PassOptions, self_moves), self_moves, CHECK_SELF_MOVES, ALWAYS},
    {"dce", offsetof(PassOptions, dce), dce, CHECK_DEAD_CODE, ALWAYS},
    /* Again, for the tests of what has been loaded before the loop. */
    {"unswitch", offsetof(PassOptions, unswitch), unswitch, CHECK_UNSWITCHING, ON_LOOPS},
    {"enclose", offsetof(PassOptions, scalar_promotion), enclose, CHECK_ANTICIPATION, ON_LOOPS},
    {"scalar-promotion", offsetof(PassOptions, scalar_promotion), promote, CHECK_PROMOTION,
     ON_LOOPS},
    {"walk", offsetof(PassOptions, walk), walk, CHECK_PORTABLE, ON_LOOPS},
    {"self-moves", offsetof(PassOptions, self_moves), self_moves, CHECK_SELF_MOVES, TO_FINISH},
    {"dce", offsetof(PassOptions, dce), dce, CHECK_DEAD_CODE, TO_FINISH},
    {"chain", offsetof(PassOptions, chain), chain, CHECK_PORTABLE, ON_LOOPS},
};

bool pass_exists(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PIPELINE); i++)
        if (!strcmp(PIPELINE[i].name, name))
            return true;
    return false;
}

bool function_jumps_back(const Function *function)
{
    for (int b = 0; b < function->blocks.count; b++)
        VEC_EACH (const int, to, function->blocks.at[b].successors)
            if (*to <= b)
                return true;
    return false;
}

typedef struct {
    const Function *function;
    Arena *arena; /* that holds it; NULL while it is the caller's */
    PassGains *gains;
    unsigned due; /* which passes run */
} Progress;

static void accept(Progress *progress, const Proposal *proposal, Arena *arena)
{
    arena_free(progress->arena);
    progress->arena = arena;
    progress->function = proposal->function;
    progress->gains->loops_unrolled += proposal->gains.loops_unrolled;
    progress->gains->loops_unswitched += proposal->gains.loops_unswitched;
    progress->gains->loops_rotated += proposal->gains.loops_rotated;
    progress->gains->reused += proposal->gains.reused;
    progress->gains->promoted += proposal->gains.promoted;
    progress->gains->pointers += proposal->gains.pointers;
    progress->gains->chained += proposal->gains.chained;
    progress->gains->hoisted += proposal->gains.hoisted;
}

static void run_pass(Progress *progress, const Pass *pass, const PassOptions *options,
                     const PassObserver *observer)
{
    int64_t start = g_get_monotonic_time();
    Arena *arena = arena_new();
    Proposal proposal = pass->run(arena, progress->function, options);
    CheckedStep step = {pass->name, pass->checker, progress->function, proposal.function,
                        .witness = proposal.witness};
    if (proposal.function && step_is_accepted(arena, &step, observer)) {
        accept(progress, &proposal, arena);
        progress->due |= pass->when & ON_LOOPS ? TO_FINISH : 0;
    } else {
        arena_free(arena);
    }
    if (observer->after_pass)
        observer->after_pass(observer->context, pass->name, progress->function,
                             g_get_monotonic_time() - start);
}

const Function *passes_run(const Function *function, const PassOptions *options,
                           const PassObserver *observer, PassGains *gains)
{
    static const PassObserver nobody;
    PassGains ignored = {0};
    Progress progress = {function, NULL, gains ? gains : &ignored,
                         !function->is_legal && function_jumps_back(function) ? ON_LOOPS : 0};
    if (function_may_return_twice(function))
        return function;
    for (size_t i = 0; i < G_N_ELEMENTS(PIPELINE); i++)
        if (*(const bool *)((const char *)options + PIPELINE[i].is_on) &&
            !(PIPELINE[i].when & ~progress.due))
            run_pass(&progress, &PIPELINE[i], options, observer ? observer : &nobody);
    if (progress.arena)
        function = function_copy(function->arena, progress.function);
    arena_free(progress.arena);
    return function;
}
