/*
 * Each source is optimized in a child process into a stand-in, a hidden file in the current
 * directory. Its name depends only on the source and the output, so that ccache knows it again.
 * Whatever goes wrong on the way, the compiler gets the command as it was given.
 */
#include "src/workflow/launcher.h"

#include "src/depfile.h"
#include "src/input.h"
#include "src/pipeline.h"
#include "src/workflow/compiler_call.h"
#include "src/workflow/process.h"
#include "src/workflow/project.h"
#include "src/workflow/stand_in.h"

#include <string.h>
#include <unistd.h>

enum { NAME_DIGITS = 16, LONGEST_NAME = 64 };

typedef struct {
    int index; /* in the command */
    const char *source, *path;
} StandIn;

typedef struct {
    Arena *arena;
    Words given, command;
    bool is_verbose;
    CompilerCall call;
    StandIn current;
    VEC(StandIn) stand_ins;
} Launch;

/* Build systems learn what the compiler can do from these, and c2copt must not bend the answer. */
static bool is_probe(Arena *arena, const char *source)
{
    static const char *const PATTERNS[] = {"*/conftest.c", "*/CMakeScratch/*", "*/CMakeTmp/*",
                                           "*/CompilerIdC/*", "*/meson-private/*"};
    const char *absolute = path_absolute(arena, NULL, source);
    for (size_t i = 0; i < G_N_ELEMENTS(PATTERNS); i++)
        if (g_pattern_match_simple(PATTERNS[i], absolute))
            return true;
    return false;
}

static const char *obstacle_in_command(const Launch *launch)
{
    const CompilerCall *call = &launch->call;
    const char *flag = call->unsupported ? call->unsupported : call->observer;
    if (flag)
        return arena_printf(launch->arena, "the command has %s", flag);
    if (call->kind == COMPILER_CXX)
        return "the compiler is for C++";
    if (call->extension ? !call->output && call->sources.count > 1
                        : call->writes_depfile && !call->depfile)
        return "the compiler would name its outputs after the optimized copies";
    return NULL;
}

static bool leave_alone(const char *source, const char *obstacle)
{
    report_note((Position){.file = source}, "compiled as it is: %s", obstacle);
    return false;
}

static int count_optimized(const Stats *stats)
{
    int count = 0;
    VEC_EACH (const Outcome, outcome, stats->outcomes)
        count += outcome->status == STATUS_OPTIMIZED;
    return count;
}

static bool write_stand_in(const Launch *launch)
{
    Arena *arena = launch->arena;
    const char *source = launch->current.source;
    Words flags = {0};
    words_append(arena, &flags, launch->call.tuning.at, launch->call.tuning.count);
    words_append(arena, &flags, launch->call.parsing.at, launch->call.parsing.count);
    Options options;
    if (!project_options(arena, source, launch->given, &flags, &options))
        _exit(EXIT_BAD_USAGE);
    options.keeps_lines = true;
    if (options.is_excluded)
        return leave_alone(source, ".c2copt excludes it");

    Source *file = input_read(arena, source);
    if (file && regions_find(arena, file->text).regions.count > 0)
        return leave_alone(source, "it holds generated code already");
    Translation result;
    if (!file || !translate(&options, file, &result))
        return leave_alone(source, "c2copt cannot read it");
    int count = count_optimized(result.stats);
    const char *obstacle =
        count ? stand_in_adapt(arena, source, launch->call.header_directories, &result.text)
              : "no function gains anything";
    if (obstacle)
        return leave_alone(source, obstacle);
    if (launch->is_verbose)
        report_note((Position){.file = source}, "optimized %d of %d functions", count,
                    result.stats->outcomes.count);
    return output_write(launch->current.path, result.text);
}

static int optimize_current(const void *launch)
{
    return write_stand_in(launch) ? EXIT_DONE : EXIT_BAD_INPUT;
}

