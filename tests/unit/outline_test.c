/* Outlines of functions: conditions, obstacles, comments and pragmas; and presumed lines. */
#include "tests/unit/support/text_fixture.h"

#define FUNCTION(body) "void f(void) {\n" body "\n}\n"

static FunctionOutline outline_last(TextFixture *fixture)
{
    return outline_function(fixture->outliner, fixture->arena,
                            VEC_LAST(fixture->unit->functions)->node.range);
}

static void test_conditions(void)
{
    static const char *const cases[][2] = {
        {FUNCTION(""), NULL},
        {FUNCTION("#if 0\n#ifdef A\n#endif\n#endif"), NULL},
        {FUNCTION("#ifdef A\n#endif\n#if !defined A\n#endif\n#ifndef __STDC__\n#endif"),
         "!defined(A) && defined(__STDC__)"},
        {FUNCTION("#if A /* c */ >\\\n 1 // d\n#if B\n#endif\n#elif !C\n#ifdef "
                  "D\n#else\n#endif\n#elif E\n#endif"),
         "!(A > 1) && (!C) && !defined(D)"},
        {FUNCTION("#if !defined(A) || B\n#endif\n#if __has_include(<a/b.h>)\n#endif"),
         "(!defined(A) || B) && !(__has_include(<a/b.h>))"},
        {"#ifndef OUTER\n" FUNCTION("#ifdef A\n#define B\n#include \"absent.h\"\n#endif") "#endif",
         "!defined(A)"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TextFixture) fixture = text_fixture_new(cases[i][0], "");
        FunctionOutline outline = outline_last(fixture);
        g_assert_cmpstr(outline.obstacle, ==, NULL);
        g_assert_cmpstr(outline.condition, ==, cases[i][1]);
    }
}

static void test_obstacles(void)
{
    /* The text, and a word of the obstacle if there is one. */
    static const char *const cases[][2] = {
        {FUNCTION("#define B A\n#if C\n#endif\n#undef C"), "tests a macro"},
        {FUNCTION("#include <stddef.h>"), "#include"},
        {FUNCTION("#if 0\n#line 5\n#endif"), "#line"},
        {FUNCTION("# 5 \"a.c\""), "#line"},
        {"#ifdef A\nvoid f(int a) {\n#else\nvoid f(void) {\n#endif\n}", "balance"},
        {FUNCTION("#ifdef __has_builtin\n#if __has_builtin(a)\n#endif\n#endif"), "outside"},
        {"#ifdef A\n#define V\n#endif\n" FUNCTION("#ifdef A\n#elif V > 1\n#endif"), "outside"},
        {"#define HERE __LINE__\n" FUNCTION("#if HERE > 1\n#endif"), "place"},
        {"#ifdef A\n#define ID __COUNTER__\n#endif\n" FUNCTION("int ID;"), "__COUNTER__"},
        {"// c2copt off\n" FUNCTION(""), "off"},
        {"/* c2copt off: timing */\n" FUNCTION("") "/* c2copt on */", "off"},
        {FUNCTION("// c2copt off\n// c2copt on"), "off"},
        {"// c2copt off\n// c2copt on\n// c2copt offers\n" FUNCTION("") "// c2copt off", NULL},
        {FUNCTION("#pragma STDC FP_CONTRACT OFF"), "floating"},
        {"#define EXACT _Pragma(\"fp_contract(off)\")\n" FUNCTION("EXACT"), "floating"},
        {"#ifdef A\n#pragma STDC FENV_ACCESS ON\n#endif\n" FUNCTION(""), "floating"},
        {"#include \"a.h\"\n" FUNCTION("") "== a.h\n#pragma STDC FP_CONTRACT ON", "floating"},
        {"_Pragma(\"STDC FENV_ACCESS ON\")\n" FUNCTION(""), "floating"},
        {"#pragma STDC FENV_ACCESS ON\n#pragma STDC FP_CONTRACT OFF\n" FUNCTION(""), "floating"},
        {"#pragma STDC FENV_ACCESS ON\n#pragma STDC FENV_ACCESS OFF\n" FUNCTION(""), NULL},
        {"void g(void) {\n#pragma STDC FENV_ACCESS ON\n}\n" FUNCTION(
             "") "#pragma STDC FP_CONTRACT ON",
         NULL},
        {"#ifdef _OPENMP\n#pragma omp declare simd\n#endif\n/* c */" FUNCTION(""), "before"},
        {"#pragma acc routine\nvoid g(void);\n" FUNCTION(""), NULL},
        {FUNCTION("#pragma pack(1)"), "lasting"},
        {FUNCTION("#pragma GCC diagnostic push\n#pragma scop\n#\n_Pragma(\"omp barrier\")"), NULL},
        {"#define f g\n#include \"a.h\"\n#undef f\n#include \"a.h\"\n== a.h\n" FUNCTION(""),
         "more than once"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TextFixture) fixture = text_fixture_new(cases[i][0], "");
        const char *obstacle = outline_last(fixture).obstacle, *word = cases[i][1];
        g_test_message("case %zu", i);
        g_assert_cmpstr(obstacle && word && strstr(obstacle, word) ? word : obstacle, ==, word);
    }
    g_autoptr(TextFixture) strict = text_fixture_new(FUNCTION("int a?\?(1?\?);"), "-std=c99");
    g_assert_cmpstr(outline_last(strict).obstacle, ==, "it holds a trigraph");
}

static const char *text_of(Arena *arena, SourceRange range)
{
    return arena_strndup(arena, range.file->text + range.begin, range.end - range.begin);
}

static void test_comments_and_pragmas(void)
{
    g_autoptr(TextFixture) fixture =
        text_fixture_new("/* a */" FUNCTION("// b\r\n#if A /* c */\r\n/* d */\r\n#pragma "
                                            "e\r\n#else\r\n #pragma f g\r\n/* h */\r\n#endif"),
                         "");
    FunctionOutline outline = outline_last(fixture);
    g_assert_cmpint(outline.comments.count, ==, 2);
    g_assert_cmpstr(text_of(fixture->arena, outline.comments.at[0]), ==, "// b");
    g_assert_cmpstr(text_of(fixture->arena, outline.comments.at[1]), ==, "/* h */");
    g_assert_cmpint(outline.pragmas.count, ==, 1);
    g_assert_cmpstr(text_of(fixture->arena, outline.pragmas.at[0]), ==, "#pragma f g");
}

static void test_presumed_lines(void)
{
    g_autofree char *many = g_strnfill(10000, '\n');
    static const struct {
        const char *before;
        int line;
    } cases[] = {
        {"\r\n\r\\\n", 10004},
        {"#line 20 /* c */\r\n", 10020},
        {"# 30 \"a.c\"\n#if 0\n#line 5\n#endif\n", 10033},
        {"#define FIRST 40\n#line FIRST\n", 10040},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strdup_printf("%s%s/*@*/_Static_assert(__LINE__ == %d, \"\");/*@*/", cases[i].before,
                            many, cases[i].line);
        g_autoptr(TextFixture) fixture = text_fixture_new(text, "");
        SourceRange at = text_fixture_marked(fixture);
        g_assert_cmpint(outline_presumed_line(fixture->outliner, at.file, at.begin), ==,
                        cases[i].line);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/outline/conditions", test_conditions);
    g_test_add_func("/outline/obstacles", test_obstacles);
    g_test_add_func("/outline/comments-and-pragmas", test_comments_and_pragmas);
    g_test_add_func("/outline/presumed-lines", test_presumed_lines);
    return g_test_run();
}
