/* Regions and splicing on their own, with made-up replacements. A definition is `f(){...}`. */
#include "emit/splice.h"

#include <string.h>

enum { MOST = 8 };

typedef struct {
    Text text;
    Replacement replacements[MOST];
    int count;
} Case;

static Arena *arena;

static bool is_line_macro(void *context, Lexeme name)
{
    return lexeme_is(((Case *)context)->text.at, name, "__LINE__");
}

static Case prepare(const char *source)
{
    Case c = {.text = {source, strlen(source)}};
    for (const char *at = strstr(source, "f(){"); at; at = strstr(at + 1, "f(){"))
        c.replacements[c.count++] = (Replacement){
            .original = {at - source, strchr(at, '}') + 1 - source}, .text = "new\n()"};
    return c;
}

static const char *run(Case *c)
{
    SpliceOptions options = {.may_use_line = is_line_macro, .context = c, .highest_line = 1000};
    return splice(arena, c->text, c->replacements, c->count, &options).at;
}

static const char *spliced(const char *source)
{
    Case c = prepare(source);
    const char *result = run(&c);
    for (int i = 0; i < c.count; i++)
        g_assert_cmpstr(c.replacements[i].obstacle, ==, NULL);
    return result;
}

static Regions found_in(const char *text)
{
    return regions_find(arena, (Text){text, strlen(text)});
}

static const char *restored(const char *text)
{
    Regions found = found_in(text);
    g_assert_cmpstr(found.damage, ==, NULL);
    GString *out = arena_string(arena);
    size_t kept = 0;
    VEC_EACH (const Span, addition, found.additions) {
        g_string_append_len(out, text + kept, (gssize)(addition->begin - kept));
        kept = addition->end;
    }
    return g_string_append(out, text + kept)->str;
}

static const char *replaced(const char *text, const char *old, const char *new)
{
    GString *out = g_string_append(arena_string(arena), text);
    g_assert_cmpuint(g_string_replace(out, old, new, 1), ==, 1);
    return out->str;
}

#define OPENING "#ifndef C2COPT_OFF /* c2copt: generated, v1, sum 5ce75731 */\n"
#define MIDDLE "#else /* c2copt: original, edit here */\n"
#define CLOSING "#endif /* c2copt: end */\n"
#define REGION OPENING "new\n()\n" MIDDLE "  f(){} // tail\n" CLOSING

/* Files on disk hold this format, checksum and all. */
static void test_format(void)
{
    g_assert_cmpstr(spliced("a;\n  f(){} // tail\nb;\n"), ==, "a;\n" REGION "b;\n");
}

static void test_restores_any_layout(void)
{
    const char *before[] = {"",     "\xEF\xBB\xBF",   "a; ",   "/* a\n b */ ", "a \\\n",  "a;\r\n",
                            "a;\r", "#error don't\n", "f(){}", "f(){} a;",     "a;\n\\\n"};
    const char *after[] = {"",      " ",          "\n",        "\r\n",         "\r",
                           " b;",   "b;\r\n",     " // c",     " /* c\n */\n", " /* c */ b;\n",
                           "f(){}", " \\\n b;\n", " __LINE__", "\n__LINE__"};
    for (size_t i = 0; i < G_N_ELEMENTS(before); i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(after); j++) {
            const char *source = arena_printf(arena, "%sf(){}%s", before[i], after[j]);
            g_assert_nonnull(strstr(spliced(source), "new"));
            g_assert_cmpstr(restored(spliced(source)), ==, source);
        }
    }
}

static void test_seams_stay_apart_after_edits(void)
{
    const char *text = spliced("a; f(){} b;\n");
    g_assert_cmpstr(restored(replaced(text, "a;", "a; // c")), ==, "a; // c\n f(){} b;\n");
    g_assert_cmpstr(restored(replaced(text, "f(){}", "f(){} // c")), ==, "a; f(){} // c\n b;\n");
    g_assert_cmpstr(restored(replaced(text, " b;", "#define B")), ==, "a; f(){}\n#define B\n");
    g_assert_cmpstr(restored(replaced(text, "a;", "#define A")), ==, "#define A\n f(){} b;\n");
}

static bool is_edited(const char *text)
{
    Regions found = found_in(text);
    g_assert_cmpstr(found.damage, ==, NULL);
    g_assert_cmpint(found.regions.count, ==, 1);
    return found.regions.at[0].is_edited;
}

static void test_edits(void)
{
    Case c = prepare("f(){}\n");
    c.replacements[0].text = "a - -b; // one two\nputs(\"x y\"); /* three four */";
    c.replacements[0].condition = "N > 1";
    const char *text = run(&c);
    g_assert_false(is_edited(replaced(text, "f(){}", "g() { other; }")));
    g_assert_false(is_edited(replaced(text, "a - -b", "a-\n\t- b")));
    g_assert_false(is_edited(replaced(text, "one two", "one\n// two")));
    g_assert_false(is_edited(replaced(text, "three four", "three\n * four")));
    g_assert_false(is_edited(replaced(text, "x y", "x \"\n\"y")));
    g_assert_false(is_edited(replaced(text, "generated, v1", "generated, \\\n * v1")));
    g_assert_true(is_edited(replaced(text, "a - -b", "a --b")));
    g_assert_true(is_edited(replaced(text, "x y", "x  y")));
    g_assert_true(is_edited(replaced(text, "one two", "one too")));
    g_assert_true(is_edited(replaced(text, "\nputs", " puts")));
    g_assert_true(is_edited(replaced(text, "N > 1", "N > 2")));
}

