/*
 * Checks code duplication by its reverse mapping. If the entry maps to the entry, each block has
 * the instructions of its original, and each edge maps to the original's edge, then the two
 * functions run the same instructions in the same order.
 */
#include "rtl/check/check.h"
#include "rtl/check/frame.h"

static const char *check_copy(const Block *original, const Block *copy, const int *original_of)
{
    if (!has_same_instrs(original, copy) || copy->label != original->label ||
        copy->unique != original->unique || copy->successors.count != original->successors.count)
        return "it differs from its original";
    for (int i = 0; i < copy->successors.count; i++)
        if (original_of[copy->successors.at[i]] != original->successors.at[i])
            return "a successor is not a copy of the original's successor";
    return NULL;
}

const char *check_duplication(Arena *arena, const Function *before, const Function *after,
                              const int *original_of)
{
    const char *fault = check_same_values(arena, before, after);
    if (fault)
        return fault;
    if (original_of[0] != 0)
        return "the entry is not a copy of the entry";

    int *copies = ARENA_ARRAY(arena, int, before->blocks.count);
    for (int b = 0; b < after->blocks.count; b++) {
        int original = original_of[b];
        if (original < 0 || original >= before->blocks.count)
            return arena_printf(arena, "block %d: it has no original", b);
        copies[original]++;
        fault = check_copy(&before->blocks.at[original], &after->blocks.at[b], original_of);
        if (fault)
            return arena_printf(arena, "block %d: %s", b, fault);
    }
    for (int b = 0; b < before->blocks.count; b++) {
        const Block *block = &before->blocks.at[b];
        if (!copies[b] || (copies[b] > 1 && (block->unique || block->label)))
            return arena_printf(arena, "block %d of the input has %d copies", b, copies[b]);
    }
    return NULL;
}
