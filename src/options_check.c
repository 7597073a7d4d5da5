/* Which options go together. */
#include "src/options.h"

#include "src/diagnostics.h"
#include "src/paths.h"
#include "targets/target.h"

/* Only then does the output hold all of the input, so only then may it replace it. */
static bool emits_regions(const Options *options)
{
    return !options->emits_assembly && !options->emits_rtl && options->inlined_headers.count == 0;
}

static bool has_workflow_command(const Options *options)
{
    return options->in_place || options->checks || options->shows_diff || options->restores ||
           options->apart;
}

bool options_update_sources(const Options *options)
{
    if (options->in_place || options->checks || options->shows_diff)
        return !options->apart;
    return options->restores && !options->output && !words_contain(options->inputs, "-");
}

bool options_are_settings(const Options *options)
{
    return !has_workflow_command(options) && emits_regions(options) && !options->shows_help &&
           !options->shows_version && options->inputs.count == 0 && !options->output &&
           !options->stats && !options->report && !options->certificate && !options->dependencies &&
           !options->depfile && !options->build && !options->discards_edits;
}

static bool check_assembly(const Options *options)
{
    if (!target_find(options->target)) {
        GString *names = arena_string(options->arena);
        for (const Target *const *target = TARGETS; *target; target++)
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", (*target)->name);
        return report_error(NOWHERE, "-S has no backend for %s; --target takes %s",
                            options->target ? options->target : "this machine", names->str);
    }
    return !options->unhonoured_flag ||
           report_error(NOWHERE, "-S cannot honour %s", options->unhonoured_flag);
}

static const char *workflow_fault(const Options *options)
{
    bool finds_destinations = options_update_sources(options) || options->apart;
    if (options->inputs.count > 1 && !finds_destinations)
        return "more than one input file needs -i, --check, --diff, --restore or --apart";
    if (options->inputs.count > 1 &&
        (options->stats || options->depfile || options->depfile_targets.count))
        return "--stats, -MF and -MT take one input file";
    if ((options->certificate || options->report) &&
        (options->inputs.count > 1 || options->restores))
        return "--certificate and --report take one input file, and do not go with --restore";
    if (options->report && options->emits_rtl)
        return "--report shows C or assembly, and does not go with --emit";
    if (options->drawn_function && !options->draws)
        return "--function chooses what --emit=dot draws";
    if (finds_destinations && (options->output || words_contain(options->inputs, "-")))
        return "-i, --check, --diff and --apart work on named files, and take no -o";
    if (options->in_place && (options->checks || options->apart))
        return "-i does not go with --check or --apart";
    if (options->restores && (options->apart || options->stats || options->dependencies))
        return "--restore does not go with --apart, --stats or a depfile";
    if (options->apart ? options->emits_assembly || options->emits_rtl
                       : has_workflow_command(options) && !emits_regions(options))
        return "-S, --emit and --inline-header make another file: name it with -o";
    if (options->dependencies && !options->output && !options->apart &&
        (finds_destinations || !options->depfile || options->depfile_targets.count == 0))
        return "a depfile needs -o, --apart, or both -MF and -MT";
    return NULL;
}

static bool are_one_destination(const char *a, const char *b)
{
    return a && b &&
           (paths_are_one_file(a, b) ||
            (g_str_equal(a, b) && !g_str_equal(a, "-") && !g_file_test(a, G_FILE_TEST_EXISTS)));
}

static bool check_destinations(const Options *options)
{
    const char *written[] = {options->output, options->stats, options->depfile,
                             options->certificate, options->report};
    for (size_t i = 0; i < G_N_ELEMENTS(written); i++) {
        bool keeps_input = i == 0 && emits_regions(options);
        if (written[i] && !keeps_input && paths_are_one_file(written[i], options->inputs.at[0]))
            return report_error(NOWHERE, "writing %s would destroy the input", written[i]);
        for (size_t earlier = 0; earlier < i; earlier++)
            if (are_one_destination(written[earlier], written[i]))
                return report_error(NOWHERE, "%s is named for two different results", written[i]);
    }
    return true;
}

bool options_check(const Options *options)
{
    if (options->inputs.count == 0)
        return report_error(NOWHERE, "no input file; see c2copt --help");
    const char *fault = workflow_fault(options);
    if (fault)
        return report_error(NOWHERE, "%s", fault);
    return check_destinations(options) && (!options->emits_assembly || check_assembly(options));
}
