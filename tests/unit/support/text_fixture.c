/* Writes a test's headers to a directory of their own and runs the front end. */
#include "tests/unit/support/text_fixture.h"

#include "src/front/front.h"

#include <glib/gstdio.h>

static bool wants_header(const SourceFile *header, void *context G_GNUC_UNUSED)
{
    return !header->is_system;
}

TextFixture *text_fixture_new(const char *text, const char *flags)
{
    Arena *arena = arena_new();
    TextFixture *fixture = ARENA_NEW(arena, TextFixture);
    fixture->arena = arena;
    fixture->directory = arena_adopt(arena, g_dir_make_tmp("c2copt-XXXXXX", NULL), g_free);
    char **files = arena_adopt(arena, g_strsplit(text, "\n== ", 0), (GDestroyNotify)g_strfreev);
    for (char **file = files + 1; *file; file++) {
        int length = (int)strcspn(*file, "\n");
        const char *path = arena_printf(arena, "%s/%.*s", fixture->directory, length, *file);
        g_assert_true(g_file_set_contents(path, *file + length + 1, -1, NULL));
    }
    g_auto(GStrv) words = g_strsplit(flags, " ", 0);
    FrontOptions options = {
        .path = arena_printf(arena, "%s/main.c", fixture->directory),
        .text = files[0],
        .length = strlen(files[0]),
        .flags = (const char *const *)words,
        .wants_header = wants_header,
    };
    GString *errors = arena_string(arena);
    fixture->unit = front_parse(arena, &options, errors);
    g_assert_cmpstr(errors->str, ==, "");
    fixture->macros = macro_table_new(arena, fixture->unit->preprocessing);
    fixture->outliner = outliner_new(arena, fixture->macros);
    return fixture;
}

void text_fixture_free(TextFixture *fixture)
{
    g_autoptr(GDir) directory = g_dir_open(fixture->directory, 0, NULL);
    for (const char *name; (name = g_dir_read_name(directory));)
        g_remove(arena_printf(fixture->arena, "%s/%s", fixture->directory, name));
    g_rmdir(fixture->directory);
    arena_free(fixture->arena);
}

SourceRange text_fixture_marked(const TextFixture *fixture)
{
    static const char mark[] = "/*@*/";
    const SourceFile *file = fixture->unit->main_file;
    const char *begin = g_strstr_len(file->text, (gssize)file->length, mark) + strlen(mark);
    const char *end = g_strstr_len(begin, file->text + file->length - begin, mark);
    return (SourceRange){file, begin - file->text, end - file->text};
}

static bool is_outermost_varying(const Expansion *expansion)
{
    for (const Expansion *outer = expansion->parent; outer; outer = outer->parent)
        if (outer->varies)
            return false;
    return expansion->varies;
}

const char *respell(Arena *arena, const Expanded *expanded)
{
    GString *text = arena_string(arena);
    int at = 0;
    for (int i = 0; i <= expanded->expansions.count; i++) {
        const Expansion *expansion =
            i < expanded->expansions.count ? expanded->expansions.at[i] : NULL;
        if (expansion && !is_outermost_varying(expansion))
            continue;
        for (; at < (expansion ? expansion->first : expanded->tokens.count); at++)
            append_apart(text, expanded->tokens.at[at].text, true);
        if (expansion) {
            append_apart(text, expansion->text, true);
            at = expansion->end;
        }
    }
    return text->str;
}

const char *text_fixture_write(const TextFixture *fixture, const char *text)
{
    const char *path = arena_printf(fixture->arena, "%s/main.c", fixture->directory);
    g_assert_true(g_file_set_contents(path, text, -1, NULL));
    return path;
}

Tokens preprocess_with_clang(Arena *arena, const char *path, const char *flags, char **errors)
{
    char *out;
    int status;
    g_autofree char *quoted = g_shell_quote(path);
    const char *command = arena_printf(
        arena, REFERENCE_CLANG " -E -P -w -ferror-limit=0 -fno-caret-diagnostics %s -x c %s", flags,
        quoted);
    g_assert_true(g_spawn_command_line_sync(command, &out, errors, &status, NULL));
    g_assert_true(status == 0 || errors);
    arena_adopt(arena, out, g_free);
    Tokens all = lex_text(arena, out, 0, strlen(out)), kept = {all.at, 0, all.capacity};
    bool in_pragma = false;
    VEC_EACH (const Token, token, all) {
        if (token->starts_line || token == all.at)
            in_pragma = token_is(token, "#") && token_is(token + 1, "pragma");
        if (!in_pragma)
            kept.at[kept.count++] = *token;
    }
    return kept;
}
