/*
 * The printer moves `a ? b : c` past other code and drops it when it is dead, so choices must be
 * values. A register's old terms are kept in a list, which lets one arm be undone before the other.
 */
#include "rtl/check/runs.h"

#include "rtl/check/equivalence.h"

typedef struct Route {
    int next;     /* where control is sure to go on; NO_BLOCK after a decision */
    int through;  /* a block that is run on the way, up to its branch; or NO_BLOCK */
    int branches; /* of a choice, over all its paths; else 0 */
    int last_run, passes;
} Route;

const Term *runner_get(Runner *runner, Value value)
{
    const Function *function = runner->function;
    if (runner->values[value])
        return runner->values[value];
    if (value != WORLD && !value_is_register(function, value))
        return runner->values[value] =
                   meaning_of_constant(runner->meanings, value_info(function, value));
    /* All that is known of a register that was not set is that it equals itself. */
    return term_intern(
        &runner->meanings->terms,
        (Term){.kind = TERM_UNKNOWN, .detail = value ? value_info(function, value) : NULL});
}

void runner_set(Runner *runner, Value value, const Term *term)
{
    VEC_PUSH(runner->meanings->terms.arena, runner->undo, (Binding){value, runner->values[value]});
    runner->values[value] = term;
}

static void undo_to(Runner *runner, int count)
{
    while (runner->undo.count > count) {
        Binding old = runner->undo.at[--runner->undo.count];
        runner->values[old.value] = old.term;
    }
}

void runner_reset(Runner *runner)
{
    undo_to(runner, 0);
    g_hash_table_remove_all(runner->computed);
}

const Term *runner_condition(Runner *runner, const Instr *branch, bool *is_negated)
{
    const Term *condition = runner_get(runner, branch->args[0]);
    for (*is_negated = false; condition->kind == OP_NOT; condition = condition->left)
        *is_negated = !*is_negated;
    return condition;
}

/* Routes. They depend on the graph and its constants alone. */

/* Where the block goes, if from `instr` on it only negates and tests a copy of the constant. */
static int outcome(Runner *runner, const Block *block, const Instr *instr, Value tested,
                   Value constant)
{
    if (!constant || value_is_register(runner->function, constant))
        return NO_BLOCK;
    bool is_false;
    const Term *number = runner_condition(runner, &(Instr){.args = &constant}, &is_false);
    is_false ^= !number->bits.low && !number->bits.high;
    for (; (instr->op == OP_NOT || instr->op == OP_MOVE) && instr->args[0] == tested;
         tested = instr++->dest)
        is_false ^= instr->op == OP_NOT;
    bool is_decided =
        number->kind == TERM_NUMBER && instr->op == OP_BRANCH && instr->args[0] == tested;
    return is_decided ? block->successors.at[is_false] : NO_BLOCK;
}

/* `a && b` may be branches on one side, and on the other a value that is then tested. */
static Route route_of_jump(Runner *runner, const Block *block)
{
    int target = block->successors.at[0], decided = NO_BLOCK;
    const Instr *last = block->instrs.count > 1 ? block_end(block) - 1 : NULL;
    const Block *test = &runner->function->blocks.at[target];
    if (last && last->op == OP_MOVE && runner->limits.threads && !runner->meanings->is_closed)
        decided = outcome(runner, test, test->instrs.at, last->dest, last->args[0]);
    return decided == NO_BLOCK ? (Route){target, NO_BLOCK, .branches = 0}
                               : (Route){decided, target, .branches = 0};
}

/* Follows both arms of the branch forwards until they meet. */
static Route route_of_branch(Runner *runner, int index)
{
    const Block *block = &runner->function->blocks.at[index];
    const Instr *end = block_end(block);
    Route route = {outcome(runner, block, end, end->args[0], end->args[0]), NO_BLOCK,
                   .branches = 0};
    if (route.next == NO_BLOCK && block->instrs.count > 1 && end[-1].op == OP_MOVE &&
        !runner->meanings->is_closed)
        route.next = outcome(runner, block, end, end[-1].dest, end[-1].args[0]);
    if (route.next != NO_BLOCK)
        return route;
    int arms[2] = {block->successors.at[0], block->successors.at[1]}, branches = 1;
    for (int behind = index;
         MIN(arms[0], arms[1]) > behind && branches <= runner->limits.branches;) {
        if (arms[0] == arms[1])
            return (Route){arms[0], NO_BLOCK, .branches = branches};
        int *arm = &arms[arms[1] < arms[0]];
        behind = *arm;
        branches += runner->routes[behind].branches;
        *arm = runner->routes[behind].next;
    }
    return route;
}

