/*
 * The calls that were inlined as text are expanded in closed RTL too, by the backends' pass. The
 * checker of the printer then compares that with the new text, as libclang has read it. So a name
 * that was captured, a macro that changed or a conversion that was lost is seen, in this build.
 */
#include "src/inline/check.h"

#include "rtl/opt/closed/draft.h"

static const char STEP[] = "inline";

typedef struct {
    Arena *arena;
    Sites sites;
    const PassObserver *observer;
    bool has_failed;
} Expander;

static const Function *with_calls_expanded(Expander *outer, const Function *function, Sites sites);

static const Function *body_for(void *context, const Instr *call, G_GNUC_UNUSED bool is_in_loop)
{
    Expander *expander = context;
    VEC_EACH (Site *const, site, expander->sites)
        if (call->origin == &(*site)->call->node.origin)
            return with_calls_expanded(expander, (*site)->callee->closed, (*site)->inner);
    return NULL;
}

static const Function *with_calls_expanded(Expander *outer, const Function *function, Sites sites)
{
    Expander expander = {outer->arena, sites, outer->observer, false};
    Draft draft = {.function = function_copy(outer->arena, function)};
    if (inline_chosen_calls(&draft, body_for, &expander))
        outer->has_failed |=
            expander.has_failed ||
            !step_is_accepted(outer->arena,
                              &(CheckedStep){STEP, CHECK_INLINING, function, draft.function,
                                             .witness = draft.witness},
                              outer->observer);
    return draft.function;
}

bool inlining_is_accepted(Unit *original_unit, const Decl *original, Sites sites, Unit *edited_unit,
                          const Decl *edited, const PassObserver *observer)
{
    Arena *arena = arena_new();
    Expander expander = {arena, sites, observer, false};
    const Function *before =
        with_calls_expanded(&expander, lower_for_check(arena, original_unit, original), sites);
    const Function *after = edited ? lower_for_check(arena, edited_unit, edited) : NULL;
    if (!after)
        observer->checked(observer->context, STEP, before, "its new text cannot be lowered");
    bool is_accepted =
        after && !expander.has_failed &&
        step_is_accepted(arena,
                         &(CheckedStep){STEP, CHECK_CLOSED_EQUIVALENCE, before, .after = after},
                         observer);
    arena_free(arena);
    return is_accepted;
}

void inlining_reject(Unit *unit, const Decl *original, const char *errors,
                     const PassObserver *observer)
{
    Arena *arena = arena_new();
    Function *place = function_new(arena, unit->module, original->symbol);
    place->origin = &original->node.origin;
    observer->checked(
        observer->context, STEP, place,
        arena_printf(arena, "the file no longer parses: %.*s", (int)strcspn(errors, "\n"), errors));
    arena_free(arena);
}
