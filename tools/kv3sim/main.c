/* kv3sim: loads Kalray KV3 assembly text, runs `main`, and exits with its status. */
#include "tools/kv3sim/machine.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_USAGE = 2 };

static const char USAGE[] =
    "usage: kv3sim [--cycles] [--check] FILE.s... [--] [ARGUMENT...]\n"
    "Runs kv3-1 assembly from its main function, and exits with the program's status.\n"
    "What the core or its ABI forbids is an error, with status 125.\n"
    "  --cycles  prints a model's count of cycles on standard error\n"
    "  --check   only assembles the files\n";

void reject(Place place, const char *format, ...)
{
    fflush(stdout);
    if (place.file)
        fprintf(stderr, "%s:%d: error: ", place.file, place.line);
    else
        fputs("kv3sim: error: ", stderr);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_REJECTED);
}

int main(int argc, char **argv)
{
    static Machine machine;
    bool only_checks = false;
    g_autoptr(GPtrArray) files = g_ptr_array_new();
    int next = 1;
    for (; next < argc && strcmp(argv[next], "--") != 0; next++) {
        const char *word = argv[next];
        if (strcmp(word, "--cycles") == 0) {
            machine.counts_cycles = true;
        } else if (strcmp(word, "--check") == 0) {
            only_checks = true;
        } else if (strcmp(word, "--help") == 0) {
            fputs(USAGE, stdout);
            return EXIT_SUCCESS;
        } else if (word[0] != '-' && (!files->len || g_str_has_suffix(word, ".s"))) {
            g_ptr_array_add(files, argv[next]);
        } else {
            break;
        }
    }
    if (!files->len) {
        fputs(USAGE, stderr);
        return EXIT_USAGE;
    }
    next += next < argc && strcmp(argv[next], "--") == 0;

    machine.program.sections = g_ptr_array_new();
    machine.program.symbols = g_ptr_array_new();
    for (guint i = 0; i < files->len; i++)
        assemble_file(&machine.program, files->pdata[i]);
    if (only_checks)
        return EXIT_SUCCESS;
    link_program(&machine.program, &machine.memory);
    argv[next - 1] = files->pdata[0];
    machine_run(&machine, argc - next + 1, argv + next - 1);
}
