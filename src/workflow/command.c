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
} Job;

static bool make_fresh_text(Job *job)
{
    if (!job->options->restores)
        return translate(job->options, job->file, &job->result);
    Source *restored = source_without_regions(job->file, job->options->discards_edits);
    if (restored)
        job->result.text = restored->text;
    return restored != NULL;
}

/* Writes the result, unless `path` is NULL, together with the files that describe it. */
static bool write_results(const Job *job, const char *path)
{
    const Options *options = job->options;
    VEC(Output) outputs = {0};
    if (path && g_str_has_suffix(path, ".i") && !options->emits_assembly && !options->restores)
        report_warning(NOWHERE, "%s may hold #if lines: compile it with -x c, or name it .c", path);
    if (path)
        VEC_PUSH(job->arena, outputs,
                 (Output){path, job->result.text, paths_are_one_file(path, job->file->path)});
    if (path && options->dependencies)
        VEC_PUSH(job->arena, outputs, depfile_make(options, job->result.unit, path));
    if (options->stats)
        VEC_PUSH(job->arena, outputs,
                 (Output){.path = options->stats, .text = stats_as_json(job->result.stats)});
    if (options->report)
        VEC_PUSH(job->arena, outputs,
                 (Output){.path = options->report, .text = job->result.report});
    if (options->certificate) {
        const GString *text = certificate_finish(job->result.stats->certificate);
        VEC_PUSH(job->arena, outputs,
                 (Output){.path = options->certificate, .text = {text->str, text->len}});
    }
    return outputs_write(outputs.at, outputs.count);
}

static bool only_checks(const Options *options)
{
    return options->checks || (options->shows_diff && !options->in_place);
}

static bool report_difference(const Job *job, Source *old, Text fresh)
{
    if (job->options->shows_diff)
        update_show_diff(old, fresh);
    return false;
}

static bool update_in_place(const Job *job)
{
    const Options *options = job->options;
    Text fresh = job->result.text;
    if (!options->restores)
        fresh = update_merge(job->file, fresh, job->result.stats, only_checks(options));
    if (!write_results(job, NULL))
        return false;
    if (text_equal(fresh, job->file->text))
        return true;
    if (only_checks(options) && options->restores)
        report_error(source_position(job->file, 0), "this file holds generated code");
    if (only_checks(options))
        return report_difference(job, job->file, fresh);
    return (!options->shows_diff || update_show_diff(job->file, fresh)) &&
           update_write(job->file, fresh);
}

static bool update_apart(const Job *job)
{
    const char *path = path_with_extension(job->arena, job->file->path, APART_EXTENSION);
    Source *old = g_file_test(path, G_FILE_TEST_EXISTS)
                      ? input_read(job->arena, path)
                      : source_new(job->arena, path, (Text){"", 0});
    if (!old || (!job->options->discards_edits && !source_without_regions(old, false)))
        return false;
    if (!only_checks(job->options))
        return write_results(job, path);
    if (text_equal(update_merge(old, job->result.text, job->result.stats, false), old->text))
        return write_results(job, NULL);
    report_error(source_position(old, 0), "this file is stale");
    return report_difference(job, old, job->result.text);
}

static bool run_job(Job *job)
{
    const Options *options = job->options;
    const char *path = options->inputs.at[0];
    bool updates = options_update_sources(options);
    if ((updates && options->is_excluded && !options->restores) ||
        (options->apart && g_str_has_suffix(path, APART_EXTENSION)))
        return true;
    job->file = input_read(job->arena, path);
    if (!job->file || !make_fresh_text(job))
        return false;
    if (options->apart)
        return update_apart(job);
    return updates ? update_in_place(job)
                   : write_results(job, options->output ? options->output : "-");
}

int command_run(const char *path, Words given)
{
    Arena *arena = arena_new();
    Options options;
    int status = EXIT_BAD_INPUT;
    if (project_options(arena, path, given, NULL, &options)) {
        Job job = {.arena = arena, .options = &options};
        bool is_usable = options_check(&options);
        if (is_usable && run_job(&job))
            status = EXIT_DONE;
        else if (!is_usable || job.result.blames_options)
            status = EXIT_BAD_USAGE;
    }
    arena_free(arena);
    return status;
}