/* It ends in the source's own name, since clang puts it in the object for the linker to quote. */
static const char *stand_in_path(const Launch *launch, const char *source)
{
    const char *identity = arena_printf(launch->arena, "%s\n%s", source,
                                        launch->call.output ? launch->call.output : "");
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, identity, -1);
    g_autofree char *name = g_strdup(path_with_extension(launch->arena, path_base(source), ""));
    g_strcanon(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "-", '_');
    return arena_printf(launch->arena, ".c2copt-%.*s-%.*s.c", NAME_DIGITS, digest, LONGEST_NAME,
                        name);
}

/* The input's faults are the compiler's to report. Those of .c2copt and of c2copt itself are ours.
 */
static void optimize_source(Launch *launch, int index)
{
    const char *source = launch->command.at[index];
    const char *obstacle = is_probe(launch->arena, source) ? "it is a probe of the build system"
                                                           : obstacle_in_command(launch);
    if (obstacle) {
        if (launch->is_verbose)
            leave_alone(source, obstacle);
        return;
    }
    launch->current = (StandIn){index, source, stand_in_path(launch, source)};
    Finished child = process_call(launch->arena, optimize_current, launch, CAPTURE_ERRORS);
    if (child.status != EXIT_BAD_INPUT || launch->is_verbose)
        finished_relay(child);
    if (child.status == EXIT_DONE)
        VEC_PUSH(launch->arena, launch->stand_ins, launch->current);
}

static bool takes_gcc_flags(const Launch *launch)
{
    return launch->call.kind == COMPILER_GCC || launch->call.kind == COMPILER_CLANG;
}

static const char *output_of(const Launch *launch)
{
    const CompilerCall *call = &launch->call;
    if (call->output || !call->extension)
        return call->output;
    return path_with_extension(launch->arena, path_base(launch->stand_ins.at[0].source),
                               call->extension);
}

static const char *depfile_of(const Launch *launch)
{
    const CompilerCall *call = &launch->call;
    if (!call->writes_depfile)
        return NULL;
    return call->depfile ? call->depfile
                         : path_with_extension(launch->arena, output_of(launch), ".d");
}

/* It names the files that the compiler would otherwise name after a stand-in. */
static Words command_with_stand_ins(const Launch *launch)
{
    Arena *arena = launch->arena;
    Words command = {0};
    words_append(arena, &command, launch->command.at, launch->command.count);
    VEC_EACH (const StandIn, stand_in, launch->stand_ins) {
        command.at[stand_in->index] = stand_in->path;
        if (takes_gcc_flags(launch) && !strchr(stand_in->source, '='))
            VEC_PUSH(
                arena, command,
                arena_printf(arena, "-fdebug-prefix-map=%s=%s", stand_in->path, stand_in->source));
    }
    if (output_of(launch) != launch->call.output)
        words_append(arena, &command, (const char *[]){"-o", output_of(launch)}, 2);
    if (depfile_of(launch) && !launch->call.depfile)
        words_append(arena, &command, (const char *[]){"-MF", depfile_of(launch)}, 2);
    return command;
}

static void rename_in(GString *text, const char *old, const char *new, bool is_depfile)
{
    GString *escaped = g_string_new(NULL);
    depfile_write_path(escaped, new);
    g_string_replace(text, old, is_depfile ? escaped->str : new, 0);
    g_string_free(escaped, TRUE);
}

static Text with_real_names(const Launch *launch, Text text, bool is_depfile)
{
    GString *out = g_string_append_len(arena_string(launch->arena), text.at, (gssize)text.length);
    VEC_EACH (const StandIn, stand_in, launch->stand_ins) {
        rename_in(out, stand_in->path, stand_in->source, is_depfile);
        rename_in(out, path_with_extension(launch->arena, stand_in->path, ".o"),
                  path_with_extension(launch->arena, path_base(stand_in->source), ".o"),
                  is_depfile);
    }
    return (Text){out->str, out->len};
}

static bool mend_depfile(const Launch *launch)
{
    const char *path = depfile_of(launch);
    Text rule;
    return !path || !g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
           (input_read_file(launch->arena, path, SIZE_MAX, &rule) &&
            output_write(path, with_real_names(launch, rule, true)));
}

