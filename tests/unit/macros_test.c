/* The macro table: what names mean where, what varies between builds, and the record of expansion.
 */
#include "tests/unit/support/text_fixture.h"

/* The use is an argument that is expanded and then dropped, so it need not be C. */
static TextFixture *fixture_with(const char *before, const char *use, const char *after,
                                 const char *flags)
{
    g_autofree char *text = g_strdup_printf(
        "#define DROP(...)\n#define SCAN(...) DROP(__VA_ARGS__)\n%s\nSCAN(/*@*/%s/*@*/)\n%s",
        before, use, after);
    return text_fixture_new(text, flags);
}

static const Expanded *expand(TextFixture *fixture)
{
    const char *reason = NULL;
    const Expanded *expanded =
        macros_expand(fixture->macros, fixture->arena, text_fixture_marked(fixture), &reason);
    g_assert_cmpstr(reason, ==, NULL);
    return expanded;
}

typedef struct {
    const char *before, *use, *expected, *after, *flags;
} Case;

static void check_cases(const Case *cases, size_t count,
                        const char *(*describe)(Arena *, const Expanded *))
{
    for (const Case *at = cases; at < cases + count; at++) {
        g_autoptr(TextFixture) fixture = fixture_with(
            at->before, at->use, at->after ? at->after : "", at->flags ? at->flags : "");
        g_test_message("case %s", at->use);
        g_assert_cmpstr(describe(fixture->arena, expand(fixture)), ==, at->expected);
    }
}

static const char *describe_tokens(Arena *arena, const Expanded *expanded)
{
    GString *text = arena_string(arena);
    VEC_EACH (const Token, token, expanded->tokens)
        append_apart(text, token->text, true);
    return text->str;
}

#define QUOTE "#define Q(x) #x\n#define XQ(x) Q(x)\n"
#define DEFAULT_N "#ifndef N\n#define N 100\n#endif\n"

static void test_tokens(void)
{
    static const Case cases[] = {
        {"#define f(a) a*g\n#define g(a) f(a)", "f(2)(9)", .expected = "2 * 9 * g"},
        {"#define t(x,y,z) x ## y ## z", "t(1,2,3) t(,4,5) t(6,,7) t(,,) t(<,<,=)",
         .expected = "123 45 67 <<="},
        {QUOTE, "Q( a  +/**/\"\\n\"\n<: ) Q()", .expected = "\"a + \\\"\\\\n\\\" <:\" \"\""},
        {"#define H # ## #\n" QUOTE, "XQ(H)", .expected = "\"##\""},
        {"#define P(f, rest...) p(f, ##rest)", "P(1) P(1,) P(1,2,3)",
         .expected = "p ( 1 ) p ( 1 , ) p ( 1 , 2 , 3 )"},
        {"#define P(...) p(0, ##__VA_ARGS__)", "P()", .expected = "p ( 0 )"},
        {"#define P(...) p(0, ##__VA_ARGS__)", "P()", "p ( 0 , )", .flags = "-std=c99"},
        {"#define E\n#define O(x, ...) __VA_OPT__(a x ## x) ## b #__VA_OPT__(c)", "O(,1) O(1,E)",
         .expected = "a b \"c\" b \"\""},
        {"#define L(x) x __LINE__\n#line 50", "L(__LINE__\n) __COUNTER__ __FILE__",
         .expected = "50 51 0 \"\""},
        {"#define A 1\n#undef A\n#define B 1\n#undef B\n#define B 2", "A B C", "A 2 C",
         .after = "#define C 3"},
        {"#define A 1\n#pragma push_macro(\"A\")\n#undef A\n#define A 2\n#pragma pop_macro(\"A\")",
         "A", .expected = "1"},
        {"#define A 1\n#if 0\n#undef A\n#endif", "A\n#if A\nx\n#elif 1\ny\n#else\nz\n#endif\n",
         .expected = "1 x"},
        {"#define A 1\n#include \"u.h\"\n#define U\n#define B A\n#include \"u.h\"", "B", "A",
         .after = "== u.h\n#ifdef U\n#undef A\n#endif"},
        {"#include \"o.h\"\n#define A 1\n#include \"o.h\"\n#define B A", "B", "1",
         .after = "== o.h\n#pragma once\n#undef A"},
        {"#ifndef AGAIN\n#define AGAIN\n#define V 1\n#include \"s.h\"\n#endif", "V", "3",
         .after = "== s.h\n#if V == 1\n#undef V\n#define V 2\n#include \"s.h\"\n#else\n#undef "
                  "V\n#define V 3\n#endif"},
    };
    check_cases(cases, G_N_ELEMENTS(cases), describe_tokens);
}

