/*
 * Corrupts what the checked passes propose, code and witness alike. A mutant that the simulation
 * accepts must behave in the interpreter as the input does.
 */
#include "rtl/check/simulation.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"
#include "tests/unit/support/random_rtl.h"
#include "tests/unit/support/rtl_text.h"
#include "tests/unit/support/test_machines.h"

#include <string.h>

enum { LONG_RUN = 20000, MUTANTS = 12 };

typedef struct {
    Random random;
    Draft draft;
    const Function *before;
} Mutator;

static int below(Mutator *m, int bound)
{
    return random_below(&m->random, bound);
}

static bool holds(const Function *function, const Instr *instr)
{
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, other, block->instrs)
            if (instr_equal(instr, other))
                return true;
    return false;
}

/* Mostly one that the pass wrote. */
static Instr *pick_instr(Mutator *m, Block **block)
{
    Function *function = m->draft.function;
    for (int tries = below(m, 4) ? 50 : 1;;) {
        *block = &function->blocks.at[below(m, function->blocks.count)];
        Instr *instr = &(*block)->instrs.at[below(m, (*block)->instrs.count)];
        if (!--tries || !holds(m->before, instr))
            return instr;
    }
}

/* A shift by too much has no meaning to compare, so counts stay. */
static void change_operand(Mutator *m, Instr *instr)
{
    Function *function = m->draft.function;
    if (!instr->arg_count)
        return;
    int index = OPS[instr->op].signature == SIG_SHIFT ? 0 : below(m, instr->arg_count);
    ValueInfo old = *value_info(function, instr->args[index]);
    Value other = below(m, function->values.count);
    while (value_type(function, other) != old.type)
        other = (other + 1) % function->values.count;
    if (old.kind == VALUE_NUMBER && below(m, 2))
        other = value_integer(function, old.type, (int64_t)(old.bits.low + 1));
    instr_set_arg(function, instr, index, other);
}

static void change_operation(Mutator *m, Instr *instr)
{
    const Path *path = instr->path;
    Op op = below(m, OP_COUNT);
    while (OPS[op].signature != OPS[instr->op].signature)
        op = (op + 1) % OP_COUNT;
    if (path)
        instr->path = path_intern(m->draft.function->module, path->steps, path->step_count,
                                  path->offset + 4, path->object);
    else if (OPS[op].signature <= SIG_PTR_OFFSET && OPS[op].signature != SIG_TEST &&
             op <= OP_PTR_SUB)
        instr->op = op;
}

static void change_edge(Mutator *m, Block *block)
{
    int *successors = block->successors.at, count = block->successors.count;
    if (count == 2 && below(m, 2)) {
        int first = successors[0];
        successors[0] = successors[1];
        successors[1] = first;
    } else if (count) {
        successors[below(m, count)] = below(m, m->draft.function->blocks.count);
    }
}

/* The same lie is told in an invariant and in the code that sets it up. */
static void change_invariant(Mutator *m)
{
    Function *function = m->draft.function;
    for (int b = 0; b < function->blocks.count; b++) {
        Block *invariant = &m->draft.witness.invariants[b];
        if (!invariant->instrs.count)
            continue;
        Instr *claim = &invariant->instrs.at[below(m, invariant->instrs.count)], old = *claim;
        change_operand(m, claim);
        VEC_EACH (Block, block, function->blocks)
            VEC_EACH (Instr, instr, block->instrs)
                if (instr_equal(instr, &old))
                    *instr = *claim;
        return;
    }
}

/* An edge goes astray, and the witness says that it leads where it did. */
static void change_original(Mutator *m, Block *block)
{
    Witness *witness = &m->draft.witness;
    int count = m->draft.function->blocks.count, to = below(m, count);
    int *original_of = ARENA_ARRAY(m->draft.function->arena, int, count);
    for (int b = 0; b < count; b++)
        original_of[b] = witness->original_of ? witness->original_of[b] : b;
    if (block->successors.count) {
        original_of[to] = original_of[block->successors.at[0]];
        block->successors.at[0] = to;
    }
    witness->original_of = original_of;
}

static void move_instr(Mutator *m, Block *block, Instr *instr, bool is_dropped)
{
    Code code = {.function = m->draft.function};
    if (instr == block_end(block))
        return;
    code_add(&code, *instr);
    memmove(instr, instr + 1, (block_end(block) - instr) * sizeof *instr);
    block->instrs.count--;
    if (below(m, 2))
        pick_instr(m, &block);
    if (!is_dropped)
        code_insert(&code, block, below(m, block->instrs.count));
}

static void mutate(Mutator *m)
{
    Block *block;
    Instr *instr = pick_instr(m, &block);
    int choice = below(m, 9);
    if (choice < 3)
        change_operand(m, instr);
    else if (choice == 3)
        change_operation(m, instr);
    else if (choice == 4)
        change_edge(m, block);
    else if (choice < 7)
        move_instr(m, block, instr, choice == 5);
    else if (m->draft.witness.invariants)
        change_invariant(m);
    else
        change_original(m, block);
}