/* Rewriting can hide a warning, as for an unused variable, so the original is asked. */
static bool original_draws_warnings(const Launch *launch)
{
    if (!takes_gcc_flags(launch))
        return false;
    Words command = {0};
    words_append(launch->arena, &command, launch->command.at + launch->call.compiler,
                 launch->command.count - launch->call.compiler);
    VEC_PUSH(launch->arena, command, "-fsyntax-only");
    Finished check = process_run(launch->arena, command, CAPTURE_BOTH);
    return check.status != 0 || check.errors.length > 0;
}

static Finished compile_stand_ins(const Launch *launch)
{
    Finished compiler = process_run(launch->arena, command_with_stand_ins(launch), CAPTURE_BOTH);
    if (!mend_depfile(launch))
        compiler.status = EXIT_BAD_INPUT;
    compiler.errors = with_real_names(launch, compiler.errors, false);
    return compiler;
}

/* A source with warnings is compiled twice: as it is for its messages, then for its code. */
static Finished compile_with_messages(const Launch *launch, bool *blames_original)
{
    if (!original_draws_warnings(launch))
        return compile_stand_ins(launch);
    Finished original = process_run(launch->arena, launch->command, CAPTURE_OUTPUT);
    *blames_original = original.status != 0;
    if (*blames_original)
        return original;
    Finished optimized = compile_stand_ins(launch);
    if (optimized.status == 0)
        optimized.errors.length = 0;
    return optimized;
}

static Launch prepare(Arena *arena, Words given, Words command)
{
    Options options = options_default(arena);
    Launch launch = {.arena = arena,
                     .given = given,
                     .command = command,
                     .is_verbose =
                         options_parse(&options, given) && (options.is_verbose || options.explains),
                     .call = compiler_call_read(arena, command, NULL)};
    VEC_EACH (const int, index, launch.call.sources)
        optimize_source(&launch, *index);
    return launch;
}

static int compile(Launch *launch)
{
    if (launch->stand_ins.count == 0)
        return process_run(launch->arena, launch->command, 0).status;
    /* An interrupt stops the compiler at once, but us only when the stand-ins are gone. */
    sigset_t signals = interrupts_hold();
    bool blames_original = false;
    Finished compiler = compile_with_messages(launch, &blames_original);
    VEC_EACH (const StandIn, stand_in, launch->stand_ins)
        unlink(stand_in->path);
    interrupts_release(signals);
    if (compiler.status == 0 || blames_original)
        return finished_relay(compiler) ? compiler.status : EXIT_BAD_INPUT;

    launch->stand_ins.count = 0;
    int status = process_run(launch->arena, launch->command, 0).status;
    if (status == 0)
        report_warning((Position){.file = launch->stand_ins.at[0].source},
                       "the compiler refused the optimized code, so the original is used");
    if (status == 0 && launch->is_verbose)
        finished_relay(compiler);
    return status;
}

int launcher_compile(Arena *arena, Words given, Words command, int *optimized)
{
    Launch launch = prepare(arena, given, command);
    int status = compile(&launch);
    *optimized = launch.stand_ins.count;
    return status;
}

int launcher_main(Arena *arena, Words words)
{
    Words given = {.at = words.at};
    while (given.count < words.count && words.at[given.count][0] == '-')
        given.count++;
    Options options = options_default(arena);
    if (!options_parse(&options, given))
        return EXIT_BAD_USAGE;
    if (given.count == words.count || !options_are_settings(&options)) {
        report_error(NOWHERE, "usage: c2copt cc [OPTIMIZING OPTIONS] [--verbose] COMPILER ARGS...");
        return EXIT_BAD_USAGE;
    }
    Words command = {.at = words.at + given.count, .count = words.count - given.count};
    Launch launch = prepare(arena, given, command);
    return launch.stand_ins.count ? compile(&launch) : process_become(command);
}
