/* RTL text reads back as it was printed, and faults in it, or in its code, get clear messages. */
#include "rtl/opt/passes.h"
#include "rtl/text.h"
#include "tests/unit/support/random_rtl.h"
#include "tests/unit/support/rtl_text.h"

#include <string.h>

static const char *const SAMPLES[] = {TESTS_DIR "/fuzz/rtl_text/declarations.rtl",
                                      TESTS_DIR "/fuzz/rtl_text/loop.rtl"};

static char *read_sample(Arena *arena, size_t index)
{
    char *text;
    g_assert_true(g_file_get_contents(SAMPLES[index], &text, NULL, NULL));
    return arena_adopt(arena, text, g_free);
}

/* The samples are written as the printer writes, so they hold version 1 of the format still. */
static void test_samples(void)
{
    Arena *arena = arena_new();
    for (size_t i = 0; i < G_N_ELEMENTS(SAMPLES); i++) {
        const char *text = read_sample(arena, i);
        g_assert_cmpstr(renumbered(arena, module_text(arena, parse_module(arena, text))), ==,
                        renumbered(arena, text));
    }
    arena_free(arena);
}

static void test_released_documents(void)
{
    static const char *const PATHS[] = {TESTS_DIR "/released/portable.rtl",
                                        TESTS_DIR "/released/closed.rtl"};
    Arena *arena = arena_new();
    int functions = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(PATHS); i++) {
        g_autofree char *text = NULL;
        size_t length, used;
        g_assert_true(g_file_get_contents(PATHS[i], &text, &length, NULL));
        for (size_t at = 0; at < length; at += used) {
            const char *error = NULL;
            const Module *module = rtl_parse(arena, text + at, length - at, &used, &error);
            g_assert_cmpstr(error, ==, NULL);
            VEC_EACH (Symbol *const, symbol, module->symbols)
                functions += (*symbol)->function != NULL;
        }
    }
    g_assert_cmpint(functions, ==, 12);
    arena_free(arena);
}

static void test_random_round_trips(void)
{
    PassOptions options = pass_options_for_level(1);
    for (int seed = 0; seed < seeds_to_try(100); seed++) {
        Arena *arena = arena_new();
        Function *function = random_function(arena, seed);
        uint64_t digest = observe(arena, function).digest;
        const Function *optimized = passes_run(function, &options, NULL, NULL);
        const char *alone = function_text(arena, optimized);
        g_assert_cmpstr(renumbered(arena, function_text(arena, parse_function(arena, alone))), ==,
                        renumbered(arena, alone));
        function->blocks = optimized->blocks;
        const Function *reread = parse_function(arena, module_text(arena, function->module));
        g_assert_cmpuint(observe(arena, reread).digest, ==, digest);
        arena_free(arena);
    }
}

static void test_several_documents(void)
{
    static const char text[] = "; first\nrtl 1\nend\n\nrtl 1 wraps\nend";
    Arena *arena = arena_new();
    const char *error;
    size_t used;
    g_assert_false(rtl_parse(arena, text, strlen(text), &used, &error)->signed_overflow_wraps);
    g_assert_true(parse_module(arena, text + used)->signed_overflow_wraps);
    arena_free(arena);
}

static void assert_refused(const char *text, const char *expected)
{
    Arena *arena = arena_new();
    const char *error;
    g_assert_null(rtl_parse(arena, text, strlen(text), NULL, &error));
    if (!strstr(error, expected))
        g_error("expected \"%s\", not \"%s\"", expected, error);
    arena_free(arena);
}

static void test_faults_of_syntax(void)
{
    assert_refused("", "1:1: expected 'rtl', but the text ends");
    assert_refused("rtl 2\nend", "this is RTL of version 2");
    assert_refused("rtl 1\n\nsymbol @a static : $t", "3:20: $t is not declared");
    assert_refused("rtl 1\nrecord $a\nrecord $a", "3:8: $a is declared twice");
    assert_refused("rtl 1\nsymbol @a static : integer", "2:20: expected a type, not 'integer'");
    assert_refused("rtl 1\nassembly \"open\n", "2:10: the string does not end");
    assert_refused("rtl 1\n\x80", "2:1: stray byte 0x80");
    assert_refused("rtl 1\nsymbol @a static : int size 4\ndata @a \"abc\"", "as long as");
    assert_refused("rtl 1\nsymbol @a static : int size 4\nrelocation @a 1 4 = @a", "outside");

    char *stars = g_strnfill(100000, '*');
    char *deep = g_strconcat("rtl 1\nalias $a : ", stars, NULL);
    assert_refused(deep, "nested more than 1000 deep");
    g_free(deep);
    g_free(stars);
}

