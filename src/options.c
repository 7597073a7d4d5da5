/*
 * One table holds c2copt's own options. What is not there may be a pass's switch or a flag of gcc;
 * anything else is wrong usage, and gets a suggestion.
 */
#include "src/options.h"

#include "src/diagnostics.h"
#include "src/gcc_flags.h"
#include "targets/backend.h"

#include <string.h>

typedef struct Option Option;

/* `apply` stores the flag's value, or else `setting`, in the member at offset `member`. */
struct Option {
    const char *pattern;
    bool (*apply)(Options *options, const Option *option, const char *value);
    size_t member;
    int setting;
};

#define MEMBER(T, options, option) (*(T *)((char *)(options) + (option)->member))

static bool wrong_value(const Options *options, const Option *option, const char *value,
                        const char *expected)
{
    return report_error(NOWHERE, "%s takes %s, not '%s'",
                        flag_name(options->arena, option->pattern), expected, value);
}

static bool set_bool(Options *options, const Option *option, G_GNUC_UNUSED const char *value)
{
    MEMBER(bool, options, option) = option->setting;
    return true;
}

static bool set_enum(Options *options, const Option *option, G_GNUC_UNUSED const char *value)
{
    MEMBER(int, options, option) = option->setting;
    return true;
}

static bool set_text(Options *options, const Option *option, const char *value)
{
    MEMBER(const char *, options, option) = value;
    return *value || wrong_value(options, option, value, "a name");
}

static bool add_text(Options *options, const Option *option, const char *value)
{
    VEC_PUSH(options->arena, MEMBER(Words, options, option), value);
    return *value || wrong_value(options, option, value, "a name");
}

static bool set_number(Options *options, const Option *option, const char *value)
{
    guint64 number;
    if (!g_ascii_string_to_unsigned(value, 10, 0, G_MAXINT, &number, NULL))
        return wrong_value(options, option, value, "a whole number");
    MEMBER(int, options, option) = (int)number;
    return true;
}

static bool set_level(Options *options, const Option *option, const char *value)
{
    options->for_size = g_str_equal(value, "s") || g_str_equal(value, "z");
    if (g_str_equal(value, "") || g_str_equal(value, "g"))
        options->level = 1;
    else if (options->for_size || g_str_equal(value, "fast"))
        options->level = 2;
    else if (g_ascii_isdigit(value[0]) && !value[1])
        options->level = MIN(g_ascii_digit_value(value[0]), 2);
    else
        return wrong_value(options, option, value, "0, 1, 2 or s");
    return true;
}

static bool set_consumer(Options *options, const Option *option, const char *value)
{
    static const char *const NAMES[] = {
        [FOR_ANY] = "any", [FOR_SIMPLE] = "simple", [FOR_OPTIMIZING] = "optimizing"};
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        if (g_str_equal(value, NAMES[i])) {
            options->consumer = (Consumer)i;
            return true;
        }
    }
    return wrong_value(options, option, value, "any, simple or optimizing");
}

static bool set_product(Options *options, const Option *option, const char *value)
{
    options->draws = g_str_equal(value, "dot");
    options->emits_rtl = options->draws || g_str_equal(value, "rtl");
    return options->emits_rtl || g_str_equal(value, "c") ||
           wrong_value(options, option, value, "c, rtl or dot");
}

static bool add_dump(Options *options, const Option *option, const char *value)
{
    static const char *const STEPS[] = {"all", "lower", "print", "reread", NULL};
    if (!pass_exists(value) && !backend_step_exists(value) && !g_strv_contains(STEPS, value))
        return wrong_value(options, option, value, "lower, all or a pass such as cse3");
    return add_text(options, option, value);
}

static bool check_language(Options *options, const Option *option, const char *value)
{
    static const char *const LANGUAGES[] = {"c", "c-header", "cpp-output", "none", NULL};
    return g_strv_contains(LANGUAGES, value) || wrong_value(options, option, value, "only c");
}