Runner runner_new(Meanings *meanings, const Function *function, Limits limits, const Runner *leader)
{
    Arena *arena = meanings->terms.arena;
    int count = function->values.count;
    Runner runner = {
        meanings,
        function,
        limits,
        ARENA_ARRAY(arena, Route, function->blocks.count),
        ARENA_ARRAY(arena, const Term *, count),
        {ARENA_ARRAY(arena, const Term *, count), ARENA_ARRAY(arena, const Term *, count)},
        .computed = arena_hash_table(arena, NULL, NULL),
        .leader = leader};
    for (int b = function->blocks.count - 1; b >= 0; b--) {
        Op op = block_end(&function->blocks.at[b])->op;
        runner.routes[b] = op == OP_JUMP     ? route_of_jump(&runner, &function->blocks.at[b])
                           : op == OP_BRANCH ? route_of_branch(&runner, b)
                                             : (Route){NO_BLOCK, NO_BLOCK, .branches = 0};
    }
    return runner;
}

/* Instructions. A `path` lists the arms that the run is in, innermost first. */

/* Whether the instruction can do no harm by running. What has an effect shows in the world. */
static bool is_harmless(const Runner *runner, const Instr *instr, const Term *result)
{
    if (instr->op == OP_LOAD && !instr->path->step_count)
        return instr_has_effect(instr) || value_info(runner->function, instr->args[0])->symbol;
    return instr_has_effect(instr) || instr->op == OP_CONVERT || instr->op == OP_ADDRESS ||
           (instr_is(instr, OP_TRIVIAL) && !instr_is(instr, OP_MAY_TRAP)) ||
           result == runner->meanings->undefined || meaning_is_constant(runner->meanings, result);
}

/* The leader must have computed the same on this path, and what may trap no later. */
static void note_computed(Runner *runner, const Instr *instr, const Term *result, const Term *path)
{
    const Term *world = runner_get(runner, WORLD);
    bool may_trap =
        instr_is(instr, OP_MAY_TRAP) &&
        (instr->op != OP_DIV || type_is_integer(value_type(runner->function, instr->dest)));
    for (;; path = path->right) {
        const Term *key =
            path ? meaning_node(runner->meanings, TERM_PAIR, 0, result, path) : result;
        const Term *earliest =
            g_hash_table_lookup((runner->leader ? runner->leader : runner)->computed, key);
        if (!runner->leader && !earliest)
            g_hash_table_insert(runner->computed, (void *)key, (void *)world);
        if (!runner->leader || (earliest && (!may_trap || earliest->bits.low <= world->bits.low)))
            return;
        if (!path)
            break;
    }
    runner->excess = runner->excess ? runner->excess : instr;
}

static void run_instruction(Runner *runner, const Instr *instr, const Term *path)
{
    g_autofree const Term **args = g_new(const Term *, instr->arg_count);
    for (int i = 0; i < instr->arg_count; i++)
        args[i] = runner_get(runner, instr->args[i]);
    const Term *result = meaning_of_instr(runner->meanings, runner->function, instr, args,
                                          runner_get(runner, WORLD));
    if (!is_harmless(runner, instr, result))
        note_computed(runner, instr, result, path);
    if (instr->flags & INSTR_UNORDERED)
        note_computed(runner, instr,
                      meaning_node(runner->meanings, OP_MOVE, INSTR_UNORDERED, result, NULL), path);
    if (instr_has_effect(instr))
        runner_set(runner, WORLD, result);
    if (instr->dest)
        runner_set(runner, instr->dest, result);
    runner->work++;
}

