/*
 * Corrupts what the checked passes propose, code and witness alike. A mutant that its checker
 * accepts must behave in the interpreter as the input does.
 */
#include "rtl/check/inlining.h"
#include "rtl/check/lemmas.h"
#include "rtl/opt/chain.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"
#include "rtl/opt/walk.h"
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

/* A slot or a restated instruction, and the code that agrees with it, tell another story. */
static void change_claim(Mutator *m)
{
    Function *function = m->draft.function;
    const Witness *witness = &m->draft.witness;
    if (witness->slots.count) {
        Instr *slot = &witness->slots.at[below(m, witness->slots.count)];
        Value lost = slot->dest, kept = witness->slots.at[below(m, witness->slots.count)].dest;
        slot->dest = below(m, 2) ? kept : NO_VALUE;
        VEC_EACH (Block, block, function->blocks)
            VEC_EACH (Instr, instr, block->instrs) {
                instr->dest = lost && instr->dest == lost ? kept : instr->dest;
                for (int i = 0; i < instr->arg_count; i++)
                    instr_set_arg(function, instr, i,
                                  instr->args[i] == lost ? kept : instr->args[i]);
            }
        return;
    }
    const Block *claims = witness->restated;
    while (!claims->instrs.count)
        claims++;
    (below(m, 2) ? change_operand : change_operation)(m, claims->instrs.at);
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
    else if (m->draft.witness.slots.count || m->draft.witness.restated)
        change_claim(m);
    else
        change_original(m, block);
}

/* How far the input has come. */
typedef enum { AS_LOWERED, RAW_OR_LEGAL, RAW, FOLDED, PROMOTED, ROTATED, LEGAL, REDUCED } Stage;

typedef struct {
    const char *name;
    bool (*pass)(Draft *draft);
    CheckerId checker;
    Stage stage;
} Subject;

static const Function *any_body(void *caller, const Instr *call, G_GNUC_UNUSED bool is_in_loop)
{
    const Symbol *symbol = value_info(caller, call->args[0])->symbol;
    return symbol && symbol->function && call_fits_body(caller, call, symbol->function)
               ? symbol->function
               : NULL;
}

static bool inline_all(Draft *draft)
{
    return inline_chosen_calls(draft, any_body, draft->function);
}

static bool expand_divisions_that_wrap(Draft *draft)
{
    draft->function->wraps = true;
    return expand_divisions(draft);
}

static PassOptions options_for_simple_compilers(void)
{
    PassOptions options = pass_options_for_level(2);
    options.consumer = FOR_SIMPLE;
    return options;
}

static bool walk(Draft *draft)
{
    PassOptions options = options_for_simple_compilers();
    Walks walks = walk_arrays(draft->function->arena, draft->function, &options);
    *draft = (Draft){walks.function, .witness = walks.witness};
    return walks.function != NULL;
}

static bool chain(Draft *draft)
{
    PassOptions options = options_for_simple_compilers();
    int count = 0;
    draft->function = chain_updates(draft->function->arena, draft->function, &options, &count);
    return count > 0;
}

static const Function *input_for(Arena *arena, Stage stage, int seed, const MachineTraits *machine)
{
    if (stage == AS_LOWERED)
        return random_function(arena, seed);
    Function *function = random_arithmetic_function(arena, seed);
    PassOptions options = stage == REDUCED ? pass_options_for_level(1) : (PassOptions){0};
    options.fold = options.tidy = options.dce = true;
    options.promote = options.split = stage >= PROMOTED;
    options.widen = stage >= LEGAL;
    options.exit_tests = false;
    Optimizer *optimizer = optimizer_new(arena, function->module, &options, machine, NULL);
    if (stage > RAW)
        function = optimize_portable(optimizer, arena, function->symbol, NULL);
    function->wraps &= stage >= LEGAL;
    if (stage == ROTATED) {
        options = options_for_simple_compilers();
        options.walk = false;
        return passes_run(function, &options, NULL, NULL);
    }
    if (stage >= LEGAL || (stage == RAW_OR_LEGAL && seed % 2))
        function = legalized(arena, function, seed % MODES_COUNT);
    if (stage < REDUCED)
        return function;
    Draft draft = {.function = optimize_legal(optimizer, arena, function, NULL)};
    add_preheaders(&draft);
    return draft.function;
}