/* Every -g option but -g0 asks for some debug information. */
static bool set_debug(Options *options, G_GNUC_UNUSED const Option *option, const char *value)
{
    if (!g_str_has_prefix(value, "no-"))
        options->debug_lines = !g_str_equal(value, "0");
    return true;
}

static bool set_apart(Options *options, G_GNUC_UNUSED const Option *option,
                      G_GNUC_UNUSED const char *value)
{
    options->apart = options->has_phony_targets = true;
    options->dependencies = MAX(options->dependencies, DEPEND_ON_OWN_HEADERS);
    return true;
}

static bool refuse_object(G_GNUC_UNUSED Options *options, G_GNUC_UNUSED const Option *option,
                          G_GNUC_UNUSED const char *value)
{
    return report_error(
        NOWHERE,
        "-c: c2copt writes C or assembly, not object files; for those, use `c2copt cc gcc -c`");
}

#define AT(member) offsetof(Options, member)

static const Option OPTIONS[] = {
    {"--help", set_bool, AT(shows_help), true},
    {"-h", set_bool, AT(shows_help), true},
    {"--help-passes", set_bool, AT(shows_passes), true},
    {"--version", set_bool, AT(shows_version), true},
    {"-o?", set_text, AT(output), 0},
    {"--stats=", set_text, AT(stats), 0},
    {"--certificate=", set_text, AT(certificate), 0},
    {"-c", refuse_object, 0, 0},

    {"-i", set_bool, AT(in_place), true},
    {"--in-place", set_bool, AT(in_place), true},
    {"--check", set_bool, AT(checks), true},
    {"--diff", set_bool, AT(shows_diff), true},
    {"--restore", set_bool, AT(restores), true},
    {"--apart", set_apart, 0, 0},
    {"--force", set_bool, AT(discards_edits), true},
    {"--no-config", set_bool, AT(ignores_project), true},
    {"--verbose", set_bool, AT(is_verbose), true},
    {"-p!", set_text, AT(build), 0},
    {"-j?", set_number, AT(jobs), 0},

    {"-x?", check_language, 0, 0},
    {"--inline-header=", add_text, AT(inlined_headers), 0},
    {"--target=", set_text, AT(target), 0},
    {"-target!", set_text, AT(target), 0},
    {"--sysroot=", set_text, AT(sysroot), 0},
    {"--time-limit=", set_number, AT(time_limit), 0},

    {"-O*", set_level, 0, 0},
    {"--for=", set_consumer, 0, 0},
    {"--rewrite-all", set_bool, AT(rewrite_all), true},

    {"-S", set_bool, AT(emits_assembly), true},
    {"-g*", set_debug, 0, 0},
    {"-fverbose-asm", set_bool, AT(verbose_assembly), true},
    {"-fno-verbose-asm", set_bool, AT(verbose_assembly), false},
    {"-fPIC", set_bool, AT(for_executable), false},
    {"-fpic", set_bool, AT(for_executable), false},
    {"-fPIE", set_bool, AT(for_executable), true},
    {"-fpie", set_bool, AT(for_executable), true},
    {"-fno-PIC", set_bool, AT(for_executable), true},
    {"-fno-pic", set_bool, AT(for_executable), true},
    {"-fno-PIE", set_bool, AT(for_executable), true},
    {"-fno-pie", set_bool, AT(for_executable), true},

    {"--explain", set_bool, AT(explains), true},
    {"--report=", set_text, AT(report), 0},
    {"--emit=", set_product, 0, 0},
    {"--function=", set_text, AT(drawn_function), 0},
    {"--dump=", add_dump, AT(dumps), 0},
    {"--time-passes", set_bool, AT(times_passes), true},

    {"-MD", set_enum, AT(dependencies), DEPEND_ON_ALL_HEADERS},
    {"-MMD", set_enum, AT(dependencies), DEPEND_ON_OWN_HEADERS},
    {"-MP", set_bool, AT(has_phony_targets), true},
    {"-MF?", set_text, AT(depfile), 0},
    {"-MT?", add_text, AT(depfile_targets), 0},
};

