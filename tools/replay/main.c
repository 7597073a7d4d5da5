/* c2copt-replay: checks again each step of the certificates that c2copt --certificate wrote. */
#include "rtl/certificate/certificate.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { EXIT_HOLDS, EXIT_FAULT, EXIT_USAGE };

static const char USAGE[] = "usage: c2copt-replay CERTIFICATE...\n"
                            "Checks again each step that c2copt --certificate=FILE recorded.\n"
                            "Exit status: 0 all hold, 1 one does not, 2 wrong usage.\n";

/* Returns NULL and leaves errno set if it cannot be read. */
static const GString *read_file(Arena *arena, const char *path)
{
    FILE *file = strcmp(path, "-") ? fopen(path, "rb") : stdin;
    if (!file)
        return NULL;
    GString *text = arena_string(arena);
    char buffer[BUFSIZ];
    while (!feof(file) && !ferror(file))
        g_string_append_len(text, buffer, (gssize)fread(buffer, 1, sizeof buffer, file));
    int error = ferror(file) ? errno : 0;
    if (file != stdin)
        fclose(file);
    errno = error;
    return error ? NULL : text;
}

static bool replay_file(Arena *arena, const char *path)
{
    const GString *text = read_file(arena, path);
    if (!text) {
        fprintf(stderr, "%s: error: %s\n", path, g_strerror(errno));
        return false;
    }
    Replay replay = certificate_replay(arena, text->str, text->len);
    if (replay.fault) {
        int place = (int)strcspn(replay.fault, " ");
        fprintf(stderr, "%s:%.*s error:%s\n", path, place, replay.fault, replay.fault + place);
        return false;
    }
    printf("%s: steps that hold: %d; functions taken as given: %d\n", path, replay.steps,
           replay.given);
    return true;
}

int main(int count, char **arguments)
{
    bool asks_help = count == 2 && !strcmp(arguments[1], "--help"), is_misused = count < 2;
    for (int i = 1; i < count; i++)
        is_misused |= arguments[i][0] == '-' && arguments[i][1];
    if (is_misused) {
        fputs(USAGE, asks_help ? stdout : stderr);
        return asks_help ? EXIT_HOLDS : EXIT_USAGE;
    }
    int status = EXIT_HOLDS;
    for (int i = 1; i < count; i++) {
        Arena *arena = arena_new();
        if (!replay_file(arena, arguments[i]))
            status = EXIT_FAULT;
        arena_free(arena);
    }
    return status;
}
