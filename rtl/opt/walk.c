/*
 * Gives a group of accesses one pointer, and each of them a constant offset from it. The pointer is
 * stepped from one iteration to the next, or else computed once in each.
 *
 * C allows no pointer outside its array, so each value of ours is the address of an element that
 * the loop is sure to reach, or of the one after. It starts as a copy of the loop's own
 * computation. If one more step would be out of bounds, it is taken only on the way back to the
 * loop's start. No pointer is moved from one row of a matrix to another.
 */
#include "rtl/opt/walk.h"

#include "rtl/opt/cost.h"
#include "rtl/opt/sites.h"

typedef struct {
    Reach reach;
    Value pointer;
    int offset;       /* where it points when an iteration starts, as a site's offset */
    const Site *site; /* whose address it starts from: that, or the one after */
    int step_block;
} Plan;

/* What is added to an old block. */
typedef struct {
    Block ending; /* before its last instruction */
    Block before; /* a new block: the preheader of the loop that starts here */
    Block back;   /* a new block after it, on its edge back to the start of its loop */
    Block invariant;
    const Group **group_at; /* for each instruction, the group whose pointer it will use */
} Additions;

typedef struct {
    Arena *arena;
    Function *function;
    const PassOptions *options;
    const Dominators *dominators;
    Additions *additions;
    const LoopSites *loop;
    int step_block; /* of that loop; NO_BLOCK if its pointers cannot be stepped */
    int pointers;
} Walker;

static Plan *plan_of(const Group *group)
{
    return group->plan;
}

static Value number(Walker *w, int value)
{
    return value_integer(w->function, type_basic(w->function->module->types, TYPE_INT), value);
}

static void add(Walker *w, Block *code, Op op, Value dest, Value a, Value b, const Origin *origin)
{
    VEC_PUSH(w->arena, code->instrs,
             instr_make(w->function, op, dest, (Value[]){a, b}, b ? 2 : 1, origin));
}

/* Choosing */

/* The last block that ends a statement and that no edge passes over: the step of a `for`. */
static int find_step_block(const Walker *w, Span loop)
{
    const Block *blocks = w->function->blocks.at, *last = &blocks[loop.last];
    if (block_end(last)->op != OP_BRANCH ||
        last->successors.at[0] + last->successors.at[1] != loop.first + loop.last + 1)
        return NO_BLOCK;
    int found = NO_BLOCK;
    for (int b = loop.first - 1, furthest = loop.first; b < loop.last; b++) {
        if (b == furthest && block_end(&blocks[b])->op == OP_JUMP &&
            blocks[b].successors.at[0] == b + 1)
            found = b;
        VEC_EACH (const int, to, blocks[b].successors) {
            if (*to <= b)
                return NO_BLOCK;
            furthest = *to <= loop.last ? MAX(furthest, *to) : furthest;
        }
    }
    /* A call could free the array. */
    return span_calls(w->function, loop, true) ? NO_BLOCK : found;
}

/* A sure site before the step that has this offset, or one less. */
static const Site *witness_of(const Walker *w, const Group *group, int offset)
{
    const Site *found = NULL;
    VEC_EACH (const Site, site, group->sites)
        if (site->is_sure && site->block <= w->step_block &&
            (site->offset == offset || (site->offset + 1 == offset && !found)))
            found = site;
    return found;
}

/* Finds a start from which a step stays in bounds; the least, so that few offsets are negative. */
static bool find_safe_start(const Walker *w, const Group *group, Plan *plan)
{
    plan->site = NULL;
    VEC_EACH (const Site, site, group->sites)
        for (int offset = site->offset; offset <= site->offset + 1; offset++) {
            const Site *start = witness_of(w, group, offset);
            if (start && witness_of(w, group, offset + group->step) &&
                (!plan->site || offset < plan->offset))
                *plan = (Plan){.offset = offset, .site = start};
        }
    return plan->site != NULL;
}

static const Group *root_of(const Group *group)
{
    while (plan_of(group)->reach == REACH_FROM_OTHER)
        group = group->origin.from;
    return group;
}

