/* Sets of points: as sorted ranges for lives, and as bits for physical registers. */
#include "targets/allocate/allocator.h"

void ranges_append(Arena *arena, Ranges *ranges, Range range)
{
    if (range.from >= range.to)
        return;
    if (ranges->count && VEC_LAST(*ranges).to >= range.from)
        VEC_LAST(*ranges).to = MAX(VEC_LAST(*ranges).to, range.to);
    else
        VEC_PUSH(arena, *ranges, range);
}

int ranges_search(const Ranges *ranges, int point)
{
    int low = 0, high = ranges->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (ranges->at[middle].to > point)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool ranges_cover(const Ranges *ranges, int point)
{
    int index = ranges_search(ranges, point);
    return index < ranges->count && ranges->at[index].from <= point;
}

void timeline_mark(Allocator *allocator, Reg reg, Range range, Part *owner, bool is_busy)
{
    Timeline *timeline = &allocator->timelines[reg];
    if (owner && !timeline->owner)
        timeline->owner = ARENA_ARRAY(allocator->arena, Part *, 2 * allocator->instr_count);
    for (int point = range.from; point < range.to;) {
        int count = MIN(range.to - point, 64 - point % 64);
        uint64_t bits = UINT64_MAX >> (64 - count) << point % 64;
        uint64_t *word = &timeline->busy[point / 64];
        *word = is_busy ? *word | bits : *word & ~bits;
        point += count;
    }
    for (int point = range.from; owner && point < range.to; point++)
        timeline->owner[point] = owner;
}

int timeline_next_busy(const Timeline *timeline, Range range)
{
    for (int point = range.from; point < range.to; point += 64 - point % 64) {
        uint64_t bits = timeline->busy[point / 64] >> point % 64;
        if (bits)
            return MIN(point + __builtin_ctzll(bits), range.to);
    }
    return range.to;
}
