/*
 * What becomes of a part that got no register. The first of these that applies:
 *   1. each inner loop that uses it gets a part of its own, which then competes on its own merit;
 *   2. it takes the gaps that one register has, between calls say, and the rest tries again;
 *   3. each run of uses within a block gets a part;
 *   4. it stays in its slot, and instructions take the slot or a temporary.
 */
#include "targets/allocate/allocator.h"

Segments part_segments(const Allocator *allocator, Arena *arena, const Part *part)
{
    Segments segments = {0};
    int use = 0;
    VEC_EACH (const Range, range, part->ranges)
        for (int from = range->from; from < range->to; from = VEC_LAST(segments).range.to) {
            int block = allocator->block_of[from / 2];
            Segment segment = {
                block, {from, MIN(range->to, block_start(allocator, block + 1))}, use, use};
            while (use < part->uses.count && 2 * part->uses.at[use]->instr < segment.range.to)
                segment.end_use = ++use;
            VEC_PUSH(arena, segments, segment);
        }
    return segments;
}

/* `taken` must be a subset of `whole`. */
static Ranges ranges_without(Arena *arena, const Ranges *whole, const Ranges *taken)
{
    Ranges rest = {0};
    int next = 0;
    VEC_EACH (const Range, range, *whole) {
        int from = range->from;
        for (; next < taken->count && taken->at[next].from < range->to; next++) {
            ranges_append(arena, &rest, (Range){from, taken->at[next].from});
            from = taken->at[next].to;
        }
        ranges_append(arena, &rest, (Range){from, range->to});
    }
    return rest;
}

static void add_ready(Allocator *allocator, const Part *parent, Ranges ranges, Stage stage)
{
    if (ranges.count)
        VEC_PUSH(allocator->arena, allocator->ready,
                 part_new(allocator, parent->virtual, ranges, stage));
}

static int depth_of(const MachineFunction *function, int loop)
{
    return loop == NO_LOOP ? 0 : function->loops.at[loop].depth;
}

static int common_loop(const MachineFunction *function, int a, int b)
{
    while (a != b)
        if (depth_of(function, a) > depth_of(function, b))
            a = function->loops.at[a].parent;
        else
            b = function->loops.at[b].parent;
    return a;
}

/* The loop just inside `outer` that holds the block, or NO_LOOP. */
static int child_loop(const MachineFunction *function, int outer, int block)
{
    int loop = function->blocks.at[block].loop;
    if (loop == outer)
        return NO_LOOP;
    while (function->loops.at[loop].parent != outer)
        loop = function->loops.at[loop].parent;
    return loop;
}

static bool split_by_loops(Allocator *allocator, const Part *part, Arena *scratch)
{
    const MachineFunction *function = allocator->function;
    Segments segments = part_segments(allocator, scratch, part);
    int outer = function->blocks.at[segments.at[0].block].loop;
    VEC_EACH (const Segment, segment, segments)
        outer = common_loop(function, outer, function->blocks.at[segment->block].loop);

    GHashTable *by_loop = arena_hash_table(scratch, NULL, NULL);
    VEC(Ranges *) inner = {0};
    VEC_EACH (const Segment, segment, segments) {
        int loop = child_loop(function, outer, segment->block);
        if (loop == NO_LOOP || segment->first_use == segment->end_use ||
            g_hash_table_contains(by_loop, GINT_TO_POINTER(loop)))
            continue;
        VEC_PUSH(scratch, inner, ARENA_NEW(scratch, Ranges));
        g_hash_table_insert(by_loop, GINT_TO_POINTER(loop), VEC_LAST(inner));
    }
    if (!inner.count)
        return false;
    Ranges rest = {0};
    VEC_EACH (const Segment, segment, segments) {
        int loop = child_loop(function, outer, segment->block);
        Ranges *ranges = g_hash_table_lookup(by_loop, GINT_TO_POINTER(loop));
        ranges_append(allocator->arena, ranges ? ranges : &rest, segment->range);
    }
    add_ready(allocator, part, rest, STAGE_WHOLE);
    VEC_EACH (Ranges *, ranges, inner)
        add_ready(allocator, part, **ranges, STAGE_WHOLE);
    return true;
}

bool split_at_prologue(Allocator *allocator, Part *part, const bool *has_frame, Part *halves[2])
{
    Ranges sides[2] = {0};
    Segments segments = part_segments(allocator, allocator->arena, part);
    VEC_EACH (const Segment, segment, segments)
        ranges_append(allocator->arena, &sides[has_frame[segment->block]], segment->range);
    part->is_replaced = sides[0].count && sides[1].count;
    for (int i = 0; i < 2 && part->is_replaced; i++)
        halves[i] = part_new(allocator, part->virtual, sides[i], STAGE_WHOLE);
    return part->is_replaced;
}