static void choose_step(Walker *w, Group *group, int *stepped)
{
    Plan plan = {0};
    if (w->step_block != NO_BLOCK && group->has_step && cost_allows_step(w->options, group->step) &&
        find_safe_start(w, group, &plan) &&
        cost_reach_pays(w->options, group->step ? REACH_STEP : REACH_FIXED, group->work,
                        *stepped)) {
        plan.reach = REACH_STEP;
        ++*stepped;
    } else {
        plan = (Plan){.site = group->sites.at};
    }
    group->plan = arena_copy(w->arena, &plan, sizeof plan);
}

/* What a pointer to the first site saves. It must be worth a line more, so it counts for less where
 * it would only stand for a repeated subscript, or where the loop holds others. */
static int work_after_first(const Walker *w, const Group *group)
{
    const Site *first = group->sites.at;
    int work = 0;
    for (const Site *site = first + 1; site != first + group->sites.count; site++)
        if (site->work && dominates(w->dominators, first->block, site->block))
            work += site->work - !site->offset;
    return w->loop->is_innermost ? work : work / 2;
}

static void choose_computation(Walker *w, const Group *group)
{
    Plan *plan = plan_of(group);
    const Group *from = group->origin.from;
    if (plan->reach)
        return;
    if (from && plan_of(from)->reach != REACH_STEP &&
        cost_reach_pays(w->options, REACH_FROM_OTHER, group->work, 0)) {
        plan->reach = REACH_FROM_OTHER;
        plan_of(from)->reach = plan_of(from)->reach ? plan_of(from)->reach : REACH_ONCE;
    } else if (cost_reach_pays(w->options, REACH_ONCE, work_after_first(w, group), 0)) {
        plan->reach = REACH_ONCE;
    }
}

static void choose_late_step(Walker *w, const Group *group, int *stepped)
{
    Plan *plan = plan_of(group);
    const Group *from = group->next.from;
    bool can_step = group->has_step ? group->step != 0 : from && root_of(from) == group;
    /* With a pointer computed once, only that computation is left to save. */
    int work = plan->reach ? plan->site->work : group->work;
    if (w->step_block != NO_BLOCK && plan->reach <= REACH_ONCE && plan->site->is_sure && can_step &&
        cost_reach_pays(w->options, REACH_LATE_STEP, work, *stepped)) {
        plan->reach = REACH_LATE_STEP;
        ++*stepped;
    }
}

/* Writing */

/* Adds a copy of the slice, on new registers, and returns its result. */
static Value copy_slice(Walker *w, Block *code, const Slice *slice, const Type *type)
{
    Instr instr = slice->instr;
    for (int i = 0; i < instr.arg_count; i++)
        if (slice->operands[i])
            instr_set_arg(
                w->function, &instr, i,
                copy_slice(w, code, slice->operands[i], value_type(w->function, instr.args[i])));
    instr.dest = value_temporary(w->function, type);
    VEC_PUSH(w->arena, code->instrs, instr);
    return instr.dest;
}

static void add_start(Walker *w, Block *code, const Plan *plan)
{
    const Type *type = value_type(w->function, plan->pointer);
    const Origin *origin = plan->site->address->instr.origin;
    Value start = copy_slice(w, code, plan->site->address, type);
    if (plan->offset != plan->site->offset) {
        Value element = start;
        start = value_temporary(w->function, type);
        add(w, code, OP_PTR_ADD, start, element, number(w, 1), origin);
    }
    add(w, code, OP_MOVE, plan->pointer, start, NO_VALUE, origin);
}

static void add_stride(Walker *w, Block *code, Value dest, Stride stride, const Origin *origin)
{
    add(w, code, stride.is_back ? OP_PTR_SUB : OP_PTR_ADD, dest, plan_of(stride.from)->pointer,
        stride.count, origin);
}

/* A move in an invariant is a claim, so the copy of a slice must have none. */
static void add_invariant(Walker *w, Block *invariant, const Plan *plan)
{
    int first = invariant->instrs.count;
    add_start(w, invariant, plan);
    for (Instr *instr = &invariant->instrs.at[first]; instr != block_end(invariant); instr++)
        instr->op = instr->op == OP_MOVE ? OP_CONVERT : instr->op;
}