static void test_what_varies(void)
{
    static const Case cases[] = {
        {"#define A 1\n#define F(x) x + A", "F(2)", .expected = "2 + 1"},
        {DEFAULT_N "#define F(x) x * N", "F(N)", .expected = "N * N"},
        {"#include <limits.h>", "INT_MAX __SIZE_TYPE__ D __LINE__",
         "INT_MAX __SIZE_TYPE__ D __LINE__", .flags = "-DD=1"},
        {"#define A 1\n#ifdef BIG\n#undef A\n#define A 2\n#endif", "A", .expected = "A"},
        {"#define A 1", "A", "1", .after = "#ifdef BIG\n#undef A\n#endif"},
        {"#define A 1\n#ifdef X\n#include \"absent.h\"\n#endif\n#define B 2", "A B",
         .expected = "A 2"},
        {"#ifndef X\n#define A 1", "A", "1", .after = "#endif"},
        {"#if 0\n#else\n#define A 1\n#endif\n#if 1\n#define B 2\n#endif", "A B", .expected = "1 2"},
        {"#include \"g.h\"", "A G", "1 G",
         .after = "== g.h\n#if !defined(G)\n#define G\n#define A 1\n#endif"},
        {"#include \"d.h\"", "N M", "N M",
         .after = "== d.h\n#ifndef N\n#define N 1\n#define M 2\n#endif"},
        {"#ifndef X\n#include \"a.h\"\n#endif", "A", "A", .after = "== a.h\n#define A 1"},
        {"#define H \"a.h\"\n#include H", "A", "A", .after = "== a.h\n#define A 1"},
        {"#define self (self + 1)", "self", .expected = "self"},
        {QUOTE "#define V 1\n#ifndef X\n#undef V\n#endif", "XQ(V)", .expected = "XQ(V)"},
        {DEFAULT_N QUOTE "#define K 5", "Q(N) XQ(K) XQ(N)", .expected = "\"N\" \"5\" XQ(N)"},
        {QUOTE "#ifdef X\n#define V 1\n#endif", "XQ(V) XQ(W)", .expected = "XQ(V) \"W\""},
        {DEFAULT_N "#ifndef X\n#define V(x) (x)\n#endif\n#define K 5\n#define F(x) V(x+1)",
         "F(N * K)", .expected = "V(N * 5+1)"},
        {DEFAULT_N "#include <assert.h>\n#define CHECK(x) assert(x)", "CHECK(i) CHECK(N)",
         .expected = "assert(i) CHECK(N)"},
        {"#ifndef X\n#define PAIR 1, 2\n#define ALIAS ADD\n#endif\n#define ADD(a, b) a + "
         "b\n#define F(x) ADD(x)",
         "F(PAIR) ALIAS (3, /* c */ 4)", .expected = "F(PAIR) ALIAS (3, /* c */ 4)"},
    };
    check_cases(cases, G_N_ELEMENTS(cases), respell);
}

/* Each expansion as `text=first-end`, with `<parent`, a `!` if it is written, and its uses. */
static const char *describe_record(Arena *arena, const Expanded *expanded)
{
    GString *out = arena_string(arena);
    for (int i = 0; i < expanded->expansions.count; i++) {
        const Expansion *at = expanded->expansions.at[i];
        g_string_append_printf(out, "%s%s%s=%d-%d", i ? " " : "", at->text,
                               at->written.file ? "!" : "", at->first, at->end);
        if (at->parent)
            g_string_append_printf(out, "<%s", at->parent->name);
        VEC_EACH (const ArgumentUse, use, at->uses)
            g_string_append_printf(out, ",%d:%d-%d", use->parameter, use->first, use->end);
        g_string_append(out, at->quotes_or_pastes ? ",#" : "");
    }
    return out->str;
}

static void test_record(void)
{
    static const Case cases[] = {
        {"#define A 1\n#define E\n#define F(x, y) x + x y", "E F(A, E)",
         .expected = "E!=0-0 F(A, E)!=0-3,0:0-1,0:2-3,1:3-3 A!=0-1<F A!=2-3<F E!=3-3<F"},
        {"#define G(x) [x]\n#define F(x) G(x + 1)", "F(a)",
         .expected = "F(a)!=0-5,0:1-2 G(a + 1)=0-5<F,0:1-4"},
        {"#define G(x) x\n#define F G", "F(a) b", .expected = "F(a)!=0-1 G(a)=0-1<F,0:0-1"},
        {"#define G(x) x\n#define F(f) f(1)", "F(G)", .expected = "F(G)!=0-1,# G(1)=0-1<F,0:0-1"},
        {"#define F(x) x #x", "F(a)", .expected = "F(a)!=0-2,0:0-1,#"},
    };
    check_cases(cases, G_N_ELEMENTS(cases), describe_record);
}

