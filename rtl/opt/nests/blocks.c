/*
 * Chooses how many iterations of each loop run as one block: up to two loops around an innermost
 * one are jammed, and that one is unrolled. It tries every choice on the cost model, and asks about
 * dependences only for a jam that would be the best so far.
 */
#include "rtl/opt/nests/search.h"

#include <math.h>

enum { LARGEST_FACTOR = 8, MOST_SKEW = 2, NO_SKEW_HELPS = -1 };

typedef struct Choice {
    double cost; /* of all the loop's iterations */
    Lane lane;
    const struct Choice *inner; /* one for each node of the body */
} Choice;

static Lanes with_lane(Lanes lanes, Lane lane)
{
    lanes.at[lanes.count++] = lane;
    return lanes;
}

static double times_entered(const Search *s, const Around *around)
{
    return around ? expected_trips(s, around->loop) * times_entered(s, around->outer) : 1;
}

static Choice choose_unrolling(Search *s, const Around *around, const NestNode *loop, Lanes lanes)
{
    double trips = expected_trips(s, loop);
    Choice best = {INFINITY, {loop, 1, 0}, NULL};
    for (int factor = 1; factor <= LARGEST_FACTOR; factor *= 2) {
        Lane lane = {loop, factor, 0};
        if (factor > 1 && (!s->options->unroll_factor || trips < 2 * factor))
            break;
        Lanes all = with_lane(lanes, lane);
        double cost = (trips * cost_of_iteration(s, all)) +
                      (price_of_growth(s, all) / times_entered(s, around));
        if (cost < best.cost)
            best = (Choice){cost, lane, NULL};
    }
    return best;
}

static Choice choose(Search *s, const Around *around, const NestNode *loop, Lanes lanes,
                     bool may_jam);

static Choice choose_within(Search *s, const Around *around, Lane lane, Lanes lanes, bool may_jam)
{
    const NestNode *loop = lane.loop;
    Choice *inner = ARENA_ARRAY(s->arena, Choice, loop->body.count);
    double cost = s->model->iteration / lane.factor;
    for (int i = 0; i < loop->body.count; i++) {
        const NestNode *node = loop->body.at[i];
        if (node->kind == NEST_RUN)
            inner[i].cost = cost_of_run(s, node);
        else
            inner[i] = choose(s, &(Around){loop, around}, node,
                              lane.factor > 1 ? with_lane(lanes, lane) : lanes, may_jam);
        cost += inner[i].cost;
    }
    return (Choice){cost * expected_trips(s, loop), lane, inner};
}

/* Heads and tails would then be whole nests. */
static bool has_deep_triangle(NestList list, int counter)
{
    VEC_EACH (const NestNode *, node, list)
        if ((*node)->kind == NEST_LOOP && !is_innermost(*node) &&
            (bounds_depend_on(*node, counter) || has_deep_triangle((*node)->body, counter)))
            return true;
    return false;
}

static bool is_legal(Search *s, const Around *around, Lane lane)
{
    int conditions = s->conditions.count;
    NestNode *loop = nest_copy(s->arena, lane.loop);
    loop->block = lane.factor;
    loop->body = jam(s, around, lane, loop->body);
    bool is_legal =
        loop->body.count && respects_dependences(s, around, nest_list_of(s->arena, loop));
    s->conditions.count = conditions;
    return is_legal;
}

static int least_skew(Search *s, const Around *around, const NestNode *loop)
{
    int known = GPOINTER_TO_INT(g_hash_table_lookup(s->skews, loop));
    if (known)
        return known - 2;
    int skew = 0, most = is_two_deep(loop) ? MOST_SKEW : 0;
    while (skew <= most && !is_legal(s, around, (Lane){loop, 4, skew}))
        skew++;
    skew = skew > most ? NO_SKEW_HELPS : skew;
    g_hash_table_insert(s->skews, (void *)loop, GINT_TO_POINTER(skew + 2));
    return skew;
}