static void add_stepping(Walker *w, Group *group)
{
    const Plan *plan = plan_of(group);
    Span span = w->loop->span;
    const Block *blocks = w->function->blocks.at;
    bool has_preheader = block_end(&blocks[span.first - 1])->op == OP_JUMP;
    add_start(
        w, has_preheader ? &w->additions[span.first - 1].ending : &w->additions[span.first].before,
        plan);
    add_invariant(w, &w->additions[span.first].invariant, plan);
    if (group->has_step && !group->step)
        return;
    Block *code = plan->reach == REACH_STEP ? &w->additions[w->step_block].ending
                                            : &w->additions[span.last].back;
    Stride stride = group->has_step ? (Stride){group, number(w, ABS(group->step)), group->step < 0}
                                    : group->next;
    add_stride(w, code, plan->pointer, stride, block_end(&blocks[w->step_block])->origin);
}

static void mark_sites(Walker *w, const Group *group)
{
    const Plan *plan = plan_of(group);
    VEC_EACH (const Site, site, group->sites) {
        Additions *additions = &w->additions[site->block];
        if (plan->reach < REACH_STEP && !dominates(w->dominators, plan->site->block, site->block))
            continue;
        if (!additions->group_at)
            additions->group_at = ARENA_ARRAY(w->arena, const Group *,
                                              w->function->blocks.at[site->block].instrs.count);
        additions->group_at[site->index] = group;
    }
}

static void plan_loop(Walker *w, const LoopSites *loop)
{
    bool can_step = loop->is_innermost && !loop->is_remainder;
    int stepped = 0;
    w->loop = loop;
    w->step_block = can_step ? find_step_block(w, loop->span) : NO_BLOCK;
    VEC_EACH (Group *const, group, loop->groups)
        choose_step(w, *group, &stepped);
    VEC_EACH (Group *const, group, loop->groups)
        choose_computation(w, *group);
    VEC_EACH (Group *const, group, loop->groups) {
        Plan *plan = plan_of(*group);
        choose_late_step(w, *group, &stepped);
        if (plan->reach)
            plan->pointer = value_temporary(
                w->function, type_pointer(w->function->module->types, (*group)->element));
    }
    VEC_EACH (Group *const, group, loop->groups) {
        Plan *plan = plan_of(*group);
        plan->step_block = w->step_block;
        w->pointers += plan->reach != REACH_AS_WRITTEN;
        if (plan->reach >= REACH_STEP)
            add_stepping(w, *group);
        if (plan->reach)
            mark_sites(w, *group);
    }
}

static int offset_from_pointer(const Group *group, const Site *site)
{
    const Plan *plan = plan_of(group);
    bool is_stepped = plan->reach == REACH_STEP && site->block > plan->step_block;
    return site->offset - plan->offset - (is_stepped ? group->step : 0);
}

/* `*p` if the group has no other offset, or else `p[0]`. */
static Instr access_by_pointer(Walker *w, const Instr *access, const Group *group, const Site *site)
{
    const Plan *plan = plan_of(group);
    const Path *path = access->path;
    bool has_index = false;
    VEC_EACH (const Site, other, group->sites)
        has_index |= offset_from_pointer(group, other) != 0;

    VEC(Step) steps = {0};
    VEC(Value) args = {0};
    VEC_PUSH(w->arena, args, plan->pointer);
    if (has_index) {
        VEC_PUSH(w->arena, steps, (Step){.element = group->element});
        VEC_PUSH(w->arena, args, number(w, offset_from_pointer(group, site)));
    }
    for (int i = site->step_count; i < path->step_count; i++)
        VEC_PUSH(w->arena, steps, path->steps[i]);
    for (int i = 1 + site->step_count; i < access->arg_count; i++)
        VEC_PUSH(w->arena, args, access->args[i]);
    Instr result = *access;
    result.args = args.at;
    result.arg_count = args.count;
    result.path = path_intern(w->function->module, steps.at, steps.count, 0, path->object);
    return result;
}

