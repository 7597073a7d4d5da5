/*
 * Takes the first entry for the file. Headers have no entries, so one takes that of the C file
 * whose path is most like its own.
 */
#include "src/workflow/compile_commands.h"

#include "src/input.h"
#include "src/json.h"
#include "src/paths.h"
#include "src/workflow/compiler_call.h"

static Words command_of(Arena *arena, const Json *entry)
{
    Words command = {0};
    const Json *arguments = json_member(entry, "arguments");
    const char *line = json_string(json_member(entry, "command"));
    char **words;
    int count;
    if (arguments) {
        VEC_EACH (const Json, argument, arguments->items)
            if (json_string(argument))
                VEC_PUSH(arena, command, json_string(argument));
    } else if (line && g_shell_parse_argv(line, &count, &words, NULL)) {
        words_append(arena, &command, arena_adopt(arena, words, (GDestroyNotify)g_strfreev), count);
    }
    return command;
}

static size_t common_prefix(const char *a, const char *b)
{
    size_t length = 0;
    while (a[length] && a[length] == b[length])
        length++;
    return length;
}

static const Json *best_entry(Arena *arena, const Json *entries, const char *path)
{
    const char *wanted = path_absolute(arena, NULL, path);
    const Json *closest = NULL;
    size_t longest = 0;
    VEC_EACH (const Json, entry, entries->items) {
        const char *directory = json_string(json_member(entry, "directory"));
        const char *file = json_string(json_member(entry, "file"));
        if (!directory || !file)
            continue;
        if (paths_are_one_file(path_in(arena, directory, file), path))
            return entry;
        size_t length = common_prefix(path_absolute(arena, directory, file), wanted);
        if (length > longest && g_str_has_suffix(path, ".h") && g_str_has_suffix(file, ".c")) {
            longest = length;
            closest = entry;
        }
    }
    return closest;
}

bool compile_commands_find(Arena *arena, const char *build, const char *path, Words *options)
{
    const char *name =
        g_str_has_suffix(build, ".json") ? build : path_in(arena, build, "compile_commands.json");
    Text text;
    if (!input_read_settings(arena, name, &text))
        return false;
    size_t fault;
    const Json *entries = json_parse(arena, text, &fault);
    if (!entries)
        return report_error(source_position(source_new(arena, name, text), fault),
                            "this is not valid JSON");

    Position start = {path, 1, 1};
    const Json *entry = best_entry(arena, entries, path);
    Words command = entry ? command_of(arena, entry) : (Words){0};
    if (command.count == 0)
        return report_error(start, "%s has no command for this file", name);
    CompilerCall call =
        compiler_call_read(arena, command, json_string(json_member(entry, "directory")));
    *options = call.parsing;
    return !call.unsupported ||
           report_error(start, "this file is built with %s, which c2copt cannot honour",
                        call.unsupported);
}
