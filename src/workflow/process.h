/* Child processes: other programs, and work of our own that may end the process it runs in. */
#ifndef SRC_WORKFLOW_PROCESS_H
#define SRC_WORKFLOW_PROCESS_H

#include "emit/region_text.h"
#include "src/flags.h"

#include <stdio.h>
#include <sys/types.h>

/* What is not captured is shared with this process. */
enum {
    CAPTURE_OUTPUT = 1 << 0,
    CAPTURE_ERRORS = 1 << 1,
    CAPTURE_BOTH = CAPTURE_OUTPUT | CAPTURE_ERRORS
};

/* As a shell gives them. */
enum { STATUS_CANNOT_RUN = 127, STATUS_SIGNALLED = 128 };

typedef struct {
    pid_t id; /* -1 if it could not be started, which was reported */
    FILE *output, *errors;
} Child;

typedef struct {
    int status;
    Text output, errors;
} Finished;

/* The child exits with what work(context) returns. */
Child child_start(int (*work)(const void *context), const void *context, unsigned captures);
/* Waits for one of the children to end, collects it, and returns its index. */
int children_wait(Arena *arena, const Child *children, int count, Finished *finished);

Finished process_call(Arena *arena, int (*work)(const void *context), const void *context,
                      unsigned captures);
Finished process_run(Arena *arena, Words command, unsigned captures);
/* Becomes the command. If that fails it says so and returns STATUS_CANNOT_RUN. */
int process_become(Words command);

/* Passes on to this process's streams what the child wrote. False if that fails. */
bool finished_relay(Finished finished);

#endif
