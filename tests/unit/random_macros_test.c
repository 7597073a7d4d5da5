/*
 * Random macros against `clang-19 -E`. The expander must give clang's tokens. And, as the C route
 * relies on, text with the varying expansions put back must preprocess as the original does, under
 * other -D options too. Macros come in families, within which any may use any other.
 */
#include "tests/unit/support/text_fixture.h"

#include <stdlib.h>

enum { MACROS = 8, USES = 12 };

typedef struct {
    GRand *random;
    GString *text;
    int family;
    int arity[MACROS]; /* -1 if object-like; 3 stands for (a, ...) */
} Generator;

static int pick(Generator *generator, int count)
{
    return g_rand_int_range(generator->random, 0, count);
}

static void add_pieces(Generator *generator, int arity, int depth);

static void add_arguments(Generator *generator, int callee, int arity, int depth)
{
    int count = callee == 3 ? 1 + pick(generator, 3) : callee < 0 ? 1 : callee;
    g_string_append_c(generator->text, '(');
    for (int i = 0; i < count; i++) {
        g_string_append(generator->text, i ? "," : "");
        add_pieces(generator, arity, depth + 1);
    }
    g_string_append_c(generator->text, ')');
}

static void add_piece(Generator *generator, int arity, int depth)
{
    static const char *const plain[] = {"x", "1", "+", "\"s\"", "ONLY_OTHER"};
    static const char *const variadic[] = {"__VA_ARGS__", "(x, ## __VA_ARGS__)", "__VA_OPT__(+ a)"};
    GString *text = generator->text;
    const char *parameter = arity == 2 && pick(generator, 2) ? "b" : "a";
    int choice = pick(generator, arity > 0 ? 16 : 8), macro = pick(generator, MACROS);
    if (choice < 2 || (choice < 8 && depth > 2)) {
        g_string_append(text, plain[pick(generator, G_N_ELEMENTS(plain))]);
    } else if (choice < 7) {
        g_string_append_printf(text, "M%d_%d", generator->family, macro);
        if (generator->arity[macro] >= 0 && choice > 2)
            add_arguments(generator, generator->arity[macro], arity, depth);
    } else if (choice == 7) {
        add_arguments(generator, -1, arity, depth);
    } else if (choice == 8) {
        g_string_append_printf(text, "#%s", parameter);
    } else if (choice == 9 && pick(generator, 4) == 0) {
        g_string_append_printf(text, "x ## %s", parameter);
    } else {
        g_string_append(text, arity == 3 && choice > 12 ? variadic[choice - 13] : parameter);
    }
}

static void add_pieces(Generator *generator, int arity, int depth)
{
    for (int count = pick(generator, 8) ? 1 + pick(generator, 2) : 0; count > 0; count--) {
        g_string_append_c(generator->text, ' ');
        add_piece(generator, arity, depth);
    }
}

static void add_definition(Generator *generator, int macro, bool varies)
{
    static const char *const heads[] = {" ", "()", "(a)", "(a, b)", "(a, ...)"};
    g_string_append_printf(generator->text, "#define M%d_%d%s", generator->family, macro,
                           heads[generator->arity[macro] + 1]);
    add_pieces(generator, generator->arity[macro], 1);
    /* What another build makes of a last name and the text after it is not the expander's to say.
     */
    g_string_append(generator->text, varies ? " +\n" : "\n");
}

static void add_definitions(Generator *generator)
{
    for (int i = 0; i < MACROS; i++)
        generator->arity[i] = pick(generator, 3) ? pick(generator, 4) : -1;
    for (int i = 0; i < MACROS; i++) {
        bool varies = pick(generator, 3) == 0;
        g_string_append(generator->text, varies ? "#ifdef OTHER\n" : "");
        add_definition(generator, i, varies);
        if (varies) {
            g_string_append(generator->text, "#else\n");
            add_definition(generator, i, varies);
            g_string_append(generator->text, "#endif\n");
        }
    }
}

/* One use a line, each after an @, so that the output can be cut into them. */
typedef struct {
    TextFixture *scratch;
    const char *definitions;
    GPtrArray *uses;
} Sample;

static const char *use_lines(Arena *arena, const GPtrArray *uses)
{
    GString *text = arena_string(arena);
    for (guint i = 0; i < uses->len; i++)
        g_string_append_printf(text, "@ %s ;\n", (char *)uses->pdata[i]);
    return text->str;
}

static char **cut_into_uses(Arena *arena, const char *text)
{
    return arena_adopt(arena, g_strsplit(text + 1, "@", 0), (GDestroyNotify)g_strfreev);
}

static const char *joined(Arena *arena, Tokens tokens)
{
    GString *text = arena_string(arena);
    VEC_EACH (const Token, token, tokens)
        append_apart(text, token->text, true);
    return text->str;
}

static char **preprocess(const Sample *sample, const char *lines, const char *flags, char **errors)
{
    Arena *arena = sample->scratch->arena;
    const char *text = arena_printf(arena, "%s#line 1 \"use\"\n%s", sample->definitions, lines);
    const char *path = text_fixture_write(sample->scratch, text);
    return cut_into_uses(arena, joined(arena, preprocess_with_clang(arena, path, flags, errors)));
}

