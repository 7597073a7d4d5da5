/*
 * Checks that a pass only added blocks whose instructions change nothing and bring no new trap or
 * overflow. Their results are dead. The first are sure to run soon after with the same operands,
 * and the rest are harmless.
 */
#include "rtl/check/anticipation.h"

#include "rtl/check/check.h"
#include "rtl/check/frame.h"
#include "rtl/widths.h"

/* What has happened since the start of a prospect. */
typedef struct {
    const Aliasing *aliasing;
    VEC(Access) written;
    GHashTable *set;
} Past;

static bool is_unmoved(const Past *past, const Access *access)
{
    for (int i = 0; i <= access->path->index_count; i++)
        if (g_hash_table_contains(past->set, GINT_TO_POINTER(access->args[i])))
            return false;
    return true;
}

static bool is_untouched(const Past *past, const Instr *instr)
{
    if (instr->op != OP_LOAD)
        return !instr_is(instr, OP_READS) || !past->written.count;
    const Aliasing *aliasing = past->aliasing;
    Access read = access_of(aliasing->function, instr);
    VEC_EACH (const Access, written, past->written)
        if (!accesses_differ_in_type(aliasing, written, &read) &&
            !(is_unmoved(past, written) ? accesses_are_disjoint(aliasing, written, &read)
                                        : accesses_differ_in_object(aliasing, written, &read)))
            return false;
    return true;
}

Prospect prospect_from(Arena *arena, const Aliasing *aliasing, int first)
{
    const Function *function = aliasing->function;
    Prospect prospect = {0};
    g_autoptr(GHashTable) set = g_hash_table_new(NULL, NULL);
    Past past = {aliasing, .set = set};
    for (int b = first, furthest = first;; b++) {
        const Block *block = &function->blocks.at[b];
        for (const Instr *instr = block->instrs.at; instr != block_end(block); instr++) {
            bool is_store = instr->op == OP_STORE && !(instr->flags & INSTR_VOLATILE);
            if (instr_has_effect(instr) && !is_store)
                return prospect;
            bool is_sure = furthest == b;
            VEC_PUSH(
                arena, prospect,
                (Upcoming){instr, is_sure, is_sure && !is_store && is_untouched(&past, instr)});
            if (is_store)
                VEC_PUSH(arena, past.written, access_of(function, instr));
            else
                g_hash_table_add(set, GINT_TO_POINTER(instr->dest));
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

static bool is_always_defined(const Function *function, const Instr *instr)
{
    const Type *to = type_essence(value_type(function, instr->dest));
    const Type *from = type_essence(value_type(function, instr->args[0]));
    bool is_float = type_is_floating(from) && !from->aliased;
    int bits = type_width(from).least;
    bool wraps = bits && from->kind >= TYPE_INT &&
                 (!from->is_signed || function->module->signed_overflow_wraps);
    int64_t count;
    switch (instr->op) {
    case OP_CONVERT:
        return is_float ? type_is_floating(to) && !to->aliased && to->kind >= from->kind
                        : bits && bits <= 64 && type_is_arithmetic(to);
    case OP_NEG:
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
        return is_float || wraps;
    case OP_SHL:
    case OP_SHR:
        return value_as_integer(function, instr->args[1], &count) && count >= 0 && count < bits &&
               (instr->op == OP_SHR || !from->is_signed);
    default:
        return instr->op == OP_COMPLEMENT || instr->op == OP_AND || instr->op == OP_OR ||
               instr->op == OP_XOR;
    }
}

static bool is_parameter(const Function *function, Value value)
{
    VEC_EACH (const Value, param, function->params)
        if (*param == value)
            return true;
    return false;
}

bool instr_is_harmless(const Function *function, const Instr *instr, const IntSets *sets,
                       IntSet at_entry)
{
    if (!instr->dest || !instr->arg_count || !is_always_defined(function, instr))
        return false;
    for (const Value *arg = instr->args; arg != instr->args + instr->arg_count; arg++) {
        const ValueInfo *info = value_info(function, *arg);
        /* A spelled constant may divide by zero. */
        if (info->pinned || (info->kind == VALUE_SPELLED && !type_is_floating(info->type)) ||
            (intset_contains(sets, at_entry, *arg) && !is_parameter(function, *arg)))
            return false;
    }
    return true;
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

/* The first of the added instructions that is not sure to run again from block `next` on. */
static const Instr *first_unsure(Arena *arena, const Aliasing *aliasing, const Block *added,
                                 int next)
{
    const Function *function = aliasing->function;
    const Instr *early = added->instrs.at;
    if (early == block_end(added))
        return early;
    /* The registers that may not be the same here as at `early`. */
    g_autoptr(GHashTable) differing = g_hash_table_new(NULL, NULL);
    Prospect prospect = prospect_from(arena, aliasing, next);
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
    return early;
}

const char *check_anticipation(Arena *arena, const Function *before, const Function *after,
                               const int *original_of, IntSets *sets, const IntSet *live_in)
{
    const char *fault = check_same_values(arena, before, after);
    fault = fault ? fault : check_dead_code_removal(arena, after, after, sets, live_in);
    if (fault)
        return fault;
    Aliasing aliasing = aliasing_new(arena, after, true, true);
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
        for (const Instr *instr = first_unsure(arena, &aliasing, block, b + 1);
             instr != block_end(block); instr++)
            if (!instr_is_harmless(after, instr, sets, live_in[0]))
                return "an added instruction is neither sure to run again nor harmless";
        emptied->blocks.at[b].instrs.at[0] = *block_end(block);
        emptied->blocks.at[b].instrs.count = 1;
    }
    function_reorder_blocks(bypassed, kept, count);
    fault = check_dead_code_removal(arena, after, emptied, sets, live_in);
    return fault ? fault : check_duplication(arena, before, bypassed, kept_originals);
}
