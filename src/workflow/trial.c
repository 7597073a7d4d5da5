/*
 * The two programs take turns, so that a change in the machine's load falls on both, and each is
 * judged by its least processor time. Both run under the same name, in case they print it.
 */
#include "src/workflow/trial.h"

#include "src/diagnostics.h"
#include "src/options.h"
#include "src/output.h"
#include "src/workflow/launcher.h"
#include "src/workflow/process.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

enum { FEWEST_ROUNDS = 2, MOST_ROUNDS = 10, BUDGET_SECONDS = 10 };

/* A program that prints its own time on one stream can still be judged by the rest. */
enum { OUTPUT = 1 << 0, ERRORS = 1 << 1, STATUS = 1 << 2, RESULTS = OUTPUT | ERRORS | STATUS };

#define SHORTEST_USEFUL_SECONDS 0.02

typedef struct {
    const char *path;
    const char **arguments;
    double seconds;
} Program;

typedef struct {
    Arena *arena;
    Words given, sources, compiler, arguments;
    Program original, optimized;
} Trial;

static Words take_until_separator(Words *words)
{
    Words part = {.at = words->at};
    while (part.count < words->count && !g_str_equal(part.at[part.count], "--"))
        part.count++;
    int taken = MIN(part.count + 1, words->count);
    *words = (Words){.at = words->at + taken, .count = words->count - taken};
    return part;
}

static bool read_command_line(Trial *trial, Words words)
{
    trial->given = take_until_separator(&words);
    trial->compiler = take_until_separator(&words);
    trial->arguments = words;
    Options options = options_default(trial->arena);
    if (!options_parse(&options, trial->given))
        return false;
    trial->sources = options.inputs;
    options.inputs = (Words){0};
    if (options.parser_flags.count > 0)
        return report_error(NOWHERE, "%s goes after the compiler's name",
                            options.parser_flags.at[0]);
    return (trial->sources.count > 0 && trial->compiler.count > 0 &&
            options_are_settings(&options)) ||
           report_error(NOWHERE,
                        "usage: c2copt try [OPTIONS] FILE.c... -- COMPILER FLAGS [-- ARGS]");
}

/* The sources come before the flags, which may name libraries. */
static Words build_command(const Trial *trial, const Program *program)
{
    Words command = {0};
    int names = 1;
    while (names < trial->compiler.count && trial->compiler.at[names][0] != '-')
        names++;
    words_append(trial->arena, &command, trial->compiler.at, names);
    words_append(trial->arena, &command, trial->sources.at, trial->sources.count);
    words_append(trial->arena, &command, trial->compiler.at + names, trial->compiler.count - names);
    words_append(trial->arena, &command, (const char *[]){"-o", program->path}, 2);
    return command;
}

static bool build(const Trial *trial, int *optimized)
{
    Words given = {0};
    words_append(trial->arena, &given, (const char *[]){"--verbose"}, 1);
    words_append(trial->arena, &given, trial->given.at, trial->given.count);
    return (process_run(trial->arena, build_command(trial, &trial->original), 0).status == 0 &&
            launcher_compile(trial->arena, given, build_command(trial, &trial->optimized),
                             optimized) == 0) ||
           report_error(NOWHERE, "the program does not build");
}

static int become_program(const void *context)
{
    const Program *program = context;
    if (dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0)
        execv(program->path, (char *const *)program->arguments);
    return STATUS_CANNOT_RUN;
}

static double seconds_of_children(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / G_USEC_PER_SEC;
}

static unsigned differences(Finished a, Finished b)
{
    return (a.status != b.status ? STATUS : 0) | (text_equal(a.output, b.output) ? 0 : OUTPUT) |
           (text_equal(a.errors, b.errors) ? 0 : ERRORS);
}

static Finished run_once(const Trial *trial, Program *program, int round)
{
    double before = seconds_of_children();
    Finished finished = process_call(trial->arena, become_program, program, CAPTURE_BOTH);
    double seconds = seconds_of_children() - before;
    program->seconds = round == 0 ? seconds : MIN(program->seconds, seconds);
    return finished;
}

