/*
 * Merges the two sides of copies, the most frequent first. By Chaitin's rule, two registers
 * interfere if one is written while the other is live, unless it is with a copy of the other.
 * Merging is eager, because a life that turns out too long can be divided again.
 */
#include "targets/allocate/allocator.h"

#include <stdlib.h>

typedef struct {
    int instr;
    float frequency;
} Copy;

static Reg representative(Allocator *allocator, Reg reg)
{
    Reg root = reg;
    while (allocator->lives[root].merged_into)
        root = allocator->lives[root].merged_into;
    if (root != reg)
        allocator->lives[reg].merged_into = root;
    return root;
}

static bool copies_from(Allocator *allocator, int point, Reg source)
{
    const MachineInstr *instr = allocator->instrs[point / 2];
    return instr->opcode == &OPCODE_COPY &&
           representative(allocator, instr->operands[1].reg) == source;
}

static int first_definition_from(const Life *life, int point)
{
    int low = 0, high = life->definitions.count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (life->definitions.at[middle] >= point)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* It runs over the shorter of the two lists, and searches the other. */
static bool is_written_during(Allocator *allocator, Reg written, Reg live)
{
    const Life *writer = &allocator->lives[written];
    const Ranges *ranges = &allocator->lives[live].ranges;
    if (writer->definitions.count <= ranges->count) {
        VEC_EACH (const int, point, writer->definitions)
            if (ranges_cover(ranges, *point) && !copies_from(allocator, *point, live))
                return true;
        return false;
    }
    VEC_EACH (const Range, range, *ranges)
        for (int i = first_definition_from(writer, range->from);
             i < writer->definitions.count && writer->definitions.at[i] < range->to; i++)
            if (!copies_from(allocator, writer->definitions.at[i], live))
                return true;
    return false;
}

static void insert_range(Arena *arena, Ranges *ranges, Range range)
{
    int first = ranges_search(ranges, range.from - 1), end = first;
    for (; end < ranges->count && ranges->at[end].from <= range.to; end++)
        range = (Range){MIN(range.from, ranges->at[end].from), MAX(range.to, ranges->at[end].to)};
    int tail = ranges->count - end;
    VEC_PUSH(arena, *ranges, range);
    memmove(ranges->at + first + 1, ranges->at + end, tail * sizeof range);
    ranges->at[first] = range;
    ranges->count = first + 1 + tail;
}

static void insert_definition(Arena *arena, Life *life, int point)
{
    int index = first_definition_from(life, point), tail = life->definitions.count - index;
    VEC_PUSH(arena, life->definitions, point);
    memmove(life->definitions.at + index + 1, life->definitions.at + index, tail * sizeof point);
    life->definitions.at[index] = point;
}

static void merge(Allocator *allocator, Reg into, Reg from)
{
    Life *large = &allocator->lives[into], *small = &allocator->lives[from];
    if (large->ranges.count + large->definitions.count <
        small->ranges.count + small->definitions.count) {
        merge(allocator, from, into);
        return;
    }
    VEC_EACH (const Range, range, small->ranges)
        insert_range(allocator->arena, &large->ranges, *range);
    VEC_EACH (const int, point, small->definitions)
        insert_definition(allocator->arena, large, *point);
    *small = (Life){.merged_into = into};
    VirtualReg *virtuals = allocator->function->virtuals.at;
    virtuals[into - FIRST_VIRTUAL].size =
        MAX(virtuals[into - FIRST_VIRTUAL].size, virtuals[from - FIRST_VIRTUAL].size);
}

static int compare_copies(const void *left, const void *right)
{
    const Copy *a = left, *b = right;
    if (a->frequency != b->frequency)
        return a->frequency > b->frequency ? -1 : 1;
    return a->instr - b->instr;
}

void coalesce(Allocator *allocator)
{
    Copy *copies = ARENA_ARRAY(allocator->arena, Copy, allocator->instr_count);
    int count = 0;
    for (int i = 0; i < allocator->instr_count; i++) {
        const MachineInstr *instr = allocator->instrs[i];
        if (instr->opcode == &OPCODE_COPY && reg_is_virtual(instr->operands[0].reg) &&
            reg_is_virtual(instr->operands[1].reg))
            copies[count++] = (Copy){i, instr_frequency(allocator, i)};
    }
    qsort(copies, count, sizeof *copies, compare_copies);
    for (const Copy *copy = copies; copy < copies + count; copy++) {
        const Operand *operands = allocator->instrs[copy->instr]->operands;
        Reg to = representative(allocator, operands[0].reg);
        Reg from = representative(allocator, operands[1].reg);
        if (to != from && !is_written_during(allocator, to, from) &&
            !is_written_during(allocator, from, to))
            merge(allocator, to, from);
    }
    for (int i = 0; i < allocator->instr_count; i++) {
        Mention mentions[MAX_MENTIONS];
        for (int k = machine_mentions(allocator->instrs[i], mentions) - 1; k >= 0; k--)
            *mentions[k].reg = representative(allocator, *mentions[k].reg);
    }
}
