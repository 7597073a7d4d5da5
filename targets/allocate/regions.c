/*
 * Finds where a part should use the gaps of a register, so that its loads and stores fall in cold
 * blocks. All edges that leave one block, or enter one, form a bundle, on which the value is either
 * in the register or not. A use pulls the bundles next to it towards the register, a conflict
 * pushes them away, and a block with neither ties its two bundles together, each with the block's
 * frequency. The bundles then follow the stronger side until none changes, as in LLVM.
 */
#include "targets/allocate/allocator.h"

enum { MOST_SWEEPS = 8, MOST_WORK = 40000 };

typedef struct Bundle {
    float pull;
    int side; /* 1 in the register, -1 out of it, 0 undecided */
} Bundle;

typedef struct {
    Bundle *entry, *exit; /* NULL where the segment does not reach that end of its block */
    float frequency;
    bool is_tie;
} Link;

typedef struct {
    Allocator *allocator;
    const Part *part;
    const Timeline *timeline;
    Segments segments;
    Link *links;
} Search;

/* Edges are split, so a bundle belongs to the one block that has several of them, if any has. */
static Bundle *entry_bundle(const Allocator *allocator, int block)
{
    const MachineBlock *info = &allocator->function->blocks.at[block];
    return &allocator->bundles[info->predecessors.count == 1 ? 2 * info->predecessors.at[0] + 1
                                                             : 2 * block];
}

static Bundle *exit_bundle(const Allocator *allocator, int block)
{
    const MachineBlock *info = &allocator->function->blocks.at[block];
    return info->successors.count ? entry_bundle(allocator, info->successors.at[0]) : NULL;
}

/* The stretch from the start of `range` up to the first instruction with a conflict. */
static Range free_stretch(const Search *search, Range range)
{
    int busy = timeline_next_busy(search->timeline, range);
    return (Range){range.from, busy == range.to ? busy : MAX(range.from, busy & ~1)};
}

static bool is_free(const Search *search, int from, int to)
{
    return timeline_next_busy(search->timeline, (Range){from, to}) == to;
}

static void add_pull(Bundle *bundle, float pull)
{
    if (bundle)
        bundle->pull += pull;
}

static void set_pulls(Search *search, const Segment *segment, Link *link)
{
    Range range = segment->range;
    bool has_uses = segment->first_use < segment->end_use;
    link->is_tie = !has_uses && link->entry && link->exit && is_free(search, range.from, range.to);
    if (link->is_tie)
        return;
    bool enters = false, leaves = false;
    if (has_uses) {
        int first = 2 * search->part->uses.at[segment->first_use]->instr;
        int last = 2 * search->part->uses.at[segment->end_use - 1]->instr;
        enters = is_free(search, range.from, MIN(first + 2, range.to));
        leaves = is_free(search, MAX(last, range.from), range.to);
    }
    add_pull(link->entry, enters ? link->frequency : -link->frequency);
    add_pull(link->exit, leaves ? link->frequency : -link->frequency);
}

/* Changes to a bundle's side reach its neighbours through `felt`, what each tie has passed on. */
static bool follow(Bundle *bundle, const Bundle *neighbour, int *felt, float frequency)
{
    bundle->pull += (float)(neighbour->side - *felt) * frequency;
    bool has_changed = *felt != neighbour->side;
    *felt = neighbour->side;
    bundle->side = (bundle->pull > 0) - (bundle->pull < 0);
    return has_changed;
}

static void choose_sides(Search *search, int (*felt)[2])
{
    int count = search->segments.count;
    for (int i = 0; i < count; i++) {
        felt[i][0] = felt[i][1] = 0;
        Bundle *ends[] = {search->links[i].entry, search->links[i].exit};
        for (int k = 0; k < 2; k++)
            if (ends[k])
                *ends[k] = (Bundle){0};
    }
    for (int i = 0; i < count; i++)
        set_pulls(search, &search->segments.at[i], &search->links[i]);
    for (int i = 0; i < count; i++) {
        Bundle *ends[] = {search->links[i].entry, search->links[i].exit};
        for (int k = 0; k < 2; k++)
            if (ends[k])
                ends[k]->side = (ends[k]->pull > 0) - (ends[k]->pull < 0);
    }
    bool has_changed = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && has_changed; sweep++) {
        has_changed = false;
        for (int step = 0; step < count; step++) {
            int i = sweep % 2 ? step : count - 1 - step;
            const Link *link = &search->links[i];
            if (!link->is_tie || link->entry == link->exit)
                continue;
            has_changed |= follow(link->entry, link->exit, &felt[i][0], link->frequency);
            has_changed |= follow(link->exit, link->entry, &felt[i][1], link->frequency);
        }
    }
}

static float load_cost(const Search *search, const Link *link)
{
    return search->allocator->lives[search->part->virtual].constant ? 0.6F * link->frequency
                                                                    : link->frequency;
}