static void run_instructions(Runner *runner, int index, const Term *path)
{
    const Block *block = &runner->function->blocks.at[index];
    for (const Instr *instr = block->instrs.at; instr != block_end(block); instr++)
        run_instruction(runner, instr, path);
}

/* Choices. */

static int leave_block(Runner *runner, int index, const Term *path);

/* Returns what the arm sets, and leaves the registers as they were. */
static Bindings run_arm(Runner *runner, int block, int join, const Term *path)
{
    int mark = runner->undo.count;
    for (; block != join; block = leave_block(runner, block, path))
        run_instructions(runner, block, path);
    Bindings set = {g_new(Binding, runner->undo.count - mark), runner->undo.count - mark, 0};
    for (int i = 0; i < set.count; i++) {
        Value value = runner->undo.at[mark + i].value;
        set.at[i] = (Binding){value, runner->values[value]};
    }
    undo_to(runner, mark);
    return set;
}

static void select_value(Runner *runner, const Term *condition, Value value)
{
    const Term *yes = runner->arms[0][value], *no = runner->arms[1][value];
    if (!yes && !no)
        return;
    runner->arms[0][value] = runner->arms[1][value] = NULL;
    yes = yes ? yes : runner_get(runner, value);
    no = no ? no : runner_get(runner, value);
    if (yes != no)
        yes = meaning_node(runner->meanings, OP_SELECT, MAX(yes->bits.low, no->bits.low), condition,
                           meaning_node(runner->meanings, TERM_PAIR, 0, yes, no));
    runner_set(runner, value, yes);
}

static void run_choice(Runner *runner, const Block *block, int join, const Term *path)
{
    bool is_negated;
    const Term *condition = runner_condition(runner, block_end(block), &is_negated);
    Bindings set[2];
    for (int arm = 0; arm < 2; arm++)
        set[arm] = run_arm(runner, block->successors.at[arm ^ is_negated], join,
                           meaning_node(runner->meanings, OP_BRANCH, arm, condition, path));
    for (int arm = 0; arm < 2; arm++)
        VEC_EACH (const Binding, binding, set[arm])
            runner->arms[arm][binding->value] = binding->term;
    for (int arm = 0; arm < 2; arm++) {
        VEC_EACH (const Binding, binding, set[arm])
            select_value(runner, condition, binding->value);
        g_free(set[arm].at);
    }
}

/* Follows the route from the end of the block, and returns where it leads. */
static int leave_block(Runner *runner, int index, const Term *path)
{
    const Route *route = &runner->routes[index];
    runner->work++;
    if (route->through != NO_BLOCK)
        run_instructions(runner, route->through, path);
    if (route->branches)
        run_choice(runner, &runner->function->blocks.at[index], route->next, path);
    return route->next;
}

/* A run that pauses has had an effect, so neither side can stand still while the other goes on. */
static bool pauses_before_effect(Runner *runner, bool is_busy)
{
    const Term *world = runner_get(runner, WORLD);
    if (runner->leader)
        return runner->leader->is_before_effect && runner->leader->values[WORLD] == world;
    return runner->is_before_effect = is_busy && world->bits.low > 0;
}

Point runner_run(Runner *runner, Point start, bool *is_paused)
{
    runner->runs++;
    runner->is_before_effect = false;
    *is_paused = true;
    for (Point at = start;;) {
        Route *route = &runner->routes[at.block];
        const Block *block = &runner->function->blocks.at[at.block];
        if (route->last_run == runner->runs)
            return at;
        route->last_run = runner->runs;
        bool is_busy = at.index == 0 && route->passes++ > runner->limits.passes;
        for (; at.index < block->instrs.count - 1; at.index++) {
            const Instr *instr = &block->instrs.at[at.index];
            if (instr_has_effect(instr) && pauses_before_effect(runner, is_busy))
                return at;
            run_instruction(runner, instr, NULL);
        }
        *is_paused = route->next != NO_BLOCK;
        if (!*is_paused)
            return at;
        at = (Point){leave_block(runner, at.block, NULL), 0};
    }
}
