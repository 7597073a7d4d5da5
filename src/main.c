/* c2copt: reads the command line and runs the command. The compiler proper is in pipeline.c. */
#include "src/diagnostics.h"
#include "src/front/front.h"
#include "src/output.h"
#include "src/workflow/batch.h"
#include "src/workflow/launcher.h"
#include "src/workflow/trial.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

static const char HELP[] =
    "usage: c2copt [OPTIONS] FILE.c         print optimized C; - is standard input\n"
    "       c2copt -i|--check|--diff|--restore|--apart [OPTIONS] FILE...\n"
    "           rewrite in place | name or show what is stale | undo | FILE.opt.c\n"
    "       c2copt cc COMPILER ARGS...      compile the optimized code\n"
    "       c2copt try FILE.c -- COMPILER FLAGS    build both ways and compare\n"
    "\n"
    "  -o FILE               write FILE, whole or not at all\n"
    "  -I -D -U -std= ...    as your compiler takes them\n"
    "  -p BUILD_DIR          take those from compile_commands.json\n"
    "  -O0 | -O1 | -O2       no passes | the basic ones | all (default)\n"
    "  -fno-PASS             turn one off; --help-passes lists them\n"
    "  --for=any|simple|optimizing   next comes: any compiler, tcc or -O0, gcc -O2\n"
    "  --inline-header=NAME  put that header in the output, and optimize it too\n"
    "  -S [--target=x86_64|aarch64|riscv64|kv3]   write assembly\n"
    "  --force               discard edits made to generated code\n"
    "  -j N                  work on N files at a time\n"
    "  --explain  --report=FILE.html   what was done and what stood in the way\n"
    "  --stats=FILE          what became of each function, as JSON\n"
    "  --certificate=FILE    each checked step, for c2copt-replay\n"
    "  --emit=rtl|dot  --dump=PASS  --time-passes  --rewrite-all   look inside\n"
    "\n"
    "Build with -DC2COPT_OFF to get the original functions back. See man c2copt.\n"
    "Exit status: 0 done, 1 bad or stale input, 2 wrong usage.\n";

static int print(const char *text)
{
    return output_print(text) ? EXIT_DONE : EXIT_BAD_INPUT;
}

static const char *list_passes(Arena *arena)
{
    GString *list = arena_string(arena);
    for (const PassSwitch *pass = PASS_SWITCHES; pass->name; pass++) {
        const char *flag =
            arena_printf(arena, pass->takes_number ? "-f%s=N" : "-f[no-]%s", pass->name);
        g_string_append_printf(list, "%-30s %s\n", flag, pass->help);
    }
    return list->str;
}

static int run(Arena *arena, Words words)
{
    Words rest = {.at = words.at + 1, .count = words.count - 1};
    bool asks_help = words.count == 2 && g_str_equal(words.at[1], "--help");
    if (words.count > 0 && !asks_help && g_str_equal(words.at[0], "cc"))
        return launcher_main(arena, rest);
    if (words.count > 0 && !asks_help && g_str_equal(words.at[0], "try"))
        return trial_main(arena, rest);

    Options options = options_default(arena);
    if (!options_parse(&options, words))
        return EXIT_BAD_USAGE;
    if (options.shows_help)
        return print(HELP);
    if (options.shows_passes)
        return print(list_passes(arena));
    if (options.shows_version)
        return print(arena_printf(arena, "c2copt " C2COPT_VERSION "\n%s\n", front_version(arena)));
    return options_check(&options) ? batch_run(&options, words) : EXIT_BAD_USAGE;
}

/* Arenas come and go all the time, and glibc would give their pages back and fault them in anew. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    enum { MIB = 1 << 20 };
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TOP_PAD, 4 * MIB);
    mallopt(M_MMAP_THRESHOLD, 4 * MIB);
    mallopt(M_TRIM_THRESHOLD, 64 * MIB);
#endif
}

int main(int count, char **arguments)
{
    keep_freed_memory();
    Arena *arena = arena_new();
    int status = run(arena, (Words){.at = (const char **)arguments + 1, .count = count - 1});
    arena_free(arena);
    return status;
}
