/*
 * The cost of an innermost loop whose body holds a block of iterations. It is the greater of the
 * work (distinct loads and stores, operations, cache lines, spills) and of the longest chain from
 * one block to the next, shared among the iterations. The weights were tuned on the benchmarks.
 */
#include "rtl/opt/nests/search.h"

#include <math.h>

enum {
    UNKNOWN_TRIPS = 100,
    LINE_BYTES = 64,
    FREE_ROWS = 6,
    MOST_COPIES = 16,
    MOST_SIZE = 150, /* operations and accesses in a block */
    SLOW_LATENCY = 14,
    SLOW_OPERATION = 12
};

/* What one more operation or access in the text must save, as a share of the nest's cost. */
static const double PRICE_OF_GROWTH = 0.00025;

/* Loads that a jam shares gain less than they seem to, once they are parts of vectors. */
static const double DOUBT_OF_JAMS = 1.12;

const CostModel *cost_model_for(Consumer consumer)
{
    /* clang-format off */
    static const CostModel models[] = {
        /*                  load store operation iteration line trip vector registers carries */
        [FOR_ANY]        = {0.5, 1.0,  0.3,      0.5,      4,   0,   16,    15,       false},
        [FOR_OPTIMIZING] = {0.5, 1.0,  0.3,      0.5,      4,   0,   16,    15,       false},
        [FOR_SIMPLE]     = {1.0, 1.3,  0.4,      3.0,      5,   8,   0,     10,       false},
        [FOR_BACKEND]    = {0.5, 1.0,  0.3,      0.8,      4,   0,   0,     14,       true}};
    /* clang-format on */
    return &models[consumer];
}

double expected_trips(const Search *s, const NestNode *loop)
{
    double trips = UNKNOWN_TRIPS;
    Affine distance = affine_minus(loop->lasts.at[0], loop->first);
    for (int p = 0; p < s->nest->parameters.count; p++)
        if (s->nest->parameters.at[p].is_known)
            distance =
                affine_substitute(distance, p, affine_constant(s->nest->parameters.at[p].value));
    if (!affine_variables(&distance))
        trips = MAX((double)(distance.constant + loop->step) / loop->step, 1);
    else if (affine_last_variable(&distance) >= FIRST_COUNTER && loop->first.of[TILE_COUNTER] == 0)
        trips /= 2;
    if (loop->counter == TILE_COUNTER)
        return 1;
    return trips;
}

static double operations_of(const NestStatement *statement)
{
    return statement->operations + ((double)SLOW_OPERATION * statement->slow_operations);
}

double cost_of_run(const Search *s, const NestNode *run)
{
    double cost = s->model->operation * operations_of(run->statement);
    VEC_EACH (const NestAccess, access, run->statement->accesses)
        if (s->nest->arrays.at[access->element.array].kind == ARRAY_MEMORY)
            cost += (access->reads * s->model->load) + (access->writes * s->model->store);
    return cost;
}

/* An innermost loop, its accesses, and the lanes in which they are repeated. */
typedef struct {
    const Search *search;
    Arena *arena;
    Lanes lanes;
    const Lane *own; /* the last */
    Uses uses;
    int copies;
    bool keeps_invariants; /* in registers */
} Body;

/* How far a subscript moves from one iteration of the lane to the next. */
static int64_t stride(const Body *b, const Lane *lane, const Affine *subscript)
{
    return (subscript->of[lane->loop->counter] * lane->loop->step) -
           (subscript->of[b->own->loop->counter] * lane->skew);
}

typedef enum { STAYS, FOLLOWS, JUMPS } Motion;

static Motion motion_along(const Body *b, const Lane *lane, const Element *element)
{
    Motion motion = element->is_exact ? STAYS : JUMPS;
    for (int i = 0; i < element->rank; i++) {
        int64_t distance = stride(b, lane, &element->subscripts[i]);
        if (distance)
            motion = MAX(motion, i + 1 == element->rank && ABS(distance) == 1 ? FOLLOWS : JUMPS);
    }
    return motion;
}