/* Adds what gives the pointer its value, if that happens at this site, and then the access. */
static void add_access(Walker *w, Block *code, const Instr *access, const Group *group,
                       const Site *site)
{
    const Plan *plan = plan_of(group);
    if (site == plan->site && plan->reach == REACH_FROM_OTHER)
        add_stride(w, code, plan->pointer, group->origin, access->origin);
    if (site == plan->site && plan->reach == REACH_ONCE) {
        VEC_PUSH(w->arena, code->instrs, site->address->instr);
        VEC_LAST(code->instrs).dest = plan->pointer;
    }
    VEC_PUSH(w->arena, code->instrs, access_by_pointer(w, access, group, site));
}

static void rewrite_block(Walker *w, int b)
{
    const Additions *additions = &w->additions[b];
    Block *block = &w->function->blocks.at[b], code = {0};
    if (!additions->group_at && !additions->ending.instrs.count)
        return;
    for (int i = 0; i < block->instrs.count - 1; i++) {
        const Group *group = additions->group_at ? additions->group_at[i] : NULL;
        const Site *site = group ? group->sites.at : NULL;
        while (site && (site->block != b || site->index != i))
            site++;
        if (site)
            add_access(w, &code, &block->instrs.at[i], group, site);
        else
            VEC_PUSH(w->arena, code.instrs, block->instrs.at[i]);
    }
    VEC_EACH (const Instr, instr, additions->ending.instrs)
        VEC_PUSH(w->arena, code.instrs, *instr);
    VEC_PUSH(w->arena, code.instrs, *block_end(block));
    block->instrs = code.instrs;
}

/* Makes the block, which was put after a loop and which nothing leads to, part of the way back. */
static void lead_back(Function *function, int added)
{
    Block *blocks = function->blocks.at;
    int *edges = blocks[added - 1].successors.at, *back = edges[0] < added ? edges : edges + 1;
    blocks[added].successors.at[0] = *back;
    *back = added;
}

static Walks add_blocks(Walker *w)
{
    Insertions insertions = {0};
    for (int b = 0; b < w->function->blocks.count; b++) {
        if (w->additions[b].before.instrs.count)
            VEC_PUSH(w->arena, insertions, (Insertion){b, b - 1, w->additions[b].before});
        if (w->additions[b].back.instrs.count)
            VEC_PUSH(w->arena, insertions, (Insertion){b + 1, b + 1, w->additions[b].back});
    }
    Duplication result = insert_blocks(w->arena, w->function, insertions);
    Function *function = result.function ? result.function : w->function;
    int *original_of = result.original_of;
    Block *invariants = ARENA_ARRAY(w->arena, Block, function->blocks.count);
    for (int b = 0; b < function->blocks.count; b++) {
        int old = original_of ? original_of[b] : b;
        if (old != NO_BLOCK) {
            invariants[b] = w->additions[old].invariant;
            continue;
        }
        if (w->additions[original_of[b - 1]].back.instrs.count)
            lead_back(function, b);
        original_of[b] = original_of[function->blocks.at[b].successors.at[0]];
    }
    return (Walks){function, {original_of, .invariants = invariants}, w->pointers};
}

/* Code behind a constant condition is printed as it is. */
static bool can_all_run(const Cfg *taken, const LoopSites *loop)
{
    VEC_EACH (Group *const, group, loop->groups)
        VEC_EACH (const Site, site, (*group)->sites)
            if (!cfg_reaches(taken, site->block))
                return false;
    return cfg_reaches(taken, loop->span.last);
}

Walks walk_arrays(Arena *arena, const Function *function, const PassOptions *options)
{
    const Cfg *cfg = cfg_new(arena, function, EDGES_ALL);
    Walker w = {arena, function_copy(arena, function), options, dominators_new(arena, cfg),
                .additions = ARENA_ARRAY(arena, Additions, function->blocks.count)};
    LoopSitesList loops = find_sites(arena, cfg, w.dominators);
    const Cfg *taken = cfg_new(arena, function, EDGES_TAKEN);
    VEC_EACH (LoopSites *const, loop, loops)
        if (can_all_run(taken, *loop))
            plan_loop(&w, *loop);
    if (!w.pointers)
        return (Walks){0};
    for (int b = 0; b < function->blocks.count; b++)
        rewrite_block(&w, b);
    return add_blocks(&w);
}
