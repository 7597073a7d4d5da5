/* c2copt: reads the command line and runs the command. */
#include "src/depfile.h"
#include "src/front/front.h"
#include "src/input.h"
#include "src/pipeline.h"

#include <string.h>

static const char HELP[] =
    "usage: c2copt [OPTIONS] FILE.c   optimized C on standard output; - reads input\n"
    "\n"
    "  -o FILE               write FILE, whole or not at all\n"
    "  -I -D -U -std= ...    as your compiler takes them\n"
    "  -O0 | -O1 | -O2       no passes | the basic ones | all (default); -fno-PASS\n"
    "  --for=any|simple|optimizing   next comes: any compiler, tcc or -O0, gcc -O2\n"
    "  --inline-header=NAME  put that header in the output, and optimize it too\n"
    "  -S [--target=x86_64|aarch64|riscv64|kv3]   write assembly\n"
    "  --stats=FILE          what became of each function and why, as JSON\n"
    "  --emit=rtl  --dump=PASS  --time-passes  --rewrite-all   look inside\n"
    "\n"
    "Build with -DC2COPT_OFF to get the original functions back.\n"
    "Exit status: 0 done, 1 bad input, 2 wrong usage.\n";

static bool print(const char *text)
{
    return outputs_write(&(Output){.path = "-", .text = text, .length = strlen(text)}, 1);
}

static bool translate_file(const Options *options)
{
    Source *file = input_read(options->arena, options->inputs.at[0]);
    Translation result;
    if (!file || !translate(options, file, &result))
        return false;

    const char *path = options->output ? options->output : "-";
    if (g_str_has_suffix(path, ".i") && !options->emits_assembly)
        report_warning(NOWHERE, "%s may hold #if lines: compile it with -x c, or name it .c", path);
    Output outputs[3] = {
        {path, result.text.at, result.text.length, paths_are_one_file(path, file->path)}};
    int count = 1;
    if (options->stats) {
        Text json = stats_as_json(result.stats);
        outputs[count++] = (Output){.path = options->stats, .text = json.at, .length = json.length};
    }
    if (options->dependencies)
        outputs[count++] = depfile_make(options, result.unit, path);
    return outputs_write(outputs, count);
}

static bool run(const Options *options)
{
    Arena *arena = options->arena;
    switch (options->command) {
    case COMMAND_HELP:
        return print(HELP);
    case COMMAND_VERSION:
        return print(arena_printf(arena, "c2copt " C2COPT_VERSION "\n%s\n", front_version(arena)));
    default:
        return translate_file(options);
    }
}

int main(int count, char **arguments)
{
    Arena *arena = arena_new();
    Words words = {0};
    words_append(arena, &words, (const char *const *)arguments + 1, count - 1);
    Options options = options_default(arena);
    int status = EXIT_BAD_USAGE;
    if (options_parse(&options, words) && options_check(&options))
        status = run(&options) ? EXIT_DONE : EXIT_BAD_INPUT;
    arena_free(arena);
    return status;
}
