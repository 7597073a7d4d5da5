/* The passes of the assembly route against the interpreter, before and after legalization. */
#include "rtl/interpreter.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"
#include "tests/unit/support/random_rtl.h"
#include "tests/unit/support/rtl_text.h"
#include "tests/unit/support/test_machines.h"

enum { LONG_RUN = 1500 };

static const char *const PASSES[] = {"inline",     "fold",   "tidy",      "split",
                                     "promote",    "widen",  "divide",    "hoist",
                                     "if-convert", "reduce", "exit-tests"};

/* Notes which passes changed something, from the shape of what each leaves. */
typedef struct {
    int changes[G_N_ELEMENTS(PASSES)];
    const Symbol *symbol;
    uint64_t shape;
} Tally;

static uint64_t shape_of(const Function *function)
{
    uint64_t shape = 0;
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            shape = shape * 31 + instr->op + (instr->arg_count ? instr->args[0] : 0);
    return shape;
}

static void tally_pass(void *context, const char *pass, const Function *result,
                       G_GNUC_UNUSED int64_t microseconds)
{
    Tally *tally = context;
    uint64_t before =
        result->symbol == tally->symbol ? tally->shape : shape_of(result->symbol->function);
    tally->symbol = result->symbol;
    tally->shape = shape_of(result);
    for (size_t i = 0; i < G_N_ELEMENTS(PASSES); i++)
        tally->changes[i] += g_str_equal(pass, PASSES[i]) && tally->shape != before;
}

static void assert_behaves(Arena *arena, int seed, const Function *before, Behaviour expected,
                           const Function *after)
{
    Behaviour actual = observe_for(arena, after, 4 * LONG_RUN);
    if (actual.digest != expected.digest)
        g_error("seed %d: the behaviour changed (%s):\n%s%s", seed, actual.fault,
                module_text(arena, before->module), function_text(arena, after));
}

/* Every fourth seed turns a random quarter of the switches off. */
static PassOptions options_for(int seed)
{
    Random random = {seed};
    PassOptions options = pass_options_for_level(1 + seed / 4 % 2);
    for (const PassSwitch *entry = PASS_SWITCHES; entry->name && seed % 4 == 1; entry++)
        if (!entry->takes_number && !random_below(&random, 4))
            *(bool *)((char *)&options + entry->offset) = false;
    return options;
}

/* Returns false for a function that does not end soon enough. */
static bool try_function(Arena *arena, int seed, const Function *function, Tally *tally)
{
    Behaviour expected = observe_for(arena, function, LONG_RUN);
    g_assert_cmpstr(expected.fault, ==, NULL);
    if (expected.was_cut_short)
        return false;
    Modes modes = seed / 8 % MODES_COUNT;
    PassOptions options = options_for(seed);
    MachineTraits machine = test_machine(modes);
    PassObserver observer = {tally, tally_pass, .checked = refuse_rejection};
    Optimizer *optimizer = optimizer_new(arena, function->module, &options, &machine, &observer);
    PassGains gains = {0};
    tally->symbol = NULL;
    const Function *portable = optimize_portable(optimizer, arena, function->symbol, &gains);
    assert_behaves(arena, seed, function, expected, portable);
    const Function *legal = legalized(arena, portable, modes);
    tally->shape = shape_of(legal);
    /* A volatile bit-field is now read as a whole word, which the observer can tell. */
    expected = observe_for(arena, legal, 4 * LONG_RUN);
    assert_behaves(arena, seed, function, expected,
                   optimize_legal(optimizer, arena, legal, &gains));
    return true;
}

static void test_arithmetic_functions(void)
{
    Tally tally = {0};
    int seeds = seeds_to_try(400);
    for (int seed = 0; seed < seeds; seed++) {
        Arena *arena = arena_new();
        try_function(arena, seed, random_arithmetic_function(arena, seed), &tally);
        arena_free(arena);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(PASSES); i++) {
        g_test_message("%s: %d changes", PASSES[i], tally.changes[i]);
        g_assert_cmpint(tally.changes[i], >, seeds / 50);
    }
}

