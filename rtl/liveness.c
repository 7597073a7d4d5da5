/*
 * Liveness as a backward fixed point over hash-consed sets, which neighbouring blocks mostly
 * share. Within a block, changes are marks in an array: most temporaries never enter a set.
 */
#include "rtl/liveness.h"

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

static IntSet walk_block(LiveWalk *walk, const Block *block, IntSet live_out, bool all_reads_count)
{
    live_walk_start(walk, live_out);
    for (int i = block->instrs.count - 1; i >= 0; i--)
        if (all_reads_count || live_walk_needs(walk, &block->instrs.at[i]))
            live_walk_step(walk, &block->instrs.at[i]);
    return live_walk_set(walk);
}

Liveness *liveness_new(Arena *arena, const Function *function, LivenessKind kind)
{
    int count = function->blocks.count;
    IntSets *sets = intsets_new(arena);
    Liveness *liveness = ARENA_NEW(arena, Liveness);
    *liveness =
        (Liveness){sets, ARENA_ARRAY(arena, IntSet, count), ARENA_ARRAY(arena, IntSet, count)};

    Arena *scratch = arena_new();
    const Cfg *cfg = cfg_new(scratch, function, EDGES_ALL);
    LiveWalk *walk = live_walk_new(scratch, function, sets);
    bool *settled = ARENA_ARRAY(scratch, bool, count);
    for (bool again = true; again;) {
        again = false;
        for (int b = count - 1; b >= 0; b--) {
            if (settled[b])
                continue;
            settled[b] = true;
            IntSet in = walk_block(walk, &function->blocks.at[b], liveness->live_out[b],
                                   kind == LIVE_IF_READ || !cfg_reaches(cfg, b));
            if (in == liveness->live_in[b])
                continue;
            liveness->live_in[b] = in;
            VEC_EACH (const int, from, cfg->predecessors[b]) {
                IntSet out = intset_union(sets, liveness->live_out[*from], in);
                if (out != liveness->live_out[*from]) {
                    liveness->live_out[*from] = out;
                    settled[*from] = false;
                    again |= *from >= b;
                }
            }
        }
    }
    arena_free(scratch);
    return liveness;
}