static Choice choose(Search *s, const Around *around, const NestNode *loop, Lanes lanes,
                     bool may_jam)
{
    if (is_innermost(loop))
        return choose_unrolling(s, around, loop, lanes);
    Choice best = choose_within(s, around, (Lane){loop, 1, 0}, lanes, may_jam);
    if (!may_jam || !s->options->loop_nests || !s->options->jam || lanes.count == MOST_JAMS ||
        loop->counter == TILE_COUNTER || has_deep_triangle(loop->body, loop->counter))
        return best;
    for (int factor = 2; factor <= LARGEST_FACTOR && expected_trips(s, loop) >= factor;
         factor *= 2) {
        Choice jammed = choose_within(s, around, (Lane){loop, factor, 0}, lanes, true);
        int skew = jammed.cost < best.cost ? least_skew(s, around, loop) : 0;
        if (skew == NO_SKEW_HELPS || (skew && lanes.count))
            break;
        if (skew)
            jammed = choose_within(s, around, (Lane){loop, factor, skew}, lanes, false);
        if (jammed.cost < best.cost)
            best = jammed;
    }
    return best;
}

bool resists_jamming(Search *s, const Around *around, const NestNode *loop)
{
    choose(s, around, loop, (Lanes){0}, true);
    return GPOINTER_TO_INT(g_hash_table_lookup(s->skews, loop)) - 2 == NO_SKEW_HELPS;
}

double cost_with_blocks(Search *s, const Around *around, NestList list)
{
    double cost = 0;
    VEC_EACH (const NestNode *, node, list)
        cost += (*node)->kind == NEST_RUN ? cost_of_run(s, *node)
                                          : choose(s, around, *node, (Lanes){0}, true).cost;
    return cost;
}

static const NestNode *build(Search *s, const Around *around, const Choice *choice);

/* NULL stands for a loop that could not be built. */
static NestList build_body(Search *s, const Around *around, const Choice *choice)
{
    const NestNode *loop = choice->lane.loop;
    if (!choice->inner)
        return loop->body;
    NestList body = {0};
    for (int i = 0; i < loop->body.count; i++) {
        const NestNode *node = loop->body.at[i];
        if (node->kind == NEST_LOOP)
            node = build(s, &(Around){loop, around}, &choice->inner[i]);
        if (!node)
            return (NestList){0};
        VEC_PUSH(s->arena, body, node);
    }
    return body;
}

static const NestNode *build(Search *s, const Around *around, const Choice *choice)
{
    Lane lane = choice->lane;
    NestNode *loop = nest_copy(s->arena, lane.loop);
    if (lane.factor > 1)
        note_change(s,
                    lane.skew       ? CHANGE_SKEWED
                    : choice->inner ? CHANGE_JAMMED
                                    : CHANGE_UNROLLED,
                    loop->counter, lane.factor);
    loop->body = build_body(s, around, choice);
    if (lane.factor > 1 && loop->body.count) {
        loop->block = lane.factor;
        loop->hides_count = s->model->vector_bytes && !choice->inner && lane.factor > 2;
        loop->rest = lane.loop->body;
        loop->body = jam(s, around, lane, loop->body);
    }
    return loop->body.count ? loop : NULL;
}

static const Choice *dearest(const Choice *choices, int count)
{
    const Choice *found = NULL;
    for (int i = 0; i < count; i++)
        if (choices[i].lane.loop && (!found || choices[i].cost > found->cost))
            found = &choices[i];
    return found;
}

/* Small trip counts take the plain loop: the dearest loop must run, and its widest block too. */
static bool ensure_trips(Search *s, const Choice *choice)
{
    Lane widest = choice->lane;
    while (choice->inner) {
        choice = dearest(choice->inner, choice->lane.loop->body.count);
        if (choice->lane.factor > widest.factor)
            widest = choice->lane;
    }
    int trips = (int)MIN(expected_trips(s, choice->lane.loop), 2);
    return guard_ensure_trips(s, choice->lane.loop->counter, trips) &&
           (widest.factor == 1 || guard_ensure_trips(s, widest.loop->counter, widest.factor));
}

NestList make_blocks(Search *s, NestList list, bool may_jam)
{
    NestList result = {0};
    Choice *choices = ARENA_ARRAY(s->arena, Choice, list.count);
    for (int i = 0; i < list.count; i++) {
        const NestNode *node = list.at[i];
        if (node->kind == NEST_LOOP) {
            choices[i] = choose(s, NULL, node, (Lanes){0}, may_jam);
            node = build(s, NULL, &choices[i]);
        }
        if (!node)
            return (NestList){0};
        VEC_PUSH(s->arena, result, node);
    }
    const Choice *hottest = dearest(choices, list.count);
    return !hottest || ensure_trips(s, hottest) ? result : (NestList){0};
}
