/* Stamps each definition with its time, so that "unchanged since" is a comparison. */
#include "targets/sources.h"

Sources sources_new(Arena *arena, const Function *function)
{
    int count = function->values.count;
    return (Sources){.function = function,
                     .value_count = count,
                     .definition = ARENA_ARRAY(arena, const Instr *, count),
                     .defined_at = ARENA_ARRAY(arena, int, count)};
}

void sources_enter_block(Sources *sources)
{
    sources->block_start = ++sources->now;
}

void sources_pass(Sources *sources, const Instr *instr)
{
    sources->now++;
    if (instr_has_effect(instr))
        sources->last_write = sources->now;
    if (instr->dest) {
        sources->definition[instr->dest] = instr;
        sources->defined_at[instr->dest] = sources->now;
    }
}

const Instr *sources_find(const Sources *sources, Value value)
{
    if (value >= sources->value_count || sources->defined_at[value] < sources->block_start)
        return NULL;
    const Instr *source = sources->definition[value];
    int time = sources->defined_at[value];
    if (instr_has_effect(source) || (instr_is(source, OP_READS) && sources->last_write > time))
        return NULL;
    for (int i = 0; i < source->arg_count; i++)
        if (sources->defined_at[source->args[i]] >= time)
            return NULL;
    return source;
}