static void test_damage(void)
{
    const char *damaged[] = {
        OPENING "x\n" CLOSING,
        OPENING "x\n" MIDDLE "y\n",
        "x\n" MIDDLE "y\n" CLOSING,
        "y\n" CLOSING,
        OPENING REGION,
        OPENING MIDDLE REGION,
        OPENING MIDDLE "<<<<<<< a\nx\n=======\ny\n>>>>>>> b\n" CLOSING,
        OPENING "<<<<<<< a\n" MIDDLE "=======\n" MIDDLE ">>>>>>> b\n" CLOSING,
        "<<<<<<< a\n" OPENING "=======\nusers_text;\n>>>>>>> b\n" MIDDLE CLOSING,
        "<<<<<<< a\nusers_text;\n=======\n" OPENING ">>>>>>> b\n" MIDDLE CLOSING,
        replaced(REGION, "v1", "v2"),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(damaged); i++)
        g_assert_nonnull(found_in(damaged[i]).damage);
}

static void test_conflict_in_generated_part(void)
{
    const char *text = "a;\n<<<<<<< a\n" OPENING "|||||||\n" OPENING "=======\n" OPENING
                       ">>>>>>> b\n<<<<<<< a\nx\n=======\ny\n>>>>>>> b\n" MIDDLE "f(){}\n" CLOSING;
    g_assert_true(is_edited(text));
    g_assert_cmpstr(restored(text), ==, "a;\nf(){}\n");
}

static void test_lookalikes(void)
{
    const char *texts[] = {"// \\\n" CLOSING,
                           "s = R\"x(\n" REGION ")x\";\n",
                           "s = \"\\\n" CLOSING,
                           "/*\n" CLOSING,
                           "#endif /* c2copt: end of our block */\n",
                           "x; /* c2copt: end */\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_assert_cmpstr(restored(texts[i]), ==, texts[i]);
}

static const char *line_directives(const char *text)
{
    GString *numbers = arena_string(arena);
    for (const char *at = strstr(text, "#line "); at; at = strstr(at + 1, "#line "))
        if (g_str_has_prefix(at + strcspn(at, "/\n"), "/* c2copt"))
            g_string_append_len(numbers, at + 6, (gssize)strcspn(at + 6, "/"));
    return numbers->str;
}

static void test_line_directives(void)
{
    const char *cases[][2] = {
        {"__LINE__\nf(){}\n#define L __LINE__\n\"__LINE__\"\n", ""},
        {"\nf(){\n__LINE__}\nx\n", "2 2 "},
        {"f(){}\nx\nf(){}\n__LINE__\n", "4 "},
        {"f(){\n} __LINE__\n", "2 "},
        {"#if A\nf(){}\nx\n#else\n__LINE__\n#endif\n__LINE__\n", "5 7 "},
        {"f(){}\n#if A\n__LINE__\n#else\n__LINE__\n#endif\n__LINE__\n", "2 "},
        {"#if A\n#line 9\nf(){}\n#endif\n#line 20\n__LINE__\n", ""},
        {"#line 50\n\nf(){}\n__LINE__\n", "52 "},
        {"#if A\n# 50 \"x\"\n#else\nf(){}\n__LINE__\n#endif\n", "5 "},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_cmpstr(line_directives(spliced(cases[i][0])), ==, cases[i][1]);

    Case c = prepare("\nf(){}\nx\n");
    c.replacements[0].sets_line = true;
    g_assert_cmpstr(line_directives(run(&c)), ==, "2 2 3 ");
}

static void test_obstacles(void)
{
    const char *sources[] = {
        "#if A\n#line 9\n#endif\nf(){}\n__LINE__\n",
        "#line N\nf(){__LINE__}\n",
        "#line 2000\nf(){}\n__LINE__\n",
        "#if A\nf(){}\n#elif __LINE__\n#endif\n",
        "#if A\nf(){\n#endif\n}\n",
        "f(){ f(){ }\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        Case c = prepare(sources[i]);
        g_assert_cmpstr(run(&c), ==, sources[i]);
        g_assert_nonnull(c.replacements[0].obstacle);
    }
}

int main(int count, char **arguments)
{
    g_test_init(&count, &arguments, NULL);
    g_test_add_func("/splice/format", test_format);
    g_test_add_func("/splice/restores-any-layout", test_restores_any_layout);
    g_test_add_func("/splice/seams-stay-apart-after-edits", test_seams_stay_apart_after_edits);
    g_test_add_func("/splice/edits", test_edits);
    g_test_add_func("/splice/damage", test_damage);
    g_test_add_func("/splice/conflict-in-generated-part", test_conflict_in_generated_part);
    g_test_add_func("/splice/lookalikes", test_lookalikes);
    g_test_add_func("/splice/line-directives", test_line_directives);
    g_test_add_func("/splice/obstacles", test_obstacles);
    arena = arena_new();
    int status = g_test_run();
    arena_free(arena);
    return status;
}
