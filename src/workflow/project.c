/* Finds the nearest .c2copt above a file and reads it. Paths in it are relative to where it is. */
#include "src/workflow/project.h"

#include "src/gcc_flags.h"
#include "src/input.h"
#include "src/workflow/compile_commands.h"

#include <string.h>

#define GROUP "c2copt"

typedef struct {
    Arena *arena;
    const char *directory;
    Position position;
    GKeyFile *keys;
    Words options;
    const char *build;
    bool excludes_file;
} Project;

static bool locate(Project *project, const char *absolute)
{
    for (const char *below = absolute; !g_str_equal(below, "/"); below = project->directory) {
        project->directory = path_directory(project->arena, below);
        project->position.file = path_in(project->arena, project->directory, ".c2copt");
        if (g_file_test(project->position.file, G_FILE_TEST_IS_REGULAR))
            return true;
    }
    return false;
}

static bool report_failure(const Project *project, GError *error)
{
    report_error(project->position, "%s", error->message);
    g_error_free(error);
    return false;
}

static bool load(Project *project)
{
    static const char *const KEYS[] = {"options", "build", "exclude", NULL};
    Text text;
    if (!input_read_settings(project->arena, project->position.file, &text))
        return false;
    project->keys = arena_adopt(project->arena, g_key_file_new(), (GDestroyNotify)g_key_file_unref);
    size_t start = text_start(text);
    /* GLib knows no line that ends in CR alone. */
    char *lines = g_strdelimit(arena_strdup(project->arena, text.at + start), "\r", '\n');
    GError *error = NULL;
    if (!g_key_file_load_from_data(project->keys, lines, strlen(lines), 0, &error))
        return report_failure(project, error);

    g_auto(GStrv) groups = g_key_file_get_groups(project->keys, NULL);
    for (char **group = groups; *group; group++)
        if (!g_str_equal(*group, GROUP))
            return report_error(project->position, "unknown group [%s]; use [" GROUP "]", *group);
    g_auto(GStrv) keys = g_key_file_get_keys(project->keys, GROUP, NULL, NULL);
    for (char **key = keys; key && *key; key++)
        if (!g_strv_contains(KEYS, *key))
            return report_error(project->position,
                                "unknown key '%s'; the keys are options, build and exclude", *key);
    return true;
}

/* Values are split and unquoted as by a shell. */
static bool read_words(const Project *project, const char *key, Words *words)
{
    g_autofree char *value = g_key_file_get_value(project->keys, GROUP, key, NULL);
    char **split;
    int count;
    GError *error = NULL;
    if (!value || !*g_strstrip(value))
        return true;
    if (!g_shell_parse_argv(value, &count, &split, &error))
        return report_failure(project, error);
    words_append(project->arena, words,
                 arena_adopt(project->arena, split, (GDestroyNotify)g_strfreev), count);
    return true;
}

/* A pattern names files, or directories with all that is below them. */
static bool is_excluded(const Project *project, Words patterns, const char *absolute)
{
    VEC_EACH (const char *, pattern, patterns) {
        const char *whole = path_absolute(project->arena, project->directory, *pattern);
        if (g_pattern_match_simple(whole, absolute) ||
            g_pattern_match_simple(path_in(project->arena, whole, "*"), absolute))
            return true;
    }
    return false;
}

static bool read_project(Project *project, const char *path)
{
    Arena *arena = project->arena;
    const char *absolute = path_absolute(arena, NULL, path);
    if (!locate(project, absolute))
        return true;
    Words options = {0}, build = {0}, patterns = {0};
    if (!load(project) || !read_words(project, "options", &options) ||
        !read_words(project, "build", &build) || !read_words(project, "exclude", &patterns))
        return false;

    Options trial = options_default(arena);
    if (!options_parse(&trial, options))
        return report_error(project->position, "that option is in this file");
    if (trial.inputs.count > 0)
        return report_error(project->position, "'%s' is not an option", trial.inputs.at[0]);
    if (!options_are_settings(&trial) || build.count > 1)
        return report_error(project->position,
                            "this file may say how code is read and optimized, "
                            "and name one build, but no input, output or command");
    for (int i = 0; i < options.count;) {
        Flag flag;
        GccRole role = gcc_flag_read(options, i, &flag);
        gcc_flag_append(arena, &project->options, role, flag, project->directory);
        i += flag.count;
    }
    project->build = build.count ? path_in(arena, project->directory, build.at[0]) : NULL;
    project->excludes_file = is_excluded(project, patterns, absolute);
    return true;
}

bool project_options(Arena *arena, const char *path, Words given, const Words *of_build,
                     Options *options)
{
    Options asked = options_default(arena);
    Project project = {.arena = arena};
    if (!options_parse(&asked, given) || (!asked.ignores_project && !read_project(&project, path)))
        return false;

    /* These need no flags, so they work with no build. */
    bool is_parsed = !asked.restores && !(project.excludes_file && options_update_sources(&asked));
    const char *build = asked.build ? asked.build : project.build;
    Words flags = of_build ? *of_build : (Words){0};
    if (!of_build && build && is_parsed && !g_str_equal(path, "-") &&
        !compile_commands_find(arena, build, path, &flags))
        return false;

    *options = options_default(arena);
    bool ok = options_parse(options, flags) && options_parse(options, project.options) &&
              options_parse(options, given);
    options->inputs = (Words){0};
    VEC_PUSH(arena, options->inputs, path);
    options->is_excluded = project.excludes_file;
    return ok;
}
