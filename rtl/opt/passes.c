/*
 * The pipeline. Each pass proposes a function and a witness, and its checker accepts or rejects
 * them. A pass works in an arena of its own, which is freed once its result has been superseded.
 */
#include "rtl/opt/passes.h"

#include "rtl/opt/anticipate.h"
#include "rtl/opt/cleanup.h"
#include "rtl/opt/cost.h"
#include "rtl/opt/cse3.h"
#include "rtl/opt/duplicate.h"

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

static Proposal anticipate(Arena *arena, const Function *before, const PassOptions *options)
{
    Duplication after =
        cost_anticipation_pays(options) ? anticipate_invariants(arena, before) : (Duplication){0};
    if (!after.function)
        return (Proposal){0};
    const Liveness *live = liveness_new(arena, after.function, LIVE_IF_READ);
    return (Proposal){after.function,
                      .witness = {after.original_of, .sets = live->sets, .live_in = live->live_in}};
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

typedef struct {
    const char *name;
    size_t is_on; /* the offset of its switch in PassOptions */
    Proposal (*run)(Arena *arena, const Function *before, const PassOptions *options);
    CheckerId checker;
} Pass;

static const Pass PIPELINE[] = {
    {"unroll", offsetof(PassOptions, unroll), unroll, CHECK_DUPLICATION},
    {"rotate", offsetof(PassOptions, rotate), rotate, CHECK_DUPLICATION},
    {"anticipate", offsetof(PassOptions, anticipate), anticipate, CHECK_ANTICIPATION},
    {"cse3", offsetof(PassOptions, cse3), cse3, CHECK_CSE3},
    {"self-moves", offsetof(PassOptions, self_moves), self_moves, CHECK_SELF_MOVES},
    {"dce", offsetof(PassOptions, dce), dce, CHECK_DEAD_CODE},
};

bool pass_exists(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PIPELINE); i++)
        if (!strcmp(PIPELINE[i].name, name))
            return true;
    return false;
}

bool function_may_return_twice(const Function *function)
{
    VEC_EACH (const ValueInfo, info, function->values)
        if (info->symbol && info->symbol->returns_twice)
            return true;
    return false;
}

typedef struct {
    const Function *function;
    Arena *arena; /* that holds it; NULL while it is the caller's */
    PassGains *gains;
} Progress;

static void accept(Progress *progress, const Proposal *proposal, Arena *arena)
{
    arena_free(progress->arena);
    progress->arena = arena;
    progress->function = proposal->function;
    progress->gains->loops_unrolled += proposal->gains.loops_unrolled;
    progress->gains->loops_rotated += proposal->gains.loops_rotated;
    progress->gains->reused += proposal->gains.reused;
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
    if (proposal.function && step_is_accepted(arena, &step, observer))
        accept(progress, &proposal, arena);
    else
        arena_free(arena);
    if (observer->after_pass)
        observer->after_pass(observer->context, pass->name, progress->function,
                             g_get_monotonic_time() - start);
}

const Function *passes_run(const Function *function, const PassOptions *options,
                           const PassObserver *observer, PassGains *gains)
{
    static const PassObserver nobody;
    PassGains ignored = {0};
    Progress progress = {function, NULL, gains ? gains : &ignored};
    if (function_may_return_twice(function))
        return function;
    for (size_t i = 0; i < G_N_ELEMENTS(PIPELINE); i++)
        if (*(const bool *)((const char *)options + PIPELINE[i].is_on))
            run_pass(&progress, &PIPELINE[i], options, observer ? observer : &nobody);
    if (progress.arena)
        function = function_copy(function->arena, progress.function);
    arena_free(progress.arena);
    return function;
}
