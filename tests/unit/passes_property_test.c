/* The passes against the interpreter, on random functions and under every kind of setting. */
#include "rtl/opt/passes.h"
#include "tests/unit/support/random_rtl.h"
#include "tests/unit/support/rtl_text.h"

static void assert_behaviour_kept(Arena *arena, const Function *before, Behaviour expected,
                                  const PassOptions *options, PassGains *gains)
{
    PassObserver observer = {.checked = refuse_rejection};
    const Function *after = passes_run(before, options, &observer, gains);
    if (behaviours_differ(expected, observe(arena, after),
                          options->anticipate || options->scalar_promotion || options->walk))
        g_error("the behaviour changed:\n%s%s", function_text(arena, before),
                function_text(arena, after));
}

static PassOptions random_options(int seed)
{
    Random random = {seed};
    PassOptions options = pass_options_for_level(1 + random_below(&random, 2));
    options.consumer = random_below(&random, FOR_BACKEND + 1);
    for (const PassSwitch *entry = PASS_SWITCHES; entry->name; entry++)
        if (!entry->takes_number)
            *(bool *)((char *)&options + entry->offset) = random_below(&random, 4) != 0;
    return options;
}

static void test_random_functions(void)
{
    PassOptions usual = pass_options_for_level(1), eager = usual;
    PassOptions anticipating = pass_options_for_level(2);
    eager.consumer = FOR_BACKEND;
    eager.cse3_trivial_ops = true;
    eager.unroll_rollback = false;
    PassGains gains = {0}, without_unrolling = {0};
    int seeds = seeds_to_try(1000);
    for (int seed = 0; seed < seeds; seed++) {
        Arena *arena = arena_new();
        const Function *function = random_function(arena, seed);
        const char *text = function_text(arena, function);
        Behaviour expected = observe(arena, function);
        g_assert_cmpstr(expected.fault, ==, NULL);
        PassOptions mixed = random_options(seed);
        assert_behaviour_kept(arena, function, expected, &usual, &gains);
        assert_behaviour_kept(arena, function, expected, &anticipating, &without_unrolling);
        assert_behaviour_kept(arena, function, expected, &eager, NULL);
        assert_behaviour_kept(arena, function, expected, &mixed, NULL);
        g_assert_cmpstr(function_text(arena, function), ==, text);
        arena_free(arena);
    }
    g_test_message("%d functions: %d loops unrolled, %d rotated; %d values reused, %d hoisted",
                   seeds, gains.loops_unrolled, gains.loops_rotated, gains.reused, gains.hoisted);
    g_assert_cmpint(gains.loops_unrolled, >, seeds / 10);
    g_assert_cmpint(gains.loops_rotated, >, seeds / 4);
    g_assert_cmpint(gains.reused, >, seeds);
    g_assert_cmpint(gains.hoisted, >, seeds / 2);
    g_assert_cmpint(without_unrolling.loops_unrolled, ==, 0);
    g_assert_cmpint(without_unrolling.hoisted, >, seeds / 2);
    g_assert_cmpint(without_unrolling.promoted, >, seeds / 50);
}

/* Long enough for states to be cut down, and for walks that recursed to overflow the stack. */
static void test_long_functions(void)
{
    for (int seed = 2; seed < 4; seed++) {
        Arena *arena = arena_new();
        const Function *function = parse_function(arena, random_rtl_text(arena, seed, 10000));
        PassOptions options = pass_options_for_level(1);
        PassGains gains = {0};
        assert_behaviour_kept(arena, function, observe(arena, function), &options, &gains);
        g_assert_cmpint(gains.hoisted, >, 100);
        arena_free(arena);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/passes/random-functions", test_random_functions);
    g_test_add_func("/passes/long-functions", test_long_functions);
    return g_test_run();
}
