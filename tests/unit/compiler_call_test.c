/* What c2copt takes from a compiler's command line. */
#include "src/workflow/compiler_call.h"

static Arena *arena;

static CompilerCall read_call(const char *line, const char *directory)
{
    char **words = arena_adopt(arena, g_strsplit(line, " ", -1), (GDestroyNotify)g_strfreev);
    Words command = {.at = (const char **)words, .count = (int)g_strv_length(words)};
    return compiler_call_read(arena, command, directory);
}

static const char *joined(Words words)
{
    return arena_adopt(arena, g_strjoinv(" ", (char **)words_terminated(arena, words)), g_free);
}

static void test_tuning(void)
{
    const char *cases[][2] = {
        {"gcc", "--for=simple -fno-strict-aliasing"},
        {"tcc -O2", "--for=simple -fno-strict-aliasing"},
        {"cc -O2 -O", "-fno-strict-aliasing"},
        {"ccomp -O2", "-fno-strict-aliasing"},
        {"ccache /usr/bin/clang-19 -O3", "--for=optimizing"},
        {"gcc-12 -Os", "--for=optimizing -Os"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_cmpstr(joined(read_call(cases[i][0], NULL).tuning), ==, cases[i][1]);
}

static void test_parsing(void)
{
    CompilerCall call = read_call("arm-none-eabi-gcc -Ia -isystem /b -D X -include absent.h -Wall "
                                  "-fwrapv -fnew -mthumb -MT t.c -o o.c -c k.c -x c++ z.c",
                                  "/build");
    g_assert_cmpstr(
        joined(call.parsing), ==,
        "--target=arm-none-eabi -I /build/a -isystem /b -D X -include absent.h -fwrapv");
    g_assert_cmpint(call.sources.count, ==, 1);
    g_assert_cmpstr(call.output, ==, "o.c");
    g_assert_null(call.unsupported);
}

static void test_odd_commands(void)
{
    g_assert_cmpstr(read_call("gcc -Wp,-MMD,.k.d -c k.c", NULL).depfile, ==, ".k.d");
    g_assert_cmpstr(read_call("gcc k.c -I", NULL).unsupported, ==, "-I");
    g_assert_cmpint(read_call("distcc clang++ k.c", NULL).kind, ==, COMPILER_CXX);
    g_assert_cmpint(read_call("distcc -c k.c", NULL).sources.count, ==, 1);
}

int main(int count, char **arguments)
{
    g_test_init(&count, &arguments, NULL);
    g_test_add_func("/compiler-call/tuning", test_tuning);
    g_test_add_func("/compiler-call/parsing", test_parsing);
    g_test_add_func("/compiler-call/odd-commands", test_odd_commands);
    arena = arena_new();
    int status = g_test_run();
    arena_free(arena);
    return status;
}
