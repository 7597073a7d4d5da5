/*
 * Plans a nest: finds a guard, reshapes the loops, gives them blocks, and puts values in registers.
 * The cost model proposes each step, and the dependences allow or forbid it.
 */
#include "rtl/opt/nests/search.h"

enum { SEARCH_OPERATIONS = 4000000, HIGHEST_LIMIT = 100000000, LOWEST_LIMIT = 10000 };

/* The guard and the longer code must be paid for. */
static const double HIGHEST_COST_RATIO = 0.8;

static NestList reshape(Search *s, NestList tree)
{
    const PassOptions *options = s->options;
    if (options->unroll_factor)
        tree = write_out_tiny_loops(s, tree);
    if (options->loop_nests && options->fuse)
        tree = fuse_loops(s, NULL, tree);
    if (s->nest->tree.count > 1 && tree.count > 1)
        return (NestList){0};
    if (options->loop_nests && options->interchange)
        tree = sink_loops(s, NULL, tree);
    if (options->loop_nests && options->jam)
        tree = split_loops(s, NULL, tree);
    if (options->loop_nests && options->tile && options->consumer != FOR_SIMPLE)
        tree = tile_loops(s, NULL, tree);
    return tree;
}

static bool choose_limit(const Search *s, NestPlan *plan)
{
    for (plan->guard.limit = HIGHEST_LIMIT; check_nest_magnitudes(s->nest, plan);
         plan->guard.limit /= 10)
        if (plan->guard.limit == LOWEST_LIMIT)
            return false;
    VEC_EACH (const NestParameter, parameter, s->nest->parameters)
        if (parameter->is_known && ABS(parameter->value) > plan->guard.limit)
            return false;
    return true;
}

static NestList choose_order(Search *s, NestList tree)
{
    int changes = s->result.changes.count, conditions = s->conditions.count;
    NestList order = make_blocks(s, tree, true);
    if (order.count && respects_dependences(s, NULL, order))
        return order;
    /* Two jams that are each legal need not be so together. */
    s->result.changes.count = changes;
    s->conditions.count = conditions;
    return make_blocks(s, tree, false);
}

static const char *search(Search *s)
{
    static const char *const TOO_LARGE = "its bounds or subscripts could overflow";
    NestPlan *plan = ARENA_NEW(s->arena, NestPlan);
    if (!choose_limit(s, plan))
        return TOO_LARGE;
    if (!guard_the_model(s))
        return "no test before it can show that its subscripts stay within their rows, and that "
               "its bounds do not wrap";
    s->cost_as_written = cost_as_written(s, s->nest->tree);
    NestList tree = reshape(s, s->nest->tree);
    if (!tree.count || cost_with_blocks(s, NULL, tree) > HIGHEST_COST_RATIO * s->cost_as_written)
        return NULL;
    plan->order = choose_order(s, tree);
    if (!plan->order.count)
        return NULL;
    if (!guard_finish(s, plan))
        return "a test before it would read what the loop may not, or be too long";
    if (!choose_registers_of_nest(s, plan))
        return "one of its scalars would need an array";
    if (!choose_limit(s, plan))
        return TOO_LARGE;
    if (s->result.changes.count || plan->registers.count)
        s->result.plan = plan;
    return NULL;
}

NestProposal plan_nest(const Nest *nest, const PassOptions *options, Solver *solver)
{
    Search s = {.arena = nest->arena,
                .nest = nest,
                .options = options,
                .model = cost_model_for(options->consumer),
                .solver = solver,
                .skews = arena_hash_table(nest->arena, NULL, NULL)};
    solver_refill(solver, SEARCH_OPERATIONS);
    s.result.obstacle = search(&s);
    if (solver_is_spent(solver))
        return (NestProposal){.obstacle = "its dependences take too long to work out"};
    VEC_EACH (const NestChange, change, s.result.changes)
        s.result.is_reordered |= change->kind < CHANGE_UNROLLED;
    return s.result;
}
