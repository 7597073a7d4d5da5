/* Compares the values and the graphs of two functions. */
#include "rtl/check/frame.h"

#include "rtl/check/check.h"
#include "rtl/verify.h"

bool same_value(const ValueInfo *a, const ValueInfo *b)
{
    return a->kind == b->kind && a->pinned == b->pinned && a->is_restrict == b->is_restrict &&
           a->type == b->type && !g_strcmp0(a->text, b->text) && a->bits.low == b->bits.low &&
           a->bits.high == b->bits.high && a->symbol == b->symbol && a->offset == b->offset;
}

static bool same_numbers(const int *a, int a_count, const int *b, int b_count)
{
    for (int i = 0; i < a_count && a_count == b_count; i++)
        if (a[i] != b[i])
            return false;
    return a_count == b_count;
}

bool has_same_instrs(const Block *before, const Block *after)
{
    bool is_same = before->instrs.count == after->instrs.count;
    for (int i = 0; is_same && i < before->instrs.count; i++)
        is_same = instr_is_unchanged(&before->instrs.at[i], &after->instrs.at[i]);
    return is_same;
}

bool function_may_return_twice(const Function *function)
{
    VEC_EACH (const ValueInfo, info, function->values)
        if (info->symbol && info->symbol->returns_twice)
            return true;
    return false;
}

const char *check_values_kept(Arena *arena, const Function *before, const Function *after)
{
    if (before->module != after->module || before->symbol != after->symbol ||
        before->is_legal != after->is_legal || (before->wraps && !after->wraps) ||
        !same_numbers(before->params.at, before->params.count, after->params.at,
                      after->params.count))
        return "the function's heading changed";
    if (function_may_return_twice(before))
        return "the function may return twice from a call";
    if (after->values.count < before->values.count)
        return "values are missing";
    for (Value value = 1; value < before->values.count; value++)
        if (!same_value(value_info(before, value), value_info(after, value)))
            return arena_printf(arena, "value %d changed", value);
    return rtl_verify(arena, after);
}

const char *check_same_values(Arena *arena, const Function *before, const Function *after)
{
    if (after->values.count != before->values.count)
        return "the number of values changed";
    return check_values_kept(arena, before, after);
}

const char *check_same_graph(Arena *arena, const Function *before, const Function *after)
{
    if (before->blocks.count != after->blocks.count)
        return "the number of blocks changed";
    for (int b = 0; b < before->blocks.count; b++) {
        const Block *old = &before->blocks.at[b], *new = &after->blocks.at[b];
        if (old->label != new->label || old->unique != new->unique ||
            !same_numbers(old->successors.at, old->successors.count, new->successors.at,
                          new->successors.count))
            return arena_printf(arena, "block %d: its label or its successors changed", b);
    }
    return check_same_values(arena, before, after);
}