/* Returns how many mutants were rejected, or -1 if the pass found nothing to do. */
static int try_mutants(Arena *arena, const Subject *subject, int seed)
{
    MachineTraits machine = test_machine(seed % MODES_COUNT);
    const Function *before = input_for(arena, subject->stage, seed, &machine);
    Behaviour expected = {0};
    int rejected = 0;
    for (int i = 0; i <= MUTANTS; i++) {
        Mutator m = {{(uint64_t)seed << 16 | i},
                     {function_copy(arena, before), &machine, NULL, {0}},
                     before};
        if (!subject->pass(&m.draft))
            return -1;
        if (i)
            mutate(&m);
        else
            expected = observe_for(arena, before, LONG_RUN);
        const char *rejection =
            step_check(arena, &(CheckedStep){subject->name, subject->checker, before,
                                             m.draft.function, .witness = m.draft.witness});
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

/* Division. With dividends of one byte, the truth can be found by trying them all. */

static bool truly_divides(int least, int divisor, int factor, int shift)
{
    for (int x = least; x < least + 256; x++)
        if ((x * factor >> shift) + (x < 0) != x / divisor)
            return false;
    return true;
}

static void test_reciprocals(const void *type)
{
    Arena *arena = arena_new();
    GString *text = g_string_append(
        arena_string(arena),
        "rtl 1\nsymbol @f function : fn(T) T\nfunction @f {\nparameter variable %x : T\nblock 0\n"
        "%1:int = convert %x\n%2:int = mul %1, 1:int\n%3:int = shr %2, 1:int\n"
        "%4:int = shr %1, 31:int\n%5:int = sub %3, %4\n%6:T = convert %5\n"
        "%6 = div %x, 1:T\nreturn %6\n}\nend\n");
    g_string_replace(text, "T", type, 0);
    Function *function = parse_function(arena, text->str);
    Instr *code = function->blocks.at[0].instrs.at, *claim = code + 6;
    const Type *byte = value_type(function, claim->dest), *word = value_type(function, code->dest);
    int least = byte->is_signed ? -128 : 0, right = 0, tried = 0;
    for (int divisor = 2; divisor < least + 256; divisor++)
        for (int shift = 1; shift <= 16; shift++)
            for (int error = -1; error <= 2; error++, tried++) {
                int factor = (1 << shift) / divisor + error;
                instr_set_arg(function, code + 1, 1, value_integer(function, word, factor));
                instr_set_arg(function, code + 2, 1, value_integer(function, word, shift));
                instr_set_arg(function, claim, 1, value_integer(function, byte, divisor));
                bool is_right = truly_divides(least, divisor, factor, shift);
                g_assert_cmpint(block_divides(function, function->blocks.at, code + 5, claim), ==,
                                is_right);
                right += is_right;
            }
    g_assert_cmpint(right, >, tried / 50);
    arena_free(arena);
}

int main(int argc, char **argv)
{
    static const Subject SUBJECTS[] = {
        {"inline", inline_all, CHECK_INLINING, RAW},
        {"fold", fold_constants, CHECK_SIMULATION, RAW_OR_LEGAL},
        {"tidy", tidy_graph, CHECK_SIMULATION, RAW_OR_LEGAL},
        {"split", split_structs, CHECK_SIMULATION, FOLDED},
        {"promote", promote_locals, CHECK_SIMULATION, FOLDED},
        {"widen", widen_counters, CHECK_EXACT, PROMOTED},
        {"walk", walk, CHECK_PORTABLE, ROTATED},
        {"chain", chain, CHECK_PORTABLE, AS_LOWERED},
        {"divide", expand_divisions_that_wrap, CHECK_SIMULATION, PROMOTED},
        {"hoist", hoist_invariants, CHECK_SIMULATION, LEGAL},
        {"if-convert", convert_branches, CHECK_SIMULATION, LEGAL},
        {"reduce", reduce_addresses, CHECK_SIMULATION, LEGAL},
        {"exit-tests", replace_exit_tests, CHECK_SIMULATION, REDUCED}};
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(SUBJECTS); i++) {
        char path[64];
        g_snprintf(path, sizeof path, "/simulation/mutants/%s", SUBJECTS[i].name);
        g_test_add_data_func(path, &SUBJECTS[i], test_mutants);
    }
    g_test_add_data_func("/simulation/reciprocals/signed", "schar", test_reciprocals);
    g_test_add_data_func("/simulation/reciprocals/unsigned", "uchar", test_reciprocals);
    return g_test_run();
}