typedef struct {
    const char *name;
    bool (*pass)(Draft *draft);
    bool needs_clean_input;
} Subject;

static const Function *input_for(Arena *arena, const Subject *subject, int seed,
                                 const MachineTraits *machine)
{
    Function *function = random_arithmetic_function(arena, seed);
    if (subject->needs_clean_input) {
        PassOptions options = {.fold = true, .tidy = true, .widen = true, .dce = true};
        Optimizer *optimizer = optimizer_new(arena, function->module, &options, machine, NULL);
        function = optimize_portable(optimizer, arena, function->symbol, NULL);
    }
    if (subject->needs_clean_input || seed % 2)
        function = legalized(arena, function, seed % MODES_COUNT);
    return function;
}

/* Returns how many mutants were rejected, or -1 if the pass found nothing to do. */
static int try_mutants(Arena *arena, const Subject *subject, int seed)
{
    MachineTraits machine = test_machine(seed % MODES_COUNT);
    const Function *before = input_for(arena, subject, seed, &machine);
    Behaviour expected = observe_for(arena, before, LONG_RUN);
    int rejected = 0;
    for (int i = 0; i <= MUTANTS; i++) {
        Mutator m = {{(uint64_t)seed << 16 | i},
                     {function_copy(arena, before), &machine, NULL, {0}},
                     before};
        if (!subject->pass(&m.draft))
            return -1;
        if (i)
            mutate(&m);
        const char *rejection = check_simulation(arena, before, m.draft.function, &m.draft.witness);
        g_assert_cmpstr(i ? NULL : rejection, ==, NULL);
        rejected += rejection != NULL;
        if (!rejection && observe_for(arena, m.draft.function, LONG_RUN).digest != expected.digest)
            g_error("seed %d: mutant %d was accepted:\n%s%s", seed, i, function_text(arena, before),
                    function_text(arena, m.draft.function));
    }
    return rejected;
}

static void test_mutants(const void *data)
{
    const Subject *subject = data;
    int tried = 0, rejected = 0;
    for (int seed = 0; tried < seeds_to_try(25); seed++) {
        g_assert_cmpint(seed, <, seeds_to_try(2000));
        Arena *arena = arena_new();
        int count = try_mutants(arena, subject, seed);
        tried += count >= 0;
        rejected += MAX(count, 0);
        arena_free(arena);
    }
    g_test_message("%s: %d of %d mutants rejected", subject->name, rejected, tried * MUTANTS);
    g_assert_cmpint(rejected, >, tried * MUTANTS / 2);
}

/* Differences that the interpreter's inputs might never show */

static const char *check_pair(Arena *arena, const char *old_body, const char *new_body)
{
    Module *module = parse_module(
        arena,
        arena_printf(arena,
                     "rtl 1\nsymbol @f function : fn(*int, int) int name \"f\"\n"
                     "function @f {\nparameter variable %%p : *int\n"
                     "parameter variable %%n : int\nvariable %%x : int\nvariable %%new : int\n"
                     "block 0\n%s\nreturn %%n\nblock 1\n%s\nreturn %%n\n}\nend\n",
                     old_body, new_body));
    /* As blocks of one function, the two have the same values. */
    Function *before = find_symbol(module, "f")->function, *after = function_copy(arena, before);
    function_reorder_blocks(before, (int[]){0}, 1);
    function_reorder_blocks(after, (int[]){1}, 1);
    before->values.count = before->params.at[1] + 2;
    return check_simulation(arena, before, after, &(Witness){0});
}

static void test_traps_and_effects(void)
{
    static const struct {
        const char *before, *after;
        bool is_right;
    } CASES[] = {
        {"%x = load %p", "%new = load %p\n%x = move %new", true},
        {"", "%new = load %p", false},
        {"", "%new = div %n, %n", false},
        {"", "%new = mul %n, %n", true},
        {"store %p, %n\n%x = div %n, %n", "%x = div %n, %n\nstore %p, %n", false},
        {"%x = load volatile %p", "%x = load %p", false},
        {"%x = load %p\nstore %p, %n", "store %p, %n\n%x = load %p", false},
        {"store %p, %n", "store %p, %n\nstore volatile %p, %n", false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        Arena *arena = arena_new();
        if (!check_pair(arena, CASES[i].before, CASES[i].after) != CASES[i].is_right)
            g_error("wrong verdict on:\n%s", CASES[i].after);
        arena_free(arena);
    }
}

int main(int argc, char **argv)
{
    static const Subject SUBJECTS[] = {{"fold", fold_constants, false},
                                       {"tidy", tidy_graph, false},
                                       {"hoist", hoist_invariants, true},
                                       {"if-convert", convert_branches, true},
                                       {"reduce", reduce_addresses, true}};
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(SUBJECTS); i++) {
        char path[64];
        g_snprintf(path, sizeof path, "/simulation/mutants/%s", SUBJECTS[i].name);
        g_test_add_data_func(path, &SUBJECTS[i], test_mutants);
    }
    g_test_add_func("/simulation/traps-and-effects", test_traps_and_effects);
    return g_test_run();
}
