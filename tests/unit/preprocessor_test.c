/*
 * Holds the macro expander against `clang-19 -E` on the functions of real code.
 * `preprocessor_test FILE...` compares every function of those files instead.
 */
#include "tests/unit/support/text_fixture.h"

#include "src/front/front.h"

#include <stdio.h>

/* The texts to look for: NULL for one whose value we do not compute, and none for a _Pragma. */
static GPtrArray *expected_texts(Arena *arena, const Expanded *expanded)
{
    bool *is_unknown = ARENA_ARRAY(arena, bool, expanded->tokens.count + 1);
    for (int i = 0; i < expanded->expansions.count; i++) {
        const Expansion *expansion = expanded->expansions.at[i];
        is_unknown[expansion->first] |= g_regex_match_simple(
            "^__(FILE|DATE|TIME|COUNTER|TIMESTAMP|BASE_FILE)__$", expansion->name, 0, 0);
    }
    GPtrArray *texts = g_ptr_array_new();
    for (int i = 0; i < expanded->tokens.count; i++) {
        if (token_is(&expanded->tokens.at[i], "_Pragma"))
            i += 3;
        else
            g_ptr_array_add(texts, is_unknown[i] ? NULL : (char *)expanded->tokens.at[i].text);
    }
    return texts;
}

/* Finds the texts from *at on, and moves *at past them. */
static bool find_texts(Tokens tokens, int *at, const GPtrArray *texts)
{
    for (int first = *at; first + (int)texts->len <= tokens.count; first++) {
        guint i = 0;
        while (i < texts->len && (!texts->pdata[i] || texts->pdata[i] == tokens.at[first + i].text))
            i++;
        if (i == texts->len) {
            *at = first + (int)i;
            return true;
        }
    }
    return false;
}

typedef struct {
    int same, refused, different;
} Tally;

static void compare_functions(TextFixture *fixture, Tokens reference, Tally *tally)
{
    int at = 0;
    SourceRange last = {0};
    for (int i = 0; i < fixture->unit->functions.count; i++) {
        const Decl *function = fixture->unit->functions.at[i];
        /* Functions that one macro makes have the same range. */
        SourceRange range = function->node.range;
        if (range.file == last.file && range.begin < last.end)
            continue;
        last = range;
        Arena *arena = arena_new();
        const char *reason = "it differs";
        const Expanded *expanded = macros_expand(fixture->macros, arena, range, &reason);
        g_autoptr(GPtrArray) texts = expanded ? expected_texts(arena, expanded) : NULL;
        bool is_same = texts && find_texts(reference, &at, texts);
        *(is_same ? &tally->same : texts ? &tally->different : &tally->refused) += 1;
        if (!is_same)
            printf("# %s: %s: %s\n", function->node.origin.file, function->name, reason);
        arena_free(arena);
    }
}

static void check_source(const char *text, const char *flags, int least_functions)
{
    g_autoptr(TextFixture) fixture = text_fixture_new(text, flags);
    const char *path = text_fixture_write(fixture, text);
    Tally tally = {0};
    compare_functions(fixture, preprocess_with_clang(fixture->arena, path, flags, NULL), &tally);
    g_assert_cmpint(tally.different + tally.refused, ==, 0);
    g_assert_cmpint(tally.same, >=, least_functions);
}

static void test_libc(void)
{
    check_source(
        "#include <assert.h>\n#include <ctype.h>\n#include <errno.h>\n#include <stdio.h>\n"
        "#include <inttypes.h>\n#include <stdarg.h>\n#include <stddef.h>\n"
        "#include <tgmath.h>\n#include <sys/select.h>\n#include <sys/queue.h>\n"
        "struct s { int a; LIST_ENTRY(s) link; };\n"
        "int f(int c, ...) { va_list v; va_start(v, c); assert(c  != '\"' &&\n c < INT8_MAX);\n"
        "  fprintf(stderr, \"%\" PRId64, INT64_C(1) + offsetof(struct s, a));\n"
        "  return isalpha(c) + errno + pow(c, sqrt(M_PI)) + (NULL == va_arg(v, char *)); }\n"
        "#define NDEBUG\n#include <assert.h>\n"
        "void g(fd_set *set, struct s *p) { assert(p); FD_ZERO(set); LIST_REMOVE(p, link); }",
        "-O2", 2);
}

static void test_stb_image(void)
{
    if (!g_file_test("/usr/include/stb/stb_image.h", G_FILE_TEST_EXISTS)) {
        g_test_skip("stb is not installed");
        return;
    }
    check_source(
        "#include \"stb_image.h\"\n#define STB_IMAGE_IMPLEMENTATION\n#include \"stb_image.h\"",
        "-I/usr/include/stb -DSTBI_NO_SIMD", 150);
}

static int compare_files(int count, char **paths)
{
    static const char *const flags[] = {NULL};
    Tally tally = {0};
    for (int i = 0; i < count; i++) {
        Arena *arena = arena_new();
        g_autofree char *text = NULL;
        FrontOptions options = {.path = paths[i], .flags = flags};
        g_assert_true(g_file_get_contents(paths[i], &text, &options.length, NULL));
        options.text = text;
        TextFixture fixture = {.arena = arena,
                               .unit = front_parse(arena, &options, arena_string(arena))};
        if (fixture.unit) {
            fixture.macros = macro_table_new(arena, fixture.unit->preprocessing);
            compare_functions(&fixture, preprocess_with_clang(arena, paths[i], "", NULL), &tally);
        }
        arena_free(arena);
    }
    printf("%d same, %d refused, %d different\n", tally.same, tally.refused, tally.different);
    return tally.different > 0;
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_autofree char *clang = g_find_program_in_path(REFERENCE_CLANG);
    if (argc > 1)
        return compare_files(argc - 1, argv + 1);
    if (clang) {
        g_test_add_func("/preprocessor/libc", test_libc);
        g_test_add_func("/preprocessor/stb-image", test_stb_image);
    }
    return g_test_run();
}
