/* What the stages that work on one file share: its options, text and account, and the clock. */
#ifndef SRC_JOB_H
#define SRC_JOB_H

#include "src/pipeline.h"
#include "targets/target.h"

typedef struct {
    Arena *arena;
    const Options *options;
    Stats *stats;
    Source *source; /* the user's text, at last without regions and with the inlined headers */
    Translation *result;
    Arena *code; /* the expressions and statements of all readings; NULL to keep them in `arena` */
} Job;

enum { STEP_SECONDS = 10, BACKEND_SECONDS = 60 };

/* Names what is done from now on, for the message if it takes too long. `origin` may be NULL. */
void job_begin_step(const Job *job, const Origin *origin, const char *activity, int seconds);

void job_add_outcome(Job *job, const Decl *function, RewriteStatus status, const char *reason,
                     PassGains gains);

/* Frees the expressions and statements that have been read so far, if job->code holds them. */
void job_forget_code(Job *job);

/* The backend that --target names, or NULL. */
const Target *job_target(const Job *job);

#endif
