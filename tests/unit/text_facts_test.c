/* What a text may do, together with every definition of its macros. */
#include "tests/unit/support/text_fixture.h"

static const char definitions[] =
    "#include <assert.h>\n#include <errno.h>\n#include <limits.h>\n#include <stddef.h>\n"
    "#include <stdarg.h>\n"
    "#ifndef N\n#define N 100\n#endif\n"
    "#ifndef MIN\n#define MIN(a, b) (a < b ? a : b)\n#endif\n"
    "#ifndef HOOK\n#define HOOK ((void)0)\n#endif\n"
    "#ifdef SINGLE\n#define REAL float\n#define VALUE(x) x##f\n#define ROOT sqrtf\n"
    "#else\n#define REAL double\n#define VALUE(x) x\n#define ROOT sqrt\n#endif\n"
    "#ifdef DEBUG\n#define TRACE(x) (count++, log->last = x)\n#define ONLY(x) x\n#define WIDE "
    "wide\n"
    "#else\n#define TRACE(x)\n#endif\n"
    "#ifdef SLOW\nint get(int);\nextern int size;\n#else\n#define get(i) (i)\n#define size "
    "8\n#endif\n"
    "#define BOUND(a, b) (N + b)\n#define APPLY(f) f(1)\n#define SAY(arguments) say arguments\n"
    "#define ARGUMENTS (1)\n#define CAST (long)\n#define again(x) again(x)\n"
    "#define STOP break\n#define SKIP continue\n#define ONCE do { STOP; } while (0)\n"
    "#define AT_HERE __LINE__\n#define AT(x) AT_##x\n#define UPDATE(op) a op##= 1\n"
    "#define DECLARE int d;\n"
    "#define LIST(x, ...) x, ##__VA_ARGS__\n#define SIMD _Pragma(\"omp simd\")\n";

/* One letter for each fact, in the order of their bits. */
static const char *describe(Arena *arena, unsigned may)
{
    static const char letters[] = "=&c*;bgrsvl+p#?:";
    GString *out = arena_string(arena);
    for (int bit = 0; letters[bit]; bit++)
        if (may & 1U << bit)
            g_string_append_c(out, letters[bit]);
    return out->str;
}

static void test_facts(void)
{
    static const char *const cases[][2] = {
        {"a + b * 2 & c <= 3 == d != e >= f ? g : h", ""},
        {"a <<= 1", "="},
        {"--a", "="},
        {"a = 1", "="},
        {"UPDATE(+)", "=c*#"},
        {"int a = 1, *b = 0; T c = {.d = 1, [2] = 3};", "*;"},
        {"int a = b = 1;", "=;"},
        {"int a; a = 1;", "=;"},
        {"{ a.b = 1; }", "=*;"},
        {"for (int i = 0; ;) { }", ";"},
        {"BOUND(int, a = 1)", "="},
        {"&a", "&"},
        {"(T)&a", "&"},
        {"(a + 1) & b", ""},
        {"(a) & 1", ""},
        {"a && b", ""},
        {"*p", "*"},
        {"(T)*p", "*"},
        {"CAST *p", "*"},
        {"N * a", ""},
        {"BOUND(1, 2) * a", ""},
        {"(char **)p", ""},
        {"a[1]", "*"},
        {"p->m", "*"},
        {"return *p", "*;r"},
        {"if (a) *p", "*;"},
        {"f(1)", "c"},
        {"(f)(1)", "c"},
        {"(int)(a)", ""},
        {"(REAL)(a)", ""},
        {"if (a) (b)", ";"},
        {"sizeof(a) + _Alignof(int) + (__typeof__(a))(b)", ""},
        {"__attribute__((aligned(8)))", ""},
        {"__attribute__((cleanup(f)))", "c"},
        {"_Generic(a, int: 1, default: 2)", ""},
        {"APPLY(g)", "c"},
        {"SAY((1))", "c"},
        {"f ARGUMENTS", "c"},
        {"ROOT(a)", "c"},
        {"again(1)", "c"},
        {"ONLY(1)", "c"},
        {"get(1)", "c"},
        {"size", "*"},
        {"VALUE(1.0)", "#"},
        {"LIST(1)", ""},
        {"TRACE(1)", "=*"},
        {"MIN(1, 2)", "?"},
        {"GIVEN(1)", "?"},
        {"HOOK", "?"},
        {"N + M", ""},
        {"STOP", ";b"},
        {"ONCE", ";"},
        {"while (a) { STOP; } ", ";"},
        {"while (a) { } STOP;", ";b"},
        {"switch (a) { case 1: default: STOP; }", ";"},
        {"switch (a) { SKIP; }", ";b"},
        {"for (;;) { case 1: ; }", ";b"},
        {"do { } while (0); break;", ";b"},
        {"#if A\nfor (;;) {\n#else\n{\n#endif\nbreak; }", ";b"},
        {"a = 1;\n#if 0\ngoto out;\n#endif", "=;g"},
        {"out: ;", ";:"},
        {"DECLARE a = *p;", "=*;"},
        {"static volatile int a", "sv"},
        {"AT(HERE)", "l#"},
        {"__COUNTER__", "+"},
        {"SIMD", "p"},
        {"INT_MAX + (NULL == p) + offsetof(T, m)", ""},
        {"errno", "c*"},
        {"va_arg(v, int)", "=&c*"},
    };
    g_autoptr(TextFixture) fixture = text_fixture_new(definitions, "-DM=5 -DGIVEN(x)=x");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *text = cases[i][0];
        unsigned may = macros_facts(fixture->macros, fixture->arena, text, strlen(text)).may;
        g_assert_cmpstr(arena_printf(fixture->arena, "%s: %s", text, describe(fixture->arena, may)),
                        ==, arena_printf(fixture->arena, "%s: %s", text, cases[i][1]));
    }
}

static void test_disabled_assert_uses_line(void)
{
    g_autoptr(TextFixture) fixture = text_fixture_new(definitions, "-DNDEBUG");
    unsigned may = macros_facts(fixture->macros, fixture->arena, "assert(1)", 9).may;
    g_assert_cmpuint(may & (MAY_USE_LINE | MAY_CALL), ==, MAY_USE_LINE | MAY_CALL);
}

static void test_names(void)
{
    static const char text[] = "(int)a.b + TRACE(a) + WIDE";
    g_autoptr(TextFixture) fixture = text_fixture_new(definitions, "");
    TextFacts facts = macros_facts(fixture->macros, fixture->arena, text, strlen(text));
    GString *names = arena_string(fixture->arena);
    for (int i = 0; i < facts.names.count; i++)
        append_apart(names, facts.names.at[i], true);
    g_assert_cmpstr(names->str, ==, "a TRACE WIDE count log wide");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/facts/may", test_facts);
    g_test_add_func("/facts/disabled-assert", test_disabled_assert_uses_line);
    g_test_add_func("/facts/names", test_names);
    return g_test_run();
}
