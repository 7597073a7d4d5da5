/* The small services that the stages of the pipeline ask of their job. */
#include "src/job.h"

#include "src/guard.h"

#include <string.h>

/* The time limit grows with the file, so that only text that is costly for its size meets it. */
void job_begin_step(const Job *job, const Origin *origin, const char *activity, int seconds)
{
    int limit = job->options->time_limit;
    Position position =
        origin ? stats_position(job->stats, origin) : (Position){job->source->path, 1, 1};
    guard_begin_step(position, activity,
                     limit >= 0 ? limit : seconds * (1 + (int)(job->source->text.length >> 20)));
}

void job_add_outcome(Job *job, const Decl *function, RewriteStatus status, const char *reason,
                     PassGains gains)
{
    VEC_PUSH(job->arena, job->stats->outcomes,
             (Outcome){function->name, stats_position(job->stats, &function->node.origin), status,
                       arena_strdup(job->arena, reason), gains, function});
}

void job_forget_code(Job *job)
{
    arena_free(job->code);
    job->code = job->code ? arena_new() : NULL;
}

/* On the C route a full triple is libclang's to interpret, even if a backend would take it. */
const Target *job_target(const Job *job)
{
    const Options *options = job->options;
    if (options->emits_assembly || (options->target && !strchr(options->target, '-')))
        return target_find(options->target);
    return NULL;
}
