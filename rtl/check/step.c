/* The table of checkers. A witness may come from a file, so its parts may be missing or wild. */
#include "rtl/check/step.h"

#include "rtl/check/equivalence.h"
#include "rtl/check/inlining.h"
#include "rtl/check/nest.h"
#include "rtl/check/simulation.h"
#include "rtl/check/unswitching.h"

#include <string.h>

static const char INCOMPLETE[] = "a part of the witness is missing or out of range";

static bool has_sets(const IntSets *sets, const IntSet *of_block, const Function *after, int limit)
{
    for (int b = 0; of_block && b < after->blocks.count; b++)
        if (intset_next(sets, of_block[b], limit) >= 0)
            return false;
    return of_block != NULL;
}

static const char *duplication(Arena *arena, const Function *before, const Function *after,
                               const Witness *w)
{
    return w->original_of ? check_duplication(arena, before, after, w->original_of) : INCOMPLETE;
}

static const char *anticipation(Arena *arena, const Function *before, const Function *after,
                                const Witness *w)
{
    if (!w->original_of || !has_sets(w->sets, w->live_in, after, after->values.count))
        return INCOMPLETE;
    return check_anticipation(arena, before, after, w->original_of, w->sets, w->live_in);
}

static const char *cse3(Arena *arena, const Function *before, const Function *after,
                        const Witness *w)
{
    const Invariants *known = &w->equations;
    if (!known->reached || !has_sets(known->sets, known->at_entry, after, known->catalog.count))
        return INCOMPLETE;
    return check_cse3(arena, before, after, known);
}

static const char *promotion(Arena *arena, const Function *before, const Function *after,
                             G_GNUC_UNUSED const Witness *w)
{
    return check_promotion(arena, before, after);
}

static const char *self_moves(Arena *arena, const Function *before, const Function *after,
                              G_GNUC_UNUSED const Witness *w)
{
    return check_self_move_removal(arena, before, after);
}

static const char *dead_code(Arena *arena, const Function *before, const Function *after,
                             const Witness *w)
{
    if (!has_sets(w->sets, w->live_in, after, after->values.count))
        return INCOMPLETE;
    return check_dead_code_removal(arena, before, after, w->sets, w->live_in);
}

const CheckerInfo CHECKERS[CHECKER_COUNT] = {
    [CHECK_DUPLICATION] = {"duplication", .check = duplication},
    [CHECK_ANTICIPATION] = {"anticipation", .check = anticipation},
    [CHECK_UNSWITCHING] = {"unswitching", .check = check_unswitching},
    [CHECK_CSE3] = {"cse3", .check = cse3},
    [CHECK_PROMOTION] = {"promotion", .check = promotion},
    [CHECK_SELF_MOVES] = {"self_moves", .check = self_moves},
    [CHECK_DEAD_CODE] = {"dead_code", .check = dead_code},
    [CHECK_SIMULATION] = {"simulation", .check = check_simulation},
    [CHECK_EQUIVALENCE] = {"equivalence", .check = check_equivalence},
    [CHECK_CLOSED_EQUIVALENCE] = {"closed_equivalence", .check = check_closed_equivalence},
    [CHECK_NEST] = {"nest", .check_text = check_nest_text},
    [CHECK_EXACT] = {"exact_simulation", .check = check_exact_simulation},
    [CHECK_PORTABLE] = {"portable_simulation", .check = check_portable_simulation},
    [CHECK_INLINING] = {"inlining", .check = check_inlining},
};

const char *step_check(Arena *arena, const CheckedStep *step)
{
    const CheckerInfo *checker = &CHECKERS[step->checker];
    return checker->check ? checker->check(arena, step->before, step->after, &step->witness)
                          : checker->check_text(arena, step->text, step->solver);
}