/* Whether a later iteration of the lane, soon after, reads what `write` wrote. */
static bool feeds(const Body *b, const Lane *lane, const Element *write, const Element *read)
{
    enum { FURTHEST = 2 };
    if (write->array != read->array || write->rank != read->rank)
        return false;
    for (int distance = 1; distance <= FURTHEST; distance++) {
        bool meets = true;
        for (int i = 0; i < write->rank && meets; i++)
            meets = affine_parallel(&write->subscripts[i], &read->subscripts[i]) &&
                    write->subscripts[i].constant - read->subscripts[i].constant ==
                        distance * stride(b, lane, &read->subscripts[i]);
        if (meets)
            return true;
    }
    return false;
}

static bool recurs_along(const Body *b, const Lane *lane, const Use *write)
{
    VEC_EACH (const Use, read, b->uses)
        if (write->access->writes && read->access->reads &&
            feeds(b, lane, &write->element, &read->element))
            return true;
    return false;
}

static const NestShape *shape_of(const Body *b, const Element *element)
{
    return &b->search->nest->shapes.at[element->shape];
}

static bool is_in_memory(const Body *b, const Element *element)
{
    return b->search->nest->arrays.at[element->array].kind == ARRAY_MEMORY;
}

/* How many iterations of the lane the next compiler can do with one instruction. */
static int vector_width(const Body *b, const Lane *lane)
{
    int size = 0;
    bool has_stream = false;
    VEC_EACH (const NestNode *, run, b->own->loop->body)
        if ((*run)->statement->is_scalar)
            return 1;
    VEC_EACH (const Use, use, b->uses) {
        Motion motion = motion_along(b, lane, &use->element);
        if (lane->skew || !use->element.is_exact || recurs_along(b, lane, use) ||
            (use->access->writes && is_in_memory(b, &use->element) && motion != FOLLOWS) ||
            shape_of(b, &use->element)->size < 4)
            return 1;
        has_stream |= is_in_memory(b, &use->element) && motion == FOLLOWS;
        size = MAX(size, shape_of(b, &use->element)->size);
    }
    return has_stream ? CLAMP(b->search->model->vector_bytes / size, 1, lane->factor) : 1;
}

static guint64 mix(guint64 hash, int64_t value)
{
    return (hash ^ (guint64)value) * 0x100000001b3U;
}

/* A hash of the element that one copy accesses, or of its cache line. */
static guint64 element_key(const Body *b, const Element *element, guint64 key, int copy,
                           int per_line)
{
    for (int i = 0; i < element->rank; i++) {
        int64_t constant = element->subscripts[i].constant;
        for (int l = 0, left = copy; l < b->lanes.count; left /= b->lanes.at[l++].factor)
            constant += (left % b->lanes.at[l].factor) *
                        stride(b, &b->lanes.at[l], &element->subscripts[i]);
        key = mix(key, i + 1 == element->rank ? constant / per_line : constant);
    }
    return element->is_exact ? key : mix(key, copy);
}

static guint64 family_key(const Element *element)
{
    guint64 key = mix(1, element->array);
    for (int i = 0; i < element->rank; i++)
        for (int v = 0; v < MOST_VARIABLES; v++)
            key = mix(key, element->subscripts[i].of[v]);
    return key;
}

typedef VEC(guint64) Keys;

static bool is_new(const Body *b, Keys *keys, guint64 key)
{
    VEC_EACH (const guint64, seen, *keys)
        if (*seen == key)
            return false;
    VEC_PUSH(b->arena, *keys, key);
    return true;
}

typedef struct {
    Keys known, stored, lines, rows;
    double cost, registers;
} Traffic;

