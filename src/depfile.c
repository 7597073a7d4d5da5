/* Depfiles in the form that gcc writes for -MD, -MMD, -MP, -MF and -MT. */
#include "src/depfile.h"

#include "src/text/preprocessing.h"

void depfile_write_path(GString *out, const char *path)
{
    for (; *path; path++) {
        if (*path == ' ' || *path == '\t' || *path == '#')
            g_string_append_c(out, '\\');
        else if (*path == '$')
            g_string_append_c(out, '$');
        g_string_append_c(out, *path);
    }
}

/* The headers that c2copt brings itself are not files that make could find. */
static Words headers_of(const Options *options, const Unit *unit)
{
    Words headers = {0};
    VEC_EACH (const SourceFile *, file, unit->preprocessing->files)
        if (*file != unit->main_file && g_file_test((*file)->name, G_FILE_TEST_EXISTS) &&
            (!(*file)->is_system || options->dependencies == DEPEND_ON_ALL_HEADERS))
            VEC_PUSH(options->arena, headers, (*file)->name);
    return headers;
}

Output depfile_make(const Options *options, const Unit *unit, const char *output)
{
    GString *rule = arena_string(options->arena);
    VEC_EACH (const char *, target, options->depfile_targets)
        g_string_append_printf(rule, "%s%s", rule->len ? " " : "", *target);
    if (rule->len == 0)
        depfile_write_path(rule, output);
    g_string_append_c(rule, ':');
    if (!words_contain(options->inputs, "-"))
        depfile_write_path(g_string_append_c(rule, ' '), unit->main_file->name);

    Words headers = headers_of(options, unit);
    VEC_EACH (const char *, header, headers)
        depfile_write_path(g_string_append(rule, " \\\n "), *header);
    g_string_append_c(rule, '\n');
    for (int i = 0; options->has_phony_targets && i < headers.count; i++) {
        depfile_write_path(rule, headers.at[i]);
        g_string_append(rule, ":\n");
    }
    const char *path =
        options->depfile ? options->depfile : path_with_extension(options->arena, output, ".d");
    return (Output){.path = path, .text = {rule->str, rule->len}};
}