/* Stores can all be made at the definitions instead, if that is cheaper. */
static float store_cost(const Search *search, const Link *link)
{
    const Life *life = &search->allocator->lives[search->part->virtual];
    return life->constant ? 0 : MIN(link->frequency, life->definition_cost / 2);
}

static bool is_in(const Bundle *bundle)
{
    return bundle && bundle->side > 0;
}

/* Holds the uses first..end of a free stretch in the register, and returns the cost of that. */
static float hold_stretch(const Search *search, const Link *link, const Segment *segment,
                          Range stretch, Use *const *first, Use *const *end, Range *held)
{
    bool from_entry = stretch.from == segment->range.from && is_in(link->entry);
    bool to_exit = stretch.to == segment->range.to && is_in(link->exit);
    *held = stretch;
    if (first == end) {
        if (from_entry && to_exit)
            return 0;
        held->to = held->from;
        return (from_entry ? store_cost(search, link) : 0) +
               (to_exit ? load_cost(search, link) : 0);
    }
    if (!from_entry)
        held->from = MAX(stretch.from, 2 * first[0]->instr);
    if (!to_exit)
        held->to = MIN(stretch.to, 2 * end[-1]->instr + 2);
    bool is_dirty = from_entry, lives_on = held->to % 2 == 0 && !to_exit;
    for (Use *const *use = first; use < end; use++)
        is_dirty |= (*use)->is_written;
    if (!from_entry && !to_exit && end - first == 1 && !first[0]->is_written)
        held->to = held->from; /* a lone read does as well from the slot */
    return (!from_entry && first[0]->is_read ? load_cost(search, link) : 0) +
           (lives_on && is_dirty ? store_cost(search, link) : 0);
}

static float hold_segment(const Search *search, int index, Arena *arena, Ranges *ranges)
{
    const Segment *segment = &search->segments.at[index];
    const Link *link = &search->links[index];
    Use *const *use = search->part->uses.at + segment->first_use;
    Use *const *last = search->part->uses.at + segment->end_use;
    float cost = 0;
    for (Range rest = segment->range;;) {
        Range stretch = free_stretch(search, rest), held;
        Use *const *first = use;
        while (use < last && stretch.from < stretch.to && 2 * (*use)->instr < stretch.to)
            use++;
        cost += hold_stretch(search, link, segment, stretch, first, use, &held);
        ranges_append(arena, ranges, held);
        if (stretch.to == rest.to)
            return cost;
        /* Past the conflict, only the next use and the end of the block matter. */
        int conflict = stretch.to / 2;
        if (use < last && (*use)->instr == conflict) {
            cost += ((*use)->is_read + (*use)->is_written) * load_cost(search, link);
            use++;
        }
        if (use == last && !is_in(link->exit))
            return cost;
        rest.from = MIN(use < last ? 2 * (*use)->instr : rest.to, rest.to);
        if (use == last || rest.from == rest.to)
            return cost + load_cost(search, link);
    }
}

Region best_region(Allocator *allocator, const Part *part, float limit)
{
    const MachineFunction *function = allocator->function;
    if (!allocator->bundles)
        allocator->bundles = ARENA_ARRAY(allocator->arena, Bundle, 2 * function->blocks.count);
    Arena *scratch = arena_new();
    Search search = {allocator, part, NULL, part_segments(allocator, scratch, part), NULL};
    int count = search.segments.count;
    search.links = ARENA_ARRAY(scratch, Link, count);
    for (int i = 0; i < count; i++) {
        const Segment *segment = &search.segments.at[i];
        Link *link = &search.links[i];
        link->frequency = function->blocks.at[segment->block].frequency;
        if (segment->range.from == block_start(allocator, segment->block))
            link->entry = entry_bundle(allocator, segment->block);
        if (segment->range.to == block_start(allocator, segment->block + 1))
            link->exit = exit_bundle(allocator, segment->block);
    }

    int(*felt)[2] = arena_alloc(scratch, count * sizeof *felt);
    Region best = {.reg = NO_REG, .cost = limit};
    RegClass class = machine_reg_class(function, part->virtual);
    /* The last registers have the most gaps. On a huge part there is time only for a few. */
    for (int k = allocator->order[class].count - 1, work = 0; k >= 0 && work < MOST_WORK;
         k--, work += count) {
        Region region = {.reg = allocator->order[class].at[k]};
        region.cost = opening_cost(allocator, region.reg);
        if (region.cost > best.cost)
            continue;
        search.timeline = &allocator->timelines[region.reg];
        choose_sides(&search, felt);
        for (int i = 0; i < count && region.cost <= best.cost; i++)
            region.cost += hold_segment(&search, i, scratch, &region.ranges);
        if (region.cost <= best.cost && region.ranges.count)
            best = region;
    }
    best.ranges.at =
        arena_copy(allocator->arena, best.ranges.at, best.ranges.count * sizeof(Range));
    best.ranges.capacity = best.ranges.count;
    arena_free(scratch);
    return best;
}