static void add_traffic(const Body *b, Traffic *traffic, const Use *use, double share)
{
    const CostModel *model = b->search->model;
    const Element *element = &use->element;
    Motion motion = motion_along(b, b->own, element);
    bool is_held = motion == STAYS && (b->keeps_invariants || !is_in_memory(b, element));
    int per_line = MAX(LINE_BYTES / shape_of(b, element)->size, 1);
    guint64 family = family_key(element);
    for (int copy = 0; copy < b->copies && (is_held || is_in_memory(b, element)); copy++) {
        guint64 key = element_key(b, element, family, copy, 1);
        bool is_first = is_new(b, &traffic->known, key);
        if (is_held) {
            traffic->registers += is_first * MIN(share, 1);
            continue;
        }
        if (is_first && use->access->reads)
            traffic->cost += share * model->load;
        if (use->access->writes && is_new(b, &traffic->stored, key))
            traffic->cost += share * model->store;
        double weight = use->access->writes ? 2 : 1;
        if (element->is_exact && element->rank > 1 &&
            stride(b, b->own, &element->subscripts[element->rank - 1]) == 0 && motion == JUMPS &&
            is_new(b, &traffic->lines, element_key(b, element, family, copy, per_line)))
            traffic->cost += weight * model->new_line;
        /* Rows that are walked side by side take registers, and crowd the same sets of the cache.
         */
        if (motion == FOLLOWS &&
            is_new(b, &traffic->rows, element_key(b, element, family, copy, G_MAXINT)) &&
            traffic->rows.count > FREE_ROWS)
            traffic->cost += weight * model->load;
    }
}

/* With vectors of `width` along `lane`. Elements that do not lie side by side must be gathered. */
static double work_of(const Body *b, const Lane *lane, int width)
{
    static const double GATHERED = 1.3;
    enum { SCRATCH_REGISTERS = 3 };
    const CostModel *model = b->search->model;
    Traffic traffic = {0};
    VEC_EACH (const Use, use, b->uses) {
        Motion motion = motion_along(b, lane, &use->element);
        bool is_packed = motion == FOLLOWS || (motion == JUMPS && !is_in_memory(b, &use->element));
        add_traffic(b, &traffic, use, width == 1 ? 1 : is_packed ? 1.0 / width : GATHERED);
    }
    double spilled = MAX(traffic.registers + SCRATCH_REGISTERS - model->registers, 0);
    double cost = traffic.cost + model->iteration + (spilled * (model->load + model->store));
    if (!b->keeps_invariants)
        cost += b->search->nest->fixed_reads.count * model->load / 2;
    VEC_EACH (const NestNode *, run, b->own->loop->body)
        cost += model->operation * operations_of((*run)->statement) * b->copies / width;
    return cost;
}

/* From the moment that `use` is ready to that when the statement's results are. */
static double latency_from(const Body *b, const NestStatement *statement, const Use *use)
{
    enum { FLOATING_LATENCY = 3 };
    double latency = shape_of(b, &use->element)->is_floating ? FLOATING_LATENCY : 1;
    if (use->access->writes)
        return latency;
    return (latency * (statement->operations + 1) / 2) +
           (SLOW_LATENCY * statement->slow_operations);
}

/* The longest path from the reads that `write` feeds in the next iteration, back to `write`. */
static double cycle_through(const Body *b, const Use *write)
{
    double *ready = ARENA_ARRAY(b->arena, double, b->uses.count); /* 1 + the time, or 0 */
    const Use *first = b->uses.at;
    VEC_EACH (const NestNode *, run, b->own->loop->body) {
        const Use *end = first + (*run)->statement->accesses.count;
        double done = 0;
        for (const Use *read = first; read != end; read++) {
            double at = feeds(b, b->own, &write->element, &read->element);
            for (const Use *earlier = b->uses.at; earlier != first; earlier++)
                if (earlier->access->writes && element_equal(&earlier->element, &read->element))
                    at = ready[earlier - b->uses.at];
            if (read->access->reads && at > 0)
                done = MAX(done, at + latency_from(b, (*run)->statement, read));
        }
        for (; first != end; first++)
            ready[first - b->uses.at] = done;
    }
    return MAX(ready[write - b->uses.at] - 1, 0);
}

/* The time that one block must wait for the last. */
static double chain_of(const Body *b)
{
    enum { THROUGH_MEMORY = 4 };
    double longest = 0;
    VEC_EACH (const Use, use, b->uses) {
        if (!recurs_along(b, b->own, use))
            continue;
        double once = b->search->model->round_trip;
        if (!b->keeps_invariants && is_in_memory(b, &use->element))
            once = MAX(once, THROUGH_MEMORY);
        longest = MAX(longest, (cycle_through(b, use) * b->own->factor) + once);
    }
    return longest;
}

