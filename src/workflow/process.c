/* fork(), with captured streams going to unnamed files, so that no child ever waits for a reader.
 */
#include "src/workflow/process.h"

#include "src/diagnostics.h"
#include "src/input.h"
#include "src/output.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void redirect(FILE *capture, int descriptor)
{
    if (capture) {
        dup2(fileno(capture), descriptor);
        fclose(capture);
    }
}

Child child_start(int (*work)(const void *context), const void *context, unsigned captures)
{
    Child child = {.id = -1};
    signal(SIGCHLD, SIG_DFL);
    child.output = captures & CAPTURE_OUTPUT ? tmpfile() : NULL;
    child.errors = captures & CAPTURE_ERRORS ? tmpfile() : NULL;
    if ((!(captures & CAPTURE_OUTPUT) || child.output) &&
        (!(captures & CAPTURE_ERRORS) || child.errors))
        child.id = fork();
    if (child.id < 0)
        report_error(NOWHERE, "cannot start a process: %s", strerror(errno));
    if (child.id != 0)
        return child;

    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    redirect(child.output, STDOUT_FILENO);
    redirect(child.errors, STDERR_FILENO);
    _exit(work(context));
}

static Text collect(Arena *arena, FILE *capture)
{
    GString *text = arena_string(arena);
    if (capture) {
        if (fseek(capture, 0, SEEK_SET) == 0)
            input_read_stream(capture, text, SIZE_MAX);
        fclose(capture);
    }
    return (Text){text->str, text->len};
}

static int index_of(const Child *children, int count, pid_t id)
{
    for (int i = 0; i < count; i++)
        if (children[i].id == id)
            return i;
    return -1;
}

int children_wait(Arena *arena, const Child *children, int count, Finished *finished)
{
    finished->status = STATUS_CANNOT_RUN;
    int index = index_of(children, count, -1);
    while (index < 0) {
        int status = 0;
        index = index_of(children, count, wait(&status));
        finished->status =
            WIFSIGNALED(status) ? STATUS_SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status);
    }
    finished->output = collect(arena, children[index].output);
    finished->errors = collect(arena, children[index].errors);
    return index;
}

Finished process_call(Arena *arena, int (*work)(const void *context), const void *context,
                      unsigned captures)
{
    Child child = child_start(work, context, captures);
    Finished finished;
    children_wait(arena, &child, 1, &finished);
    return finished;
}

int process_become(Words command)
{
    Arena *arena = arena_new();
    execvp(command.at[0], (char *const *)words_terminated(arena, command));
    report_error(NOWHERE, "cannot run %s: %s", command.at[0], strerror(errno));
    arena_free(arena);
    return STATUS_CANNOT_RUN;
}

static int become(const void *command)
{
    return process_become(*(const Words *)command);
}

Finished process_run(Arena *arena, Words command, unsigned captures)
{
    return process_call(arena, become, &command, captures);
}

bool finished_relay(Finished finished)
{
    fwrite(finished.errors.at, 1, finished.errors.length, stderr);
    return output_write("-", finished.output);
}
