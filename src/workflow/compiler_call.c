/* The compiler is known by its name, and its flags are read as gcc's. Unknown ones are left out. */
#include "src/workflow/compiler_call.h"

#include "src/gcc_flags.h"
#include "src/paths.h"

#include <string.h>

typedef struct {
    Arena *arena;
    const char *directory, *level;
    bool names_language;
    Words quote_directories, angle_directories;
    CompilerCall call;
} Reader;

static int skip_wrappers(Words command)
{
    static const char *const WRAPPERS[] = {"ccache", "sccache", "distcc", "icecc", NULL};
    int index = 0;
    while (index + 1 < command.count && command.at[index + 1][0] != '-' &&
           g_strv_contains(WRAPPERS, path_base(command.at[index])))
        index++;
    return index;
}

/* Names are like cc, clang-19 or aarch64-linux-gnu-gcc-12, which also gives the target. */
static void read_name(Reader *reader, const char *name)
{
    static const struct {
        const char *word;
        CompilerKind kind;
    } NAMES[] = {{"gcc", COMPILER_GCC},
                 {"cc", COMPILER_GCC},
                 {"clang", COMPILER_CLANG},
                 {"tcc", COMPILER_TCC}};
    CompilerCall *call = &reader->call;
    char **parts =
        arena_adopt(reader->arena, g_strsplit(name, "-", -1), (GDestroyNotify)g_strfreev);
    for (int part = 0, length = 0; parts[part]; length += (int)strlen(parts[part++]) + 1) {
        for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
            if (!g_str_equal(parts[part], NAMES[i].word))
                continue;
            call->kind = NAMES[i].kind;
            if (part >= 2)
                VEC_PUSH(reader->arena, call->parsing,
                         arena_printf(reader->arena, "--target=%.*s", length - 1, name));
        }
    }
    if (strstr(name, "++"))
        call->kind = COMPILER_CXX;
}

static void note_header_directory(Reader *reader, Words command, int index)
{
    Flag flag;
    if (flag_match("-iquote?", command, index, &flag))
        VEC_PUSH(reader->arena, reader->quote_directories, flag.value);
    else if (flag_match("-I?", command, index, &flag))
        VEC_PUSH(reader->arena, reader->angle_directories, flag.value);
}

/* The flags that c2copt takes in a sense of its own, and that the table of gcc's leaves out. */
static bool read_driver_flag(Reader *reader, Words command, int index, Flag *flag)
{
    CompilerCall *call = &reader->call;
#define IS(pattern) flag_match(pattern, command, index, flag)
    if (IS("-o?")) {
        call->output = flag->value;
    } else if (IS("-S")) {
        call->extension = ".s";
    } else if (IS("-c")) {
        call->extension = call->extension ? call->extension : ".o";
    } else if (IS("-O*")) {
        reader->level = flag->value;
    } else if (IS("-x?")) {
        reader->names_language = g_strcmp0(flag->value, "c") && g_strcmp0(flag->value, "none");
    } else if (IS("-MD") || IS("-MMD")) {
        call->writes_depfile = true;
    } else if (IS("-Wp,-MD,*") || IS("-Wp,-MMD,*")) {
        call->writes_depfile = true;
        call->depfile = flag->value;
    } else if (IS("-MF?")) {
        call->depfile = flag->value;
    } else if (IS("--target=") || IS("-target!") || IS("--sysroot=")) {
        words_append(reader->arena, &call->parsing, flag->words, flag->value ? flag->count : 0);
    } else if (IS("--coverage") || IS("-ftest-coverage") || IS("-fprofile*") || IS("-MJ?") ||
               IS("-fcoverage-mapping") || IS("-save-temps*") || IS("--analyze") || IS("-run")) {
        call->observer = flag->words[0];
    } else {
        return IS("-MT?") || IS("-MQ?");
    }
#undef IS
    return true;
}

static int read_flag(Reader *reader, Words command, int index)
{
    CompilerCall *call = &reader->call;
    Flag flag;
    if (read_driver_flag(reader, command, index, &flag))
        return flag.count;
    GccRole role = gcc_flag_read(command, index, &flag);
    if (role == GCC_UNSUPPORTED || !flag.value)
        call->unsupported = flag.words[0];
    else if (role == GCC_OTHER_OUTPUT)
        call->observer = flag.words[0];
    else if (gcc_role_is_for_parser(role))
        gcc_flag_append(reader->arena, &call->parsing, role, flag, reader->directory);
    note_header_directory(reader, command, index);
    return flag.count;
}

/* Code that a compiler builds without type-based aliasing may well rely on that. */
static void choose_tuning(Reader *reader)
{
    CompilerCall *call = &reader->call;
    const char *level = reader->level;
    bool is_none = g_str_equal(level, "0") || call->kind == COMPILER_TCC;
    bool is_light = g_str_equal(level, "") || g_str_equal(level, "1") || g_str_equal(level, "g");
    bool is_full = !is_none && !is_light && call->kind != COMPILER_OTHER;
    if (is_full || (is_none && call->kind != COMPILER_OTHER))
        VEC_PUSH(reader->arena, call->tuning, is_full ? "--for=optimizing" : "--for=simple");
    if (g_str_equal(level, "s") || g_str_equal(level, "z"))
        VEC_PUSH(reader->arena, call->tuning, "-Os");
    if (!is_full)
        VEC_PUSH(reader->arena, call->tuning, "-fno-strict-aliasing");
}

CompilerCall compiler_call_read(Arena *arena, Words command, const char *directory)
{
    Reader reader = {.arena = arena, .directory = directory, .level = "0"};
    CompilerCall *call = &reader.call;
    call->compiler = skip_wrappers(command);
    read_name(&reader, path_base(command.at[call->compiler]));
    for (int index = call->compiler + 1; index < command.count;) {
        const char *word = command.at[index];
        if (word[0] == '@' || g_str_equal(word, "-"))
            call->unsupported = word;
        else if (word[0] != '-' && g_str_has_suffix(word, ".c") && !reader.names_language)
            VEC_PUSH(arena, call->sources, index);
        index += word[0] == '-' ? read_flag(&reader, command, index) : 1;
    }
    call->header_directories = reader.quote_directories;
    words_append(arena, &call->header_directories, reader.angle_directories.at,
                 reader.angle_directories.count);
    choose_tuning(&reader);
    return *call;
}