static bool split_by_region(Allocator *allocator, const Part *part)
{
    Region region = best_region(allocator, part, part->cost * 0.95F);
    if (region.reg == NO_REG)
        return false;
    Stage next = part->stage + 1;
    part_assign(allocator, part_new(allocator, part->virtual, region.ranges, next), region.reg);
    Ranges rest = ranges_without(allocator->arena, &part->ranges, &region.ranges);
    Part *leftover = part_new(allocator, part->virtual, rest, next);
    if (leftover->uses.count)
        VEC_PUSH(allocator->arena, allocator->deferred, leftover);
    return true;
}

static bool is_call_between(const Allocator *allocator, int first, int last)
{
    for (int i = first; i < last; i++)
        if (machine_is(allocator->instrs[i], OPCODE_CALL))
            return true;
    return false;
}

static bool split_by_blocks(Allocator *allocator, const Part *part, Arena *scratch)
{
    enum { LONGEST_GAP = 32 };
    Segments segments = part_segments(allocator, scratch, part);
    Ranges taken = {0};
    VEC_EACH (const Segment, segment, segments)
        for (int first = segment->first_use, last; first < segment->end_use; first = last + 1) {
            Use *const *uses = part->uses.at;
            for (last = first; last + 1 < segment->end_use; last++)
                if (uses[last + 1]->instr - uses[last]->instr > LONGEST_GAP ||
                    is_call_between(allocator, uses[last]->instr, uses[last + 1]->instr + 1))
                    break;
            if (last == first)
                continue;
            Range run = {MAX(2 * uses[first]->instr, segment->range.from),
                         MIN(2 * uses[last]->instr + 2, segment->range.to)};
            Ranges own = {0};
            ranges_append(allocator->arena, &own, run);
            ranges_append(scratch, &taken, run);
            add_ready(allocator, part, own, STAGE_LOCAL);
        }
    if (taken.count) {
        Ranges rest = ranges_without(allocator->arena, &part->ranges, &taken);
        spill_part(allocator, part_new(allocator, part->virtual, rest, STAGE_LOCAL));
    }
    return taken.count > 0;
}

void split_part(Allocator *allocator, Part *part)
{
    Arena *scratch = arena_new();
    part->is_replaced = part->uses.count &&
                        ((part->stage == STAGE_WHOLE && split_by_loops(allocator, part, scratch)) ||
                         (part->stage < STAGE_LAST_LEFTOVER && split_by_region(allocator, part)) ||
                         (part->stage < STAGE_LOCAL && split_by_blocks(allocator, part, scratch)));
    arena_free(scratch);
    if (!part->is_replaced)
        spill_part(allocator, part);
}

static bool can_fold(const Allocator *allocator, Reg virtual, const Use *use)
{
    const MachineInstr *instr = allocator->instrs[use->instr];
    if (allocator->has_memory[use->instr])
        return false;
    if (instr->opcode == &OPCODE_COPY)
        return true;
    int operand = 0, count = 0;
    for (int i = 0; i < instr->operand_count; i++)
        if (instr->operands[i].reg == virtual) {
            operand = i;
            count++;
        }
    int size = allocator->function->virtuals.at[virtual - FIRST_VIRTUAL].size;
    return count == 1 && !allocator->lives[virtual].constant &&
           (instr->opcode->slot_operands >> operand & 1) &&
           (use->is_written ? instr->size == size : instr->size <= size);
}

void spill_part(Allocator *allocator, Part *part)
{
    VEC_EACH (Use *, item, part->uses) {
        Use *use = *item;
        if (use->is_written && allocator->lives[part->virtual].constant)
            continue;
        if (can_fold(allocator, part->virtual, use)) {
            use->is_folded = allocator->has_memory[use->instr] = true;
            continue;
        }
        bool is_early = use->is_read || machine_is(allocator->instrs[use->instr], OPCODE_EARLY);
        Ranges ranges = {0};
        ranges_append(allocator->arena, &ranges,
                      (Range){2 * use->instr + !is_early, 2 * use->instr + 1 + use->is_written});
        add_ready(allocator, part, ranges, STAGE_TEMPORARY);
        use->temporary = VEC_LAST(allocator->ready);
    }
}