static void test_faults_of_code(void)
{
    static const char *const cases[][2] = {
        {"%i = move %i", "its last instruction, and no other, must end it"},
        {"return\nreturn", "its last instruction, and no other, must end it"},
        {"return\nblock 1", "block 1: it is empty"},
        {"jump to 0", "a successor is the entry"},
        {"jump to 1", "does not exist"},
        {"branch %i to 1\nblock 1\nreturn", "wrong number of successors"},
        {"jump_to %p to 1\nblock 1\nreturn", "no label"},
        {"switch %i, %i, %i to 1, 1\nblock 1\nreturn", "integer constants"},
        {"return %p", "returns another type"},
        {"%i = add %i, 1:long\nreturn", "block 0, `%i = add %i, 1:long`: the types differ"},
        {"%i = add %i\nreturn", "wrong number of arguments"},
        {"add %i, %i\nreturn", "wrong kind of result"},
        {"%1:double = and 1.0:double, 2.0:double\nreturn", "wrong kind of argument"},
        {"%1:$T = move %i\nreturn", "the types differ"},
        {"%1:long = lt %i, %i\nreturn", "not an int"},
        {"%1:$S = convert %i\nreturn", "no such conversion"},
        {"%i = load %i\nreturn", "not a pointer"},
        {"%i = load %p [%p of int]\nreturn", "not an integer"},
        {"%i = load %p .wide\nreturn", "the member has another type"},
        {"%p = address %p .bits\nreturn", "a bit-field has no address"},
        {"store %p\nreturn", "do not match the path"},
        {"call %p as fn(int) void\nreturn", "wrong number of arguments"},
        {"call %p\nreturn", "needs a function type"},
        {"memzero %p, %i\nreturn", "must be constant"},
        {"text_keep %i\nreturn", "the text is missing"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        char *text = g_strconcat("rtl 1\nalias $T : int\nrecord $S\n"
                                 "members $S {\n.wide : long\n.bits : int bit_field width 1\n}\n"
                                 "symbol @f function : fn() int\nfunction @f {\n"
                                 "variable %i : int name \"i\"\nvariable %p : *int\nblock 0\n",
                                 cases[i][0], "\n}\nend", NULL);
        assert_refused(text, cases[i][1]);
        g_free(text);
    }
}

/* A seeded stand-in for tools/fuzz-rtl: pieces of a sample are cut out and pasted elsewhere. */
static void test_damaged_samples(void)
{
    int accepted = 0, seeds = seeds_to_try(5000);
    for (int seed = 0; seed < seeds; seed++) {
        Arena *arena = arena_new();
        Random random = {(uint64_t)seed << 32};
        const char *sample = read_sample(arena, seed % G_N_ELEMENTS(SAMPLES));
        GString *text = g_string_append(arena_string(arena), sample);
        int room = (int)text->len - 8, at = random_below(&random, room);
        int from = random_below(&random, room);
        g_string_erase(text, at, random_below(&random, 4));
        g_string_insert_len(text, at, sample + from, random_below(&random, 4));
        accepted += exercise_rtl_text(text->str, seed % 8 ? text->len : (size_t)from);
        arena_free(arena);
    }
    g_assert_cmpint(accepted, >, seeds / 20);
    g_assert_cmpint(accepted, <, seeds / 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/rtl-text/samples", test_samples);
    g_test_add_func("/rtl-text/released-documents", test_released_documents);
    g_test_add_func("/rtl-text/random-round-trips", test_random_round_trips);
    g_test_add_func("/rtl-text/several-documents", test_several_documents);
    g_test_add_func("/rtl-text/faults-of-syntax", test_faults_of_syntax);
    g_test_add_func("/rtl-text/faults-of-code", test_faults_of_code);
    g_test_add_func("/rtl-text/damaged-samples", test_damaged_samples);
    return g_test_run();
}
