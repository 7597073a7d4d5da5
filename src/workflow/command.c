/* Each command makes a fresh text, and then differs only in what it does with it. */
#include "src/workflow/command.h"

#include "src/depfile.h"
#include "src/input.h"
#include "src/pipeline.h"
#include "src/workflow/project.h"
#include "src/workflow/update.h"

typedef struct {
    Arena *arena;
    const Options *options;
    Source *file;
    Translation result;
} Command;

static bool make_fresh_text(Command *command)
{
    if (!command->options->restores)
        return translate(command->options, command->file, &command->result);
    Source *restored = source_without_regions(command->file, command->options->discards_edits);
    if (restored)
        command->result.text = restored->text;
    return restored != NULL;
}

/* Writes the result, unless `path` is NULL, together with the files that describe it. */
static bool write_results(const Command *command, const char *path)
{
    const Options *options = command->options;
    VEC(Output) outputs = {0};
    if (path && g_str_has_suffix(path, ".i") && !options->emits_assembly && !options->restores)
        report_warning(NOWHERE, "%s may hold #if lines: compile it with -x c, or name it .c", path);
    if (path)
        VEC_PUSH(
            command->arena, outputs,
            (Output){path, command->result.text, paths_are_one_file(path, command->file->path)});
    if (path && options->dependencies)
        VEC_PUSH(command->arena, outputs, depfile_make(options, command->result.unit, path));
    if (options->stats)
        VEC_PUSH(command->arena, outputs,
                 (Output){.path = options->stats, .text = stats_as_json(command->result.stats)});
    if (options->report)
        VEC_PUSH(command->arena, outputs,
                 (Output){.path = options->report, .text = command->result.report});
    if (options->certificate) {
        const GString *text = certificate_finish(command->result.stats->certificate);
        VEC_PUSH(command->arena, outputs,
                 (Output){.path = options->certificate, .text = {text->str, text->len}});
    }
    return outputs_write(outputs.at, outputs.count);
}

static bool only_checks(const Options *options)
{
    return options->checks || (options->shows_diff && !options->in_place);
}

static bool report_difference(const Command *command, Source *old, Text fresh)
{
    if (command->options->shows_diff)
        update_show_diff(old, fresh);
    return false;
}

static bool update_in_place(const Command *command)
{
    const Options *options = command->options;
    Text fresh = command->result.text;
    if (!options->restores)
        fresh = update_merge(command->file, fresh, command->result.stats, only_checks(options));
    if (!write_results(command, NULL))
        return false;
    if (text_equal(fresh, command->file->text))
        return true;
    if (only_checks(options) && options->restores)
        report_error(source_position(command->file, 0), "this file holds generated code");
    if (only_checks(options))
        return report_difference(command, command->file, fresh);
    return (!options->shows_diff || update_show_diff(command->file, fresh)) &&
           update_write(command->file, fresh);
}

static bool update_apart(const Command *command)
{
    const char *path = path_with_extension(command->arena, command->file->path, APART_EXTENSION);
    Source *old = g_file_test(path, G_FILE_TEST_EXISTS)
                      ? input_read(command->arena, path)
                      : source_new(command->arena, path, (Text){"", 0});
    if (!old || (!command->options->discards_edits && !source_without_regions(old, false)))
        return false;
    if (!only_checks(command->options))
        return write_results(command, path);
    if (text_equal(update_merge(old, command->result.text, command->result.stats, false),
                   old->text))
        return write_results(command, NULL);
    report_error(source_position(old, 0), "this file is stale");
    return report_difference(command, old, command->result.text);
}

static bool carry_out(Command *command)
{
    const Options *options = command->options;
    const char *path = options->inputs.at[0];
    bool updates = options_update_sources(options);
    if ((updates && options->is_excluded && !options->restores) ||
        (options->apart && g_str_has_suffix(path, APART_EXTENSION)))
        return true;
    command->file = input_read(command->arena, path);
    if (!command->file || !make_fresh_text(command))
        return false;
    if (options->apart)
        return update_apart(command);
    return updates ? update_in_place(command)
                   : write_results(command, options->output ? options->output : "-");
}

int command_run(const char *path, Words given)
{
    Arena *arena = arena_new();
    Options options;
    int status = EXIT_BAD_INPUT;
    if (project_options(arena, path, given, NULL, &options)) {
        Command command = {.arena = arena, .options = &options};
        bool is_usable = options_check(&options);
        if (is_usable && carry_out(&command))
            status = EXIT_DONE;
        else if (!is_usable || command.result.blames_options)
            status = EXIT_BAD_USAGE;
    }
    arena_free(arena);
    return status;
}