static void drop_faulty_uses(Sample *sample, const char *flags)
{
    g_autofree char *errors = NULL;
    preprocess(sample, use_lines(sample->scratch->arena, sample->uses), flags, &errors);
    g_auto(GStrv) lines = g_strsplit(errors, "\n", 0);
    for (char **line = lines; *line; line++)
        if (g_str_has_prefix(*line, "use:"))
            sample->uses->pdata[strtol(*line + strlen("use:"), NULL, 10) - 1] = NULL;
    while (g_ptr_array_remove(sample->uses, NULL))
        continue;
}

static Sample sample_new(guint32 seed, int families)
{
    Sample sample = {.scratch = text_fixture_new("int x;", ""), .uses = g_ptr_array_new()};
    Arena *arena = sample.scratch->arena;
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    GString *definitions = arena_string(arena);
    g_string_append(definitions, "#ifdef OTHER\n#define ONLY_OTHER 2\n#endif\n");
    for (int family = 0; family < families; family++) {
        Generator generator = {.random = random, .text = definitions, .family = family};
        add_definitions(&generator);
        for (int i = 0; i < USES; i++) {
            generator.text = arena_string(arena);
            add_pieces(&generator, -1, 0);
            g_ptr_array_add(sample.uses, generator.text->str);
        }
    }
    sample.definitions = definitions->str;
    drop_faulty_uses(&sample, "");
    drop_faulty_uses(&sample, "-DOTHER");
    return sample;
}

static void assert_same_uses(const Sample *sample, char **actual, char **expected, char **respelled)
{
    for (guint i = 0; i < sample->uses->len; i++) {
        if (g_strcmp0(actual[i], expected[i]) != 0)
            g_test_message("the use%s was respelled as%s", (char *)sample->uses->pdata[i],
                           respelled[i]);
        g_assert_cmpstr(actual[i], ==, expected[i]);
    }
}

/* Spaces in quoted expansions are up to the compiler. The respelled text must get them right. */
static const char *without_spaces(Arena *arena, const char *text)
{
    GString *bare = g_string_append(arena_string(arena), text);
    g_string_replace(bare, " ", "", 0);
    return bare->str;
}

/* Also compares each use's tokens with `expected`. The few that are refused stay as they are. */
static const char *respell_uses(TextFixture *fixture, char **expected)
{
    Arena *arena = fixture->arena;
    GString *again = arena_string(arena);
    SourceRange all = text_fixture_marked(fixture), use = {all.file, all.begin, all.begin};
    guint refused = 0;
    for (char **tokens = expected; *tokens; tokens++, use.begin = use.end) {
        use.end += strcspn(all.file->text + use.begin, "\n") + 1;
        const char *reason = NULL;
        const Expanded *expanded = macros_expand(fixture->macros, arena, use, &reason);
        if (expanded) {
            g_assert_cmpstr(without_spaces(arena, joined(arena, expanded->tokens) + 1), ==,
                            without_spaces(arena, *tokens));
            g_string_append_printf(again, "%s\n", respell(arena, expanded));
        } else {
            g_string_append_len(again, all.file->text + use.begin, (gssize)(use.end - use.begin));
            refused++;
        }
    }
    g_assert_cmpuint(refused, <, g_strv_length(expected) / 20);
    return again->str;
}

static void check_sample(guint32 seed, int families)
{
    Sample sample = sample_new(seed, families);
    g_assert_cmpuint(sample.uses->len, >, families * USES / 2);
    Arena *arena = sample.scratch->arena;
    const char *lines = use_lines(arena, sample.uses);

    /* The front end wants C, so the uses are an argument that is expanded and then dropped. */
    g_autoptr(TextFixture) fixture = text_fixture_new(
        arena_printf(arena,
                     "%s#define DROP(...)\n#define SCAN(...) DROP(__VA_ARGS__)\nSCAN(/*@*/%s/*@*/)",
                     sample.definitions, lines),
        "");
    char **here = preprocess(&sample, lines, "", NULL);
    const char *again = respell_uses(fixture, here);
    char **respelled = cut_into_uses(arena, again);
    assert_same_uses(&sample, preprocess(&sample, again, "", NULL), here, respelled);
    assert_same_uses(&sample, preprocess(&sample, again, "-DOTHER", NULL),
                     preprocess(&sample, lines, "-DOTHER", NULL), respelled);
    g_ptr_array_unref(sample.uses);
    text_fixture_free(sample.scratch);
}

static void test_random_macros(void)
{
    g_autofree char *clang = g_find_program_in_path(REFERENCE_CLANG);
    if (!clang)
        g_test_skip(REFERENCE_CLANG " is not installed");

    for (int seed = 0; clang && seed < (g_test_thorough() ? 40 : 1); seed++) {
        g_test_message("seed %d", seed);
        check_sample(seed, 200);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/random-macros/against-clang", test_random_macros);
    return g_test_run();
}
