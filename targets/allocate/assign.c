/*
 * Hands out registers. Long lives go first, then those within a block, in order. A part takes a
 * free register, by preference the one that saves the most copies, or else evicts lighter parts.
 * One that can do neither is deferred until the rest have settled, and is then divided.
 */
#include "targets/allocate/allocator.h"
#include "targets/steps.h"

#include <math.h>
#include <stdlib.h>

enum { LENGTH_OFFSET = 40, MOST_EVICTED = 16 };

static int first_use_from(const Life *life, int instr)
{
    int low = 0, high = life->uses.count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (life->uses.at[middle].instr >= instr)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

Part *part_new(Allocator *allocator, Reg virtual, Ranges ranges, Stage stage)
{
    Life *life = &allocator->lives[virtual];
    Part *part = ARENA_NEW(allocator->arena, Part);
    *part = (Part){.virtual = virtual, .reg = NO_REG, .stage = stage, .ranges = ranges};
    VEC_EACH (const Range, range, ranges) {
        part->length += range->to - range->from;
        for (int i = first_use_from(life, range->from / 2);
             i < life->uses.count && 2 * life->uses.at[i].instr < range->to; i++) {
            Use *use = &life->uses.at[i];
            float accesses = life->constant ? 0.6F * use->is_read : use->is_read + use->is_written;
            part->cost += accesses * instr_frequency(allocator, use->instr);
            VEC_PUSH(allocator->arena, part->uses, use);
        }
    }
    if (stage == STAGE_TEMPORARY) {
        part->weight = INFINITY;
    } else {
        part->weight = part->cost / (float)(part->length + LENGTH_OFFSET);
        VEC_PUSH(allocator->arena, life->parts, part);
    }
    return part;
}

void part_assign(Allocator *allocator, Part *part, Reg reg)
{
    part->reg = reg;
    allocator->free_of_charge |= REG_BIT(reg);
    if (part->stage != STAGE_TEMPORARY)
        allocator->lives[part->virtual].last_reg = reg;
    VEC_EACH (const Range, range, part->ranges)
        timeline_mark(allocator, reg, *range, part, true);
}

static void evict(Allocator *allocator, Part *part)
{
    VEC_EACH (const Range, range, part->ranges)
        timeline_mark(allocator, part->reg, *range, NULL, false);
    part->reg = NO_REG;
    VEC_PUSH(allocator->arena, allocator->ready, part);
}

float opening_cost(const Allocator *allocator, Reg reg)
{
    return allocator->free_of_charge & REG_BIT(reg) ? 0 : 1.5F;
}

static bool is_free(const Allocator *allocator, const Part *part, Reg reg)
{
    VEC_EACH (const Range, range, part->ranges)
        if (timeline_next_busy(&allocator->timelines[reg], *range) < range->to)
            return false;
    return true;
}

/* The physical register that holds `reg` at the point, as things stand, or NO_REG. */
static Reg holder(const Allocator *allocator, Reg reg, int point)
{
    if (!reg_is_virtual(reg))
        return reg;
    Reg last = allocator->lives[reg].last_reg;
    const Part *owner = last == NO_REG ? NULL : allocator->timelines[last].owner[point];
    return owner && owner->virtual == reg ? owner->reg : NO_REG;
}

/* For each physical register, the copies that it would save. */
static void weigh_hints(const Allocator *allocator, const Part *part, float savings[FIRST_VIRTUAL])
{
    Reg sibling = allocator->lives[part->virtual].last_reg;
    if (sibling != NO_REG)
        savings[sibling] += part->cost / 64;
    VEC_EACH (Use *const, item, part->uses) {
        const Use *use = *item;
        const MachineInstr *instr = allocator->instrs[use->instr];
        if (instr->opcode != &OPCODE_COPY)
            continue;
        Reg other = instr->operands[use->is_written].reg;
        Reg reg = holder(allocator, other, 2 * use->instr + !use->is_written);
        if (reg != NO_REG)
            savings[reg] += instr_frequency(allocator, use->instr);
    }
}

static Reg best_free_register(const Allocator *allocator, const Part *part, RegClass class)
{
    float savings[FIRST_VIRTUAL] = {0}, best_gain = -INFINITY;
    weigh_hints(allocator, part, savings);
    Reg best = NO_REG;
    VEC_EACH (const Reg, reg, allocator->order[class]) {
        float gain = savings[*reg] - opening_cost(allocator, *reg);
        if (gain > best_gain && is_free(allocator, part, *reg)) {
            best = *reg;
            best_gain = gain;
        }
    }
    return best;
}

/* Lists the parts in the way and returns the weight of the heaviest, or gives up at `limit`. */
static float find_obstacles(Allocator *allocator, const Part *part, Reg reg, float limit,
                            Part *obstacles[MOST_EVICTED + 1])
{
    const Timeline *timeline = &allocator->timelines[reg];
    float heaviest = 0;
    int count = 0;
    allocator->visit++;
    VEC_EACH (const Range, whole, part->ranges)
        for (Range rest = *whole; (rest.from = timeline_next_busy(timeline, rest)) < rest.to;) {
            Part *owner = timeline->owner ? timeline->owner[rest.from] : NULL;
            if (!owner || owner->weight >= limit || count == MOST_EVICTED)
                return INFINITY;
            if (owner->visit != allocator->visit)
                obstacles[count++] = owner;
            owner->visit = allocator->visit;
            heaviest = MAX(heaviest, owner->weight);
            rest.from = owner->ranges.at[ranges_search(&owner->ranges, rest.from)].to;
        }
    obstacles[count] = NULL;
    return heaviest;
}

static bool take_by_eviction(Allocator *allocator, Part *part, RegClass class)
{
    Part *obstacles[MOST_EVICTED + 1];
    float limit = part->weight;
    Reg best = NO_REG;
    VEC_EACH (const Reg, reg, allocator->order[class]) {
        float heaviest = find_obstacles(allocator, part, *reg, limit, obstacles);
        if (heaviest < limit) {
            best = *reg;
            limit = heaviest;
        }
    }
    if (best == NO_REG)
        return false;
    find_obstacles(allocator, part, best, part->weight, obstacles);
    for (Part **obstacle = obstacles; *obstacle; obstacle++)
        evict(allocator, *obstacle);
    part_assign(allocator, part, best);
    return true;
}

static bool try_to_assign(Allocator *allocator, Part *part)
{
    RegClass class = machine_reg_class(allocator->function, part->virtual);
    Reg reg = best_free_register(allocator, part, class);
    if (reg == NO_REG)
        return part->stage != STAGE_LEFTOVER && part->stage != STAGE_LAST_LEFTOVER &&
               take_by_eviction(allocator, part, class);
    /* Saving a register on every call of the function can cost more than a seldom spill. */
    float opening = opening_cost(allocator, reg);
    if (opening > 0 && part->stage != STAGE_TEMPORARY && part->cost < opening)
        return false;
    part_assign(allocator, part, reg);
    return true;
}

static bool serve_ready(Allocator *allocator)
{
    while (allocator->ready.count) {
        Part *part = allocator->ready.at[--allocator->ready.count];
        if (try_to_assign(allocator, part))
            continue;
        if (part->stage == STAGE_TEMPORARY)
            return false;
        VEC_PUSH(allocator->arena, allocator->deferred, part);
    }
    return true;
}

static int by_position(const Part *a, const Part *b)
{
    int difference = a->ranges.at[0].from - b->ranges.at[0].from;
    return difference ? difference : a->virtual - b->virtual;
}

static int by_length(const void *left, const void *right)
{
    const Part *a = *(Part *const *)left, *b = *(Part *const *)right;
    return a->length != b->length ? b->length - a->length : by_position(a, b);
}

static int by_start(const void *left, const void *right)
{
    return by_position(*(Part *const *)left, *(Part *const *)right);
}

static int by_cost(const void *left, const void *right)
{
    const Part *a = *(Part *const *)left, *b = *(Part *const *)right;
    return a->cost != b->cost ? (a->cost < b->cost) - (a->cost > b->cost) : by_position(a, b);
}

/* Sorts the parts, and takes each in turn with all that it sets off. */
static bool serve(Allocator *allocator, Parts parts, int (*order)(const void *, const void *),
                  void (*fall_back)(Allocator *, Part *))
{
    if (parts.count)
        qsort(parts.at, parts.count, sizeof *parts.at, order);
    VEC_EACH (Part *, part, parts) {
        if (!fall_back)
            VEC_PUSH(allocator->arena, allocator->ready, *part);
        else if (fall_back == spill_part || !try_to_assign(allocator, *part))
            fall_back(allocator, *part);
        if (!serve_ready(allocator))
            return false;
    }
    return true;
}

static bool needs_saved_register(const Allocator *allocator, const Part *part)
{
    Reg reg =
        best_free_register(allocator, part, machine_reg_class(allocator->function, part->virtual));
    return reg == NO_REG || opening_cost(allocator, reg) > 0;
}

bool assign_registers(Allocator *allocator, bool plainly)
{
    const bool *has_frame = plainly ? NULL : machine_blocks_with_frame(allocator->function);
    Parts global = {0}, local = {0};
    for (Reg reg = FIRST_VIRTUAL; reg < machine_reg_limit(allocator->function); reg++)
        allocator->lives[reg].last_reg = NO_REG;
    for (Reg reg = FIRST_VIRTUAL; reg < machine_reg_limit(allocator->function); reg++) {
        Life *life = &allocator->lives[reg];

        if (!life->uses.count)
            continue;
        Part *part = part_new(allocator, reg, life->ranges, STAGE_WHOLE);
        bool is_local = allocator->block_of[life->ranges.at[0].from / 2] ==
                        allocator->block_of[(VEC_LAST(life->ranges).to - 1) / 2];
        Parts *list = is_local ? &local : &global;
        /* What lives across a call must not draw the prologue into the blocks that can do without.
         */
        Part *halves[2] = {part, NULL};
        if (has_frame && !is_local && needs_saved_register(allocator, part) &&
            split_at_prologue(allocator, part, has_frame, halves))
            VEC_PUSH(allocator->arena, global, halves[1]);
        VEC_PUSH(allocator->arena, *list, halves[0]);
    }
    bool fits = serve(allocator, global, by_length, plainly ? spill_part : NULL) &&
                serve(allocator, local, by_start, plainly ? spill_part : NULL);
    while (fits && allocator->deferred.count) {
        Parts batch = allocator->deferred;
        allocator->deferred = (Parts){0};
        fits = serve(allocator, batch, by_cost, split_part);
    }
    return fits;
}
