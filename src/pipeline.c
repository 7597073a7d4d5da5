/* The two routes that a file can take, stage by stage. */
#include "src/pipeline.h"

#include "src/assembly.h"
#include "src/candidates.h"
#include "src/explain/remarks.h"
#include "src/explain/report.h"
#include "src/guard.h"
#include "src/inline/stage.h"
#include "src/inline_header.h"
#include "src/nests/nests.h"
#include "src/reread.h"

static Reading *read_without_regions(Job *job)
{
    job->source = source_without_regions(job->source, job->options->discards_edits);
    return job->source ? read_file(job) : NULL;
}

static Reading *read_as_written(Job *job)
{
    Words headers = job->options->inlined_headers;
    Reading *reading = read_without_regions(job);
    if (!reading || headers.count == 0)
        return reading;
    job->source = inline_headers(job->source, reading->unit, reading->macros, headers);
    return job->source ? read_without_regions(job) : NULL;
}

static bool run_c_route(Job *job)
{
    const Reading *reading = read_as_written(job);
    if (!reading)
        return false;
    Candidates candidates = candidates_list(job, reading);
    inline_small_functions(job, candidates);
    nests_rewrite_candidates(job, candidates);
    GString *rtl = job->options->emits_rtl ? arena_string(job->arena) : NULL;
    candidates_rewrite(job, candidates, rtl);
    job_forget_code(job);
    job->result->text = rtl ? (Text){rtl->str, rtl->len} : candidates_splice(job, candidates);
    if (!reread_candidates(job, candidates))
        job->result->text = candidates_splice(job, candidates);
    candidates_account(job, candidates);
    return true;
}

/* It compiles the file as it is, regions and all, as any compiler would. */
static bool run_assembly_route(Job *job)
{
    const Reading *reading = read_file(job);
    if (!reading)
        return false;
    reading = nests_rewrite_unit(job, reading);
    job_begin_step(job, NULL, "compiling this file", BACKEND_SECONDS);
    Refusal refusal = {0};
    int64_t began = g_get_monotonic_time();
    bool ok = lower_module(reading->unit, &refusal);
    stats_time_step(job->stats, "lower", began);
    if (!ok)
        return report_error(stats_position(job->stats, refusal.origin),
                            "not supported in assembly output: %s", refusal.reason);

    GString *out = arena_string(job->arena);
    if (!assembly_write(job, reading->unit, out, &refusal))
        return report_error(stats_position(job->stats, refusal.origin), "%s", refusal.reason);
    job->result->text = (Text){out->str, out->len};
    return true;
}

static bool run_stages(void *context)
{
    Job *job = context;
    const Options *options = job->options;
    if (!(options->emits_assembly ? run_assembly_route(job) : run_c_route(job)))
        return false;
    job_begin_step(job, NULL, "explaining this file", BACKEND_SECONDS);
    if (options->explains)
        remarks_print(job->stats);
    if (options->report)
        job->result->report = report_as_html(job->stats);
    return !options->drawn_function || job->result->text.length > 0 ||
           report_error((Position){.file = job->source->path},
                        "there is no graph of '%s'; --explain lists the functions",
                        options->drawn_function);
}

bool translate(const Options *options, Source *file, Translation *translation)
{
    Job job = {options->arena, options,     stats_new(options->arena, options),
               file,           translation, NULL};
    /* Remarks and certificates point into the code until the end. */
    if (!job.stats->observer.remarks && !options->certificate)
        job.code = arena_new();
    *translation = (Translation){.stats = job.stats};
    if (options->certificate)
        stats_start_certificate(job.stats, file);
    bool ok = guard_run(run_stages, &job);
    arena_free(job.code);
    if (ok && options->times_passes)
        stats_print_times(job.stats);
    return ok;
}
