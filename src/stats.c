/* Watches the passes, and writes what it saw for people (standard error) and programs (JSON). */
#include "src/stats.h"

#include "rtl/text.h"
#include "src/json.h"

#include <stdio.h>

enum { JSON_VERSION = 1 };

const char *const STATUS_NAMES[] = {[STATUS_OPTIMIZED] = "optimized",
                                    [STATUS_UNCHANGED] = "unchanged",
                                    [STATUS_SKIPPED] = "skipped"};

Position stats_position(const Stats *stats, const Origin *origin)
{
    if (!origin)
        return source_position(stats->source, 0);
    if (g_strcmp0(origin->file, stats->source->path) == 0)
        return source_position_of_line(stats->source, origin->line, origin->column);
    return (Position){origin->file, origin->line, origin->column};
}

static void add_time(Stats *stats, const char *name, int64_t microseconds)
{
    VEC_EACH (Timing, timing, stats->timings) {
        if (g_str_equal(timing->name, name)) {
            timing->microseconds += microseconds;
            return;
        }
    }
    Arena *arena = stats->options->arena;
    VEC_PUSH(arena, stats->timings, (Timing){arena_strdup(arena, name), microseconds});
}

static void dump(const char *pass, const Function *function)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "; %s after %s\n", function->symbol->name, pass);
    rtl_print_function(text, function);
    fputs(text->str, stderr);
    g_string_free(text, TRUE);
}

static void after_pass(void *context, const char *pass, const Function *result,
                       int64_t microseconds)
{
    Stats *stats = context;
    add_time(stats, pass, microseconds);
    Words dumps = stats->options->dumps;
    if (result && (words_contain(dumps, pass) || words_contain(dumps, "all")))
        dump(pass, result);
    if (stats->journal)
        journal_pass(stats->journal, pass, result);
}

static void checked(void *context, const char *pass, const Function *function,
                    const char *rejection)
{
    Stats *stats = context;
    if (stats->journal)
        journal_check(stats->journal, pass, function, !rejection);
    if (!rejection) {
        stats->checks_passed++;
        return;
    }
    stats->checks_rejected++;
    report_warning(stats_position(stats, function->origin),
                   "the checker rejected %s on '%s', so the code from before it is kept: %s", pass,
                   function->symbol->name, rejection);
}

Stats *stats_new(Arena *arena, const Options *options)
{
    Stats *stats = ARENA_NEW(arena, Stats);
    *stats = (Stats){.options = options,
                     .observer = {.context = stats, .after_pass = after_pass, .checked = checked},
                     .began = g_get_monotonic_time()};
    if (options->explains || options->report) {
        stats->journal = journal_new(arena, options_for_passes(options));
        stats->observer.remarks = &stats->journal->listener;
    }
    return stats;
}

static void accepted(void *stats, const CheckedStep *step)
{
    certificate_add(((Stats *)stats)->certificate, step);
}

void stats_start_certificate(Stats *stats, const Source *input)
{
    stats->certificate =
        certificate_new(stats->options->arena, input->path, input->text.at, input->text.length);
    stats->observer.accepted = accepted;
}

void stats_time_step(Stats *stats, const char *name, int64_t began)
{
    add_time(stats, name, g_get_monotonic_time() - began);
}

static void print_time(const char *name, int64_t microseconds, int64_t total)
{
    fprintf(stderr, "%-20s %10.2f ms %5.1f%%\n", name, (double)microseconds / 1000,
            100 * (double)microseconds / (double)MAX(total, 1));
}

void stats_print_times(const Stats *stats)
{
    int64_t total = g_get_monotonic_time() - stats->began, rest = total;
    VEC_EACH (const Timing, timing, stats->timings) {
        print_time(timing->name, timing->microseconds, total);
        rest -= timing->microseconds;
    }
    print_time("other", MAX(rest, 0), total);
    print_time("total", total, total);
}

static void write_outcome(GString *out, const Outcome *outcome)
{
    g_string_append(out, "{\"name\": ");
    json_write_string(out, outcome->name);
    g_string_append_printf(out,
                           ", \"status\": \"%s\", \"reason\": ", STATUS_NAMES[outcome->status]);
    json_write_string(out, outcome->reason);
    g_string_append(out, ",\n     \"file\": ");
    json_write_string(out, outcome->position.file);
    PassGains gains = outcome->status == STATUS_OPTIMIZED ? outcome->gains : (PassGains){0};
    g_string_append_printf(out,
                           ", \"line\": %d, \"loops_unrolled\": %d, \"loops_rotated\": %d, "
                           "\"reused\": %d, \"hoisted\": %d,\n     "
                           "\"nests_rewritten\": %d, \"nests_reordered\": %d}",
                           outcome->position.line, gains.loops_unrolled, gains.loops_rotated,
                           gains.reused, gains.hoisted, gains.nests_rewritten,
                           gains.nests_reordered);
}

Text stats_as_json(const Stats *stats)
{
    GString *out = arena_string(stats->options->arena);
    g_string_printf(out, "{\n  \"version\": %d,\n  \"functions\": [", JSON_VERSION);
    for (int i = 0; i < stats->outcomes.count; i++) {
        g_string_append(out, i ? ",\n    " : "\n    ");
        write_outcome(out, &stats->outcomes.at[i]);
    }
    g_string_append_printf(out, "%s],\n  \"checks\": {\"passed\": %d, \"rejected\": %d}\n}\n",
                           stats->outcomes.count ? "\n  " : "", stats->checks_passed,
                           stats->checks_rejected);
    return (Text){out->str, out->len};
}