static void assert_refused(const char *text, const char *expected)
{
    g_autoptr(TextFixture) fixture = text_fixture_new(text, "");
    const char *reason = NULL;
    g_assert_null(
        macros_expand(fixture->macros, fixture->arena, text_fixture_marked(fixture), &reason));
    g_assert_cmpstr(reason, ==, expected);
}

static void test_refusals(void)
{
    g_autoptr(GString) bomb = g_string_new("#define B0\n");
    for (int i = 1; i <= 19; i++)
        g_string_append_printf(bomb, "#define B%d B%d B%d\n", i, i - 1, i - 1);
    assert_refused(g_string_append(bomb, "/*@*/B19/*@*/")->str,
                   "its macros expand to too much text");
    g_autoptr(GString) deep = g_string_new("#define I(x) x\n/*@*/");
    for (int i = 0; i < 600; i++)
        g_string_append(deep, i < 300 ? "I(" : ")");
    assert_refused(g_string_append(deep, "/*@*/")->str, "its macros nest too deeply");
    assert_refused("/*@*/\n#include <stddef.h>\n/*@*/", "it holds an #include");
    assert_refused("#define I(x) x\n/*@*/I(/*@*/)", "the arguments of a macro have no end");
    assert_refused("#define E\n#define f(x)\n/*@*/int f E(void);/*@*/",
                   "it keeps a macro from being expanded");
    assert_refused("_Pragma(\"pop_macro(\\\"A\\\")\") /*@*//*@*/", "_Pragma may restore a macro");
    assert_refused("#define A 1\n#include \"u.h\"\n#define U 1\n#include \"u.h\"\n#define B A\n"
                   "enum { /*@*/B/*@*/ };\n== u.h\n#if U > 0\n#undef A\n#endif",
                   "it is not clear what one of its macros means");
}

static void test_names(void)
{
    g_autoptr(TextFixture) fixture = text_fixture_new(
        "#undef A\n#define A 1\n#ifdef X\n#undef A\n#define B 1\n#endif\n#undef C\n"
        "#define E 1\n#undef E\n#define F 1\n#undef F\n#define F 2",
        "-DD");
    for (const char *name = "ABCDEFG"; *name; name++) {
        char text[] = {*name, '\0'};
        g_assert_cmpint(macros_ever_define(fixture->macros, text), ==,
                        strchr("ABDEF", *name) != NULL);
        g_assert_cmpint(macros_is_settled(fixture->macros, text), ==, strchr("AD", *name) != NULL);
    }
}

static void test_declarations(void)
{
    static const struct {
        const char *text;
        bool varies;
    } cases[] = {
        {"int x; int f(void) { return x; }", false},
        {"#ifdef A\nlong x;\n#else\nint x;\n#endif\nint f(void) { return x; }", true},
        {"#ifdef A\nlong x;\n#endif\n#ifndef A\nint x;\n#endif\nint f(void) { return x; }", true},
        {"#ifdef A\n#define x 1\n#else\nint x;\n#endif\nint f(void) { return x; }", true},
        {"#ifdef A\n#include <x.h>\n#else\nint x;\n#endif\nint f(void) { return x; }", true},
        {"#ifdef A\nint g(void) { long x; }\n#else\nint x;\n#endif\nint f(void) { return x; }",
         false},
        {"#ifdef A\nlong x;\n#else\nint x;\nint f(void) { return x; }\n#endif", false},
        {"static\n#ifdef A\nlong\n#endif\nint x; int f(void) { return x; }", true},
        {"#ifdef A\nvolatile\n#endif\nint x; int f(void) { return x; }", true},
        {"#ifdef A\n#include \"b.h\"\n#else\n#include \"a.h\"\n#endif\nint f(void) { return x; "
         "}\n== a.h\nint x;",
         true},
        {"#include \"a.h\"\nint f(void) { return x; }\n== a.h\n#ifndef A_H\n#define A_H\nint "
         "x;\n#endif",
         false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TextFixture) fixture = text_fixture_new(cases[i].text, "");
        const Decl *user = VEC_LAST(fixture->unit->functions);
        const Decl *x = user->body->children.at[0]->expr->decl;
        g_test_message("case %zu", i);
        g_assert_cmpint(
            macros_declaration_varies(fixture->macros, "x", x->node.range, user->node.range), ==,
            cases[i].varies);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/macros/tokens", test_tokens);
    g_test_add_func("/macros/what-varies", test_what_varies);
    g_test_add_func("/macros/record", test_record);
    g_test_add_func("/macros/refusals", test_refusals);
    g_test_add_func("/macros/names", test_names);
    g_test_add_func("/macros/declarations", test_declarations);
    return g_test_run();
}