static void test_tangled_functions(void)
{
    Tally tally = {0};
    int seeds = seeds_to_try(300), tried = 0;
    for (int seed = 0; seed < seeds; seed++) {
        Arena *arena = arena_new();
        const Function *function = random_function(arena, seed);
        function->module->signed_overflow_wraps = true;
        tried += try_function(arena, seed, function, &tally);
        arena_free(arena);
    }
    g_assert_cmpint(tried, >, seeds * 3 / 4);
}

/* Division */

static Bits run_on(Arena *arena, Memory *memory, const Function *function, Bits x)
{
    Datum arg = {value_type(function, function->params.at[0]), x, NULL};
    Run run = interpret(arena, memory, function, &arg, 1, 1, NULL);
    g_assert_cmpint(run.status, ==, RUN_RETURNED);
    return run.result.bits;
}

/* An error in a reciprocal shows first beside the multiples of the divisor that are largest. */
static void try_divisor(Arena *arena, Memory *memory, const Function *model, Op op, uint64_t number)
{
    Draft draft = {.function = function_copy(arena, model)};
    Instr *division = draft.function->blocks.at[0].instrs.at;
    const Type *type = value_type(model, division->dest);
    const DataModel *data_model = function_model(model);
    Bits divisor = bits_wrap(type, bits_from_unsigned(number)), expected, rest;
    division->op = op;
    instr_set_arg(draft.function, division, 1, value_number(draft.function, type, divisor));
    if (divisor.low <= 1 || (type->is_signed && divisor.low == UINT64_MAX))
        return;
    g_assert_true(expand_divisions(&draft));

    uint64_t half = UINT64_C(1) << (8 * type_size(type) - 1);
    const uint64_t ends[] = {0, number, half - 1, half, UINT64_MAX};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        Bits end = bits_wrap(type, bits_from_unsigned(ends[i]));
        g_assert_true(bits_binary(data_model, OP_MOD, type, end, divisor, &rest));
        uint64_t multiple = end.low - rest.low;
        const uint64_t dividends[] = {end.low, multiple - 1, multiple, multiple + 1};
        for (size_t k = 0; k < G_N_ELEMENTS(dividends); k++) {
            Bits x = bits_wrap(type, bits_from_unsigned(dividends[k]));
            g_assert_true(bits_binary(data_model, op, type, x, divisor, &expected));
            g_assert_cmphex(run_on(arena, memory, draft.function, x).low, ==, expected.low);
        }
    }
}

static void test_division(const void *type)
{
    Arena *arena = arena_new();
    GString *text = g_string_append(
        arena_string(arena),
        "rtl 1\nsymbol @f function : fn(T) T\nfunction @f {\n"
        "parameter variable %x : T\nblock 0\n%1:T = div %x, 1:T\nreturn %1\n}\nend\n");
    g_string_replace(text, "T", type, 0);
    const Function *model = parse_function(arena, text->str);
    Memory *memory = memory_new(arena, model->module);
    Random random = {1};
    for (int i = 0; i < seeds_to_try(192); i++) {
        uint64_t any = (uint64_t)random_below(&random, INT32_MAX) * UINT64_C(0x9e3779b97f4a7c15);
        uint64_t near_power = (UINT64_C(1) << i % 64) + i / 64 - 1;
        const uint64_t divisors[] = {i, -(uint64_t)i, near_power, -near_power, any >> i % 64};
        for (size_t k = 0; k < G_N_ELEMENTS(divisors); k++) {
            try_divisor(arena, memory, model, OP_DIV, divisors[k]);
            try_divisor(arena, memory, model, OP_MOD, divisors[k]);
        }
    }
    arena_free(arena);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/closed/arithmetic-functions", test_arithmetic_functions);
    g_test_add_func("/closed/tangled-functions", test_tangled_functions);
    g_test_add_data_func("/closed/division/int", "int", test_division);
    g_test_add_data_func("/closed/division/uint", "uint", test_division);
    g_test_add_data_func("/closed/division/long", "long", test_division);
    g_test_add_data_func("/closed/division/ulong", "ulong", test_division);
    return g_test_run();
}
