/*
 * Checks that a pass only added blocks whose instructions change nothing: their results are dead,
 * and each is sure to run soon after with the same operands, so it brings no new trap or overflow.
 */
#include "rtl/check/anticipation.h"

#include "rtl/check/check.h"
#include "rtl/check/frame.h"

typedef VEC(const Symbol *) Objects;

static bool is_untouched(const Instr *instr, Objects written)
{
    const Symbol *read = instr->op == OP_LOAD ? instr->path->object : NULL;
    VEC_EACH (const Symbol *const, object, written)
        if (!read || !*object || read == *object || read->may_share_memory ||
            (*object)->may_share_memory)
            return false;
    return true;
}

Prospect prospect_from(Arena *arena, const Function *function, int first)
{
    Prospect prospect = {0};
    Objects written = {0};
    for (int b = first, furthest = first;; b++) {
        const Block *block = &function->blocks.at[b];
        for (const Instr *instr = block->instrs.at; instr != block_end(block); instr++) {
            bool is_store = instr->op == OP_STORE && !(instr->flags & INSTR_VOLATILE);
            if (instr_has_effect(instr) && !is_store)
                return prospect;
            bool can_run_first = furthest == b && !is_store &&
                                 (!instr_is(instr, OP_READS) || is_untouched(instr, written));
            VEC_PUSH(arena, prospect, (Upcoming){instr, can_run_first});
            if (is_store)
                VEC_PUSH(arena, written, instr->path->object);
        }
        if (!block->successors.count)
            return prospect;
        VEC_EACH (const int, to, block->successors) {
            if (*to <= b)
                return prospect;
            furthest = MAX(furthest, *to);
        }
    }
}

static bool repeats(const Instr *early, const Instr *later, GHashTable *differing)
{
    if (!instr_same_operation(early, later) || early->origin != later->origin)
        return false;
    for (int i = 0; i < early->arg_count; i++)
        if (early->args[i] != later->args[i] ||
            g_hash_table_contains(differing, GINT_TO_POINTER(early->args[i])))
            return false;
    return true;
}

/* `differing` holds the registers that may not be the same here as at `early`. */
static bool is_anticipated(Arena *arena, const Function *function, const Block *added, int next)
{
    GHashTable *differing = arena_hash_table(arena, NULL, NULL);
    const Instr *early = added->instrs.at;
    Prospect prospect = prospect_from(arena, function, next);
    VEC_EACH (const Upcoming, later, prospect) {
        bool is_match =
            later->can_run_first && early != block_end(added) &&
            repeats(early, later->instr, differing) &&
            value_type(function, early->dest) == value_type(function, later->instr->dest);
        g_hash_table_add(differing, GINT_TO_POINTER(later->instr->dest));
        if (!is_match)
            continue;
        if (early->dest == later->instr->dest)
            g_hash_table_remove(differing, GINT_TO_POINTER(early->dest));
        else
            g_hash_table_add(differing, GINT_TO_POINTER(early->dest));
        early++;
    }
    return early == block_end(added);
}

const char *check_anticipation(Arena *arena, const Function *before, const Function *after,
                               const int *original_of, IntSets *sets, const IntSet *live_in)
{
    const char *fault = check_same_values(arena, before, after);
    if (fault)
        return fault;
    /* Without its added instructions, and then without their blocks, it must be `before` again. */
    Function *emptied = function_copy(arena, after), *bypassed = function_copy(arena, after);
    int *kept = ARENA_ARRAY(arena, int, after->blocks.count),
        *kept_originals = ARENA_ARRAY(arena, int, after->blocks.count), count = 0;
    for (int b = 0; b < after->blocks.count; b++) {
        const Block *block = &after->blocks.at[b];
        if (original_of[b] >= 0) {
            kept_originals[count] = original_of[b];
            kept[count++] = b;
            VEC_EACH (int, to, bypassed->blocks.at[b].successors)
                *to += original_of[*to] < 0;
            continue;
        }
        if (!b || block->label || block_end(block)->op != OP_JUMP ||
            block->successors.at[0] != b + 1 || original_of[b + 1] < 0)
            return "an added block does not just lead into the next";
        if (!is_anticipated(arena, after, block, b + 1))
            return "an added instruction is not sure to run again";
        emptied->blocks.at[b].instrs.at[0] = *block_end(block);
        emptied->blocks.at[b].instrs.count = 1;
    }
    function_reorder_blocks(bypassed, kept, count);
    fault = check_dead_code_removal(arena, after, emptied, sets, live_in);
    return fault ? fault : check_duplication(arena, before, bypassed, kept_originals);
}