static const char *name_results(Arena *arena, unsigned results)
{
    static const char *const NAMES[] = {"output", "standard error", "exit status"};
    GString *names = arena_string(arena);
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++)
        if (results & 1U << i)
            g_string_append_printf(names, "%s%s",
                                   !names->len          ? ""
                                   : results >> (i + 1) ? ", "
                                                        : " and ",
                                   NAMES[i]);
    return names->str;
}

static const char *describe_results(Arena *arena, unsigned unsteady)
{
    const char *same = arena_printf(arena, "the same %s", name_results(arena, ~unsteady & RESULTS));
    const char *other = arena_printf(arena, "not compared, as the original's varies: %s",
                                     name_results(arena, unsteady));
    return !unsteady             ? same
           : unsteady == RESULTS ? other
                                 : arena_printf(arena, "%s; %s", same, other);
}

static const char *describe_speed(const Trial *trial, int rounds)
{
    double before = trial->original.seconds, after = MAX(trial->optimized.seconds, 1e-6);
    const char *verdict = before < SHORTEST_USEFUL_SECONDS
                              ? "none can be told: the program runs too briefly"
                              : arena_printf(trial->arena, "%.2fx", before / after);
    return arena_printf(trial->arena,
                        "original  %8.3f s   (processor time, best of %d runs)\n"
                        "optimized %8.3f s\nspeed-up: %s\n",
                        before, rounds, after, verdict);
}

static bool compare(Trial *trial)
{
    double began = seconds_of_children();
    unsigned unsteady = 0, different = 0;
    Finished first = {0};
    int rounds = 0;
    for (; rounds < FEWEST_ROUNDS ||
           (rounds < MOST_ROUNDS && seconds_of_children() - began < BUDGET_SECONDS);
         rounds++) {
        Finished original = run_once(trial, &trial->original, rounds);
        if (original.status >= STATUS_CANNOT_RUN)
            return report_error(NOWHERE, "the original program cannot run or is killed (status %d)",
                                original.status);
        first = rounds == 0 ? original : first;
        unsteady |= differences(first, original);
        different |= differences(first, run_once(trial, &trial->optimized, rounds));
    }
    if (different & ~unsteady)
        return report_error(NOWHERE, "the two programs give different results. Look for undefined "
                                     "behaviour with -fsanitize=undefined,address, and try "
                                     "-ffp-contract=off; if it is neither, please report it");
    const char *results = describe_results(trial->arena, unsteady);
    return output_print(
        arena_printf(trial->arena, "results:  %s\n%s", results, describe_speed(trial, rounds)));
}

int trial_main(Arena *arena, Words words)
{
    Trial trial = {.arena = arena};
    if (!read_command_line(&trial, words))
        return EXIT_BAD_USAGE;
    g_autofree char *directory = g_dir_make_tmp("c2copt-XXXXXX", NULL);
    if (!directory) {
        report_error(NOWHERE, "cannot make a directory in %s", g_get_tmp_dir());
        return EXIT_BAD_INPUT;
    }
    Words arguments = {0};
    VEC_PUSH(arena, arguments, path_with_extension(arena, trial.sources.at[0], ""));
    words_append(arena, &arguments, trial.arguments.at, trial.arguments.count);
    trial.original = (Program){.path = path_in(arena, directory, "original"),
                               .arguments = words_terminated(arena, arguments)};
    trial.optimized = (Program){.path = path_in(arena, directory, "optimized"),
                                .arguments = trial.original.arguments};

    int optimized = 0;
    bool ok = build(&trial, &optimized) &&
              (optimized ? compare(&trial)
                         : output_print("nothing was optimized, so there is nothing to compare\n"));
    unlink(trial.original.path);
    unlink(trial.optimized.path);
    rmdir(directory);
    return ok ? EXIT_DONE : EXIT_BAD_INPUT;
}
