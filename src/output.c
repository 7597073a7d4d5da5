/*
 * Output in two steps: each text goes to a new file beside its destination, and when all are
 * complete they are renamed into place. Devices and pipes cannot be replaced, so they are written
 * between the two steps.
 */
#include "src/output.h"

#include "src/diagnostics.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

typedef struct {
    const char *destination; /* the file to replace, or NULL for a stream */
    char *draft;             /* the new file, while it exists */
} Staged;

static bool is_standard_output(const char *path)
{
    return g_str_equal(path, "-") || g_str_equal(path, "/dev/stdout");
}

static bool cannot_write(const Output *output)
{
    const char *name = is_standard_output(output->path) ? "standard output" : output->path;
    return report_error(NOWHERE, "cannot write %s: %s", name, strerror(errno));
}

static bool write_all(int descriptor, const Output *output)
{
    for (size_t done = 0; done < output->text.length;) {
        ssize_t count = write(descriptor, output->text.at + done, output->text.length - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN)
            g_poll(&(GPollFD){.fd = descriptor, .events = G_IO_OUT}, 1, -1);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

/* Links such as /dev/fd/3 stand for an open descriptor, whatever file they seem to name. */
static bool is_descriptor_link(const struct stat *link)
{
    struct stat descriptors;
    return stat("/proc/self/fd", &descriptors) == 0 && descriptors.st_dev == link->st_dev;
}

/* The regular file, existing or not, at the end of the symbolic links. NULL for anything else. */
static const char *replaceable_file(Arena *arena, const char *path)
{
    if (is_standard_output(path))
        return NULL;
    for (int links = 0; links < MOST_LINKS; links++) {
        struct stat status;
        if (lstat(path, &status) != 0 || S_ISREG(status.st_mode))
            return path;
        if (!S_ISLNK(status.st_mode) || is_descriptor_link(&status))
            return NULL;
        const char *target = arena_adopt(arena, g_file_read_link(path, NULL), g_free);
        if (!target)
            return NULL;
        path = path_in(arena, path_directory(arena, path), target);
    }
    return NULL;
}

/* Only root may give a file away, so failing to keep the owner is not an error. */
static bool inherit_attributes(int descriptor, const char *path)
{
    struct stat old;
    if (stat(path, &old) != 0)
        return errno == ENOENT;
    bool same_owner = fchown(descriptor, old.st_uid, old.st_gid) == 0;
    return access(path, W_OK) == 0 &&
           fchmod(descriptor, old.st_mode & (same_owner ? 07777 : 0777)) == 0;
}

/* Closes the descriptor whatever happened, and keeps errno from the first failure. */
static bool finish(int descriptor, bool written, const Output *output)
{
    if (!written)
        cannot_write(output);
    bool closed = close(descriptor) == 0;
    return written && (closed || cannot_write(output));
}

static bool write_draft(Arena *arena, const Output *output, Staged *staged)
{
    const char *directory = path_directory(arena, staged->destination);
    char *draft = arena_printf(arena, "%s/.c2copt-XXXXXX", directory);
    int descriptor = g_mkstemp_full(draft, O_WRONLY, 0666);
    if (descriptor < 0)
        return cannot_write(output);
    staged->draft = draft;
    bool written = inherit_attributes(descriptor, staged->destination) &&
                   write_all(descriptor, output) &&
                   (!output->is_precious || fsync(descriptor) == 0);
    return finish(descriptor, written, output);
}

static bool write_stream(const Output *output)
{
    if (is_standard_output(output->path))
        return write_all(STDOUT_FILENO, output) || cannot_write(output);
    int descriptor = open(output->path, O_WRONLY | O_APPEND | O_NOCTTY);
    if (descriptor < 0)
        return cannot_write(output);
    return finish(descriptor, write_all(descriptor, output), output);
}

sigset_t interrupts_hold(void)
{
    sigset_t held, before;
    sigemptyset(&held);
    sigaddset(&held, SIGHUP);
    sigaddset(&held, SIGINT);
    sigaddset(&held, SIGTERM);
    sigprocmask(SIG_BLOCK, &held, &before);
    return before;
}

void interrupts_release(sigset_t before)
{
    sigprocmask(SIG_SETMASK, &before, NULL);
}

static bool write_staged(Arena *arena, const Output *outputs, Staged *staged, int count)
{
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = !staged[i].destination || write_draft(arena, &outputs[i], &staged[i]);
    for (int i = 0; ok && i < count; i++)
        ok = staged[i].destination || write_stream(&outputs[i]);
    for (int i = 0; i < count; i++) {
        if (!staged[i].draft)
            continue;
        ok = ok &&
             (rename(staged[i].draft, staged[i].destination) == 0 || cannot_write(&outputs[i]));
        if (!ok)
            unlink(staged[i].draft);
    }
    return ok;
}

bool outputs_write(const Output *outputs, int count)
{
    Arena *arena = arena_new();
    Staged *staged = ARENA_ARRAY(arena, Staged, count);
    bool has_stream = false;
    for (int i = 0; i < count; i++) {
        staged[i].destination = replaceable_file(arena, outputs[i].path);
        has_stream |= !staged[i].destination;
    }

    /* A closed pipe or a limit on file size then shows as an error of write(). */
    void (*on_pipe)(int) = signal(SIGPIPE, SIG_IGN);
    void (*on_size)(int) = signal(SIGXFSZ, SIG_IGN);
    sigset_t signals = interrupts_hold();
    if (has_stream) /* which may keep us waiting for ever */
        interrupts_release(signals);
    bool ok = write_staged(arena, outputs, staged, count);
    interrupts_release(signals);
    signal(SIGXFSZ, on_size);
    signal(SIGPIPE, on_pipe);
    arena_free(arena);
    return ok;
}

bool output_write(const char *path, Text text)
{
    return outputs_write(&(Output){.path = path, .text = text}, 1);
}

bool output_print(const char *text)
{
    return output_write("-", (Text){text, strlen(text)});
}