Options options_default(Arena *arena)
{
    return (Options){.arena = arena, .level = 2, .time_limit = -1};
}

static bool has_value(Flag flag)
{
    return flag.value || report_error(NOWHERE, "%s needs a value after it", flag.words[0]);
}

static bool take_pass_switch(Options *options, const char *word)
{
    if (!g_str_has_prefix(word, "-f"))
        return false;
    PassOptions trial = pass_options_for_level(options->level);
    if (pass_options_apply(&trial, word + strlen("-f")))
        VEC_PUSH(options->arena, options->pass_switches, word + strlen("-f"));
    else if (backend_has_switch(word + strlen("-f")))
        VEC_PUSH(options->arena, options->step_switches, word + strlen("-f"));
    else
        return false;
    return true;
}

static bool report_unknown(Arena *arena, const char *word)
{
    Words names = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(OPTIONS); i++)
        VEC_PUSH(arena, names, flag_name(arena, OPTIONS[i].pattern));
    for (const PassSwitch *pass = PASS_SWITCHES; pass->name; pass++)
        VEC_PUSH(arena, names, arena_printf(arena, "-fno-%s", pass->name));
    gcc_flag_names(arena, &names);

    const char *meant = closest_word(word, names);
    if (!meant)
        return report_error(NOWHERE, "unknown option '%s'; see c2copt --help", word);
    const char *value = g_str_has_suffix(meant, "=") ? strchr(word, '=') : NULL;
    return report_error(NOWHERE, "unknown option '%s'; did you mean '%s%s'?", word, meant,
                        value ? value + 1 : "");
}

static bool take_gcc_flag(Options *options, GccRole role, Flag flag)
{
    const char *word = flag.words[0];
    if (role == GCC_UNKNOWN)
        return report_unknown(options->arena, word);
    if (role == GCC_UNSUPPORTED)
        return report_error(NOWHERE, "%s changes the meaning of C in a way that c2copt cannot keep",
                            word);
    if (role == GCC_OTHER_OUTPUT)
        return report_error(NOWHERE, "%s is for your compiler; c2copt does not do that", word);
    if (role == GCC_MACHINE || role == GCC_CODE)
        options->unhonoured_flag = word;
    if (gcc_role_is_for_parser(role))
        words_append(options->arena, &options->parser_flags, flag.words, flag.count);
    return has_value(flag);
}

static bool take_flag(Options *options, Words words, int index, Flag *flag)
{
    for (const Option *option = OPTIONS; option < OPTIONS + G_N_ELEMENTS(OPTIONS); option++)
        if (flag_match(option->pattern, words, index, flag))
            return has_value(*flag) && option->apply(options, option, flag->value);
    GccRole role = gcc_flag_read(words, index, flag);
    return take_pass_switch(options, words.at[index]) || take_gcc_flag(options, role, *flag);
}

bool options_parse(Options *options, Words words)
{
    bool takes_flags = true;
    for (int i = 0; i < words.count;) {
        const char *word = words.at[i];
        Flag flag = {.count = 1};
        if (!takes_flags || word[0] != '-' || !word[1])
            VEC_PUSH(options->arena, options->inputs, word);
        else if (g_str_equal(word, "--"))
            takes_flags = false;
        else if (!take_flag(options, words, i, &flag))
            return false;
        i += flag.count;
    }
    return true;
}

PassOptions options_for_passes(const Options *options)
{
    PassOptions passes = pass_options_for_level(options->level);
    passes.consumer = options->emits_assembly ? FOR_BACKEND : options->consumer;
    passes.forbids_growth = options->for_size;
    const Target *target = options->emits_assembly ? target_find(options->target) : NULL;
    passes.unroll_factor &= !target || !target->unrolls_loops;
    if (options->for_size)
        passes.unroll = passes.rotate = false;
    VEC_EACH (const char *, name, options->pass_switches)
        pass_options_apply(&passes, *name);
    return passes;
}
