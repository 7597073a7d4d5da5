/* A walk keeps its changes as marks in an array, so most temporaries never enter a set. */
#include "rtl/live_walk.h"

typedef enum { AS_AT_START, MADE_LIVE, MADE_DEAD } Mark;

struct LiveWalk {
    Arena *arena;
    const Function *function;
    IntSets *sets;
    IntSet start;
    uint8_t *marks;
    VEC(Value) marked;
};

LiveWalk *live_walk_new(Arena *arena, const Function *function, IntSets *sets)
{
    LiveWalk *walk = ARENA_NEW(arena, LiveWalk);
    *walk = (LiveWalk){.arena = arena,
                       .function = function,
                       .sets = sets,
                       .marks = ARENA_ARRAY(arena, uint8_t, function->values.count)};
    return walk;
}

void live_walk_start(LiveWalk *walk, IntSet live_out)
{
    VEC_EACH (const Value, value, walk->marked)
        walk->marks[*value] = AS_AT_START;
    walk->marked.count = 0;
    walk->start = live_out;
}

static void mark(LiveWalk *walk, Value value, Mark change)
{
    if (!value_is_register(walk->function, value))
        return;
    if (walk->marks[value] == AS_AT_START)
        VEC_PUSH(walk->arena, walk->marked, value);
    walk->marks[value] = change;
}

void live_walk_step(LiveWalk *walk, const Instr *instr)
{
    mark(walk, instr->dest, MADE_DEAD);
    for (int i = 0; i < instr->arg_count; i++)
        mark(walk, instr->args[i], MADE_LIVE);
}

bool live_walk_has(const LiveWalk *walk, Value value)
{
    if (walk->marks[value] == AS_AT_START)
        return intset_contains(walk->sets, walk->start, value);
    return walk->marks[value] == MADE_LIVE;
}

bool live_walk_needs(const LiveWalk *walk, const Instr *instr)
{
    return instr_has_effect(instr) || live_walk_has(walk, instr->dest);
}

IntSet live_walk_set(const LiveWalk *walk)
{
    IntSet set = walk->start;
    VEC_EACH (const Value, value, walk->marked)
        set = walk->marks[*value] == MADE_LIVE ? intset_add(walk->sets, set, *value)
                                               : intset_remove(walk->sets, set, *value);
    return set;
}
