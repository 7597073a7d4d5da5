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
           !options->stats && !options->certificate && !options->dependencies &&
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
    if (options->certificate && (options->inputs.count > 1 || options->restores))
        return "--certificate takes one input file, and does not go with --restore";
    if (finds_destinations && (options->output || words_contain(options->inputs, "-")))
        return "-i, --check, --diff and --apart work on named files, and take no -o";
    if (options->in_place && (options->checks || options->apart))
        return "-i does not go with --check or --apart";
    if (options->restores && (options->apart || options->stats || options->dependencies))
        return "--restore does not go with --apart, --stats or a depfile";
    if (options->apart ? options->emits_assembly || options->emits_rtl
                       : has_workflow_command(options) && !emits_regions(options))
        return "-S, --emit=rtl and --inline-header make another file: name it with -o";
    if (options->dependencies && !options->output && !options->apart &&
        (finds_destinations || !options->depfile || options->depfile_targets.count == 0))
        return "a depfile needs -o, --apart, or both -MF and -MT";
    return NULL;
}

bool options_check(const Options *options)
{
    if (options->inputs.count == 0)
        return report_error(NOWHERE, "no input file; see c2copt --help");
    const char *fault = workflow_fault(options);
    if (fault)
        return report_error(NOWHERE, "%s", fault);
    const char *written[] = {emits_regions(options) ? NULL : options->output, options->stats,
                             options->depfile, options->certificate};
    for (size_t i = 0; i < G_N_ELEMENTS(written); i++)
        if (written[i] && paths_are_one_file(written[i], options->inputs.at[0]))
            return report_error(NOWHERE, "writing %s would destroy the input", written[i]);
    return !options->emits_assembly || check_assembly(options);
}