static int size_of_body(const NestNode *loop)
{
    int size = 0;
    VEC_EACH (const NestNode *, run, loop->body)
        size += (*run)->statement->operations + (*run)->statement->accesses.count;
    return size;
}

/* Such a loop often becomes a call of memset. */
static bool only_fills(const Body *b)
{
    VEC_EACH (const Use, use, b->uses)
        if (use->access->reads)
            return false;
    return true;
}

/* Whether a block could only get in the way of what an optimizing compiler does by itself. */
static bool is_best_rolled(const Body *b)
{
    bool is_scalar = false, waits = false, carries = false;
    VEC_EACH (const NestNode *, run, b->own->loop->body)
        is_scalar |= (*run)->statement->is_scalar;
    VEC_EACH (const Use, use, b->uses)
        if (recurs_along(b, b->own, use)) {
            waits |= shape_of(b, &use->element)->is_floating;
            carries |= motion_along(b, b->own, &use->element) != STAYS;
        }
    return only_fills(b) || (is_scalar && !waits) ||
           (b->own->factor > 1 && vector_width(b, b->own) == 1 && !carries);
}

/* Each lane also adds a plain copy of its loop, for the iterations that are left over. */
double price_of_growth(const Search *s, Lanes lanes)
{
    enum { SIZE_OF_A_LOOP = 8 };
    int copies = 1, loops = 1;
    for (int l = lanes.count - 1; l >= 0; l--)
        if (lanes.at[l].factor > 1) {
            copies = (copies * lanes.at[l].factor) + 1;
            loops += lanes.count - l;
        }
    int growth = ((copies - 1) * size_of_body(lanes.at[lanes.count - 1].loop)) +
                 ((loops - 1) * SIZE_OF_A_LOOP);
    return PRICE_OF_GROWTH * s->cost_as_written * growth;
}

static double cost_of_block(Body *b)
{
    b->own = &b->lanes.at[b->lanes.count - 1];
    b->copies = 1;
    for (int l = 0; l < b->lanes.count; l++)
        b->copies *= b->lanes.at[l].factor;
    if (b->copies > 1 &&
        (b->copies > MOST_COPIES || b->copies * size_of_body(b->own->loop) > MOST_SIZE))
        return INFINITY;
    VEC_EACH (const NestNode *, run, b->own->loop->body)
        collect_uses(b->arena, *run, NULL, &b->uses);
    if (b->search->model->vector_bytes && is_best_rolled(b)) {
        if (b->copies > 1)
            return INFINITY;
        /* Nor do variables gain it anything: they can even turn its selections into branches. */
        b->keeps_invariants = true;
    }
    double work = work_of(b, b->own, 1);
    for (int l = 0; l < b->lanes.count; l++) {
        int width = vector_width(b, &b->lanes.at[l]);
        if (width > 1)
            work = MIN(work, work_of(b, &b->lanes.at[l], width));
    }
    /* Work that hides under a chain is not quite free. */
    double chain = chain_of(b), cost = MAX(work, chain) + (MIN(work, chain) / 4);
    return cost / b->copies * (b->lanes.count > 1 ? DOUBT_OF_JAMS : 1);
}

static double cost_in_scratch(const Search *s, Lanes lanes, bool keeps_invariants)
{
    Body block = {s, arena_new(), lanes, .keeps_invariants = keeps_invariants};
    double cost = cost_of_block(&block);
    arena_free(block.arena);
    return cost;
}

double cost_of_iteration(const Search *s, Lanes lanes)
{
    return cost_in_scratch(s, lanes, s->options->nest_registers);
}

double cost_as_written(const Search *s, NestList list)
{
    double cost = 0;
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = *entry;
        if (node->kind == NEST_RUN)
            cost += cost_of_run(s, node);
        else if (!is_innermost(node))
            cost +=
                expected_trips(s, node) * (s->model->iteration + cost_as_written(s, node->body));
        else
            cost += expected_trips(s, node) *
                    cost_in_scratch(s, (Lanes){1, {{node, 1, 0}}}, !s->nest->has_overlaps);
    }
    return cost;
}
