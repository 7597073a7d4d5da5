/*
 * The pipeline. Both routes begin with parse().
 *
 *   C         remove old regions, inline headers, parse, rewrite each function, splice
 *   assembly  parse, lower the whole unit, run a backend
 */
#include "src/pipeline.h"

#include "emit/splice.h"
#include "rtl/text.h"
#include "src/front/front.h"
#include "src/guard.h"
#include "src/inline_header.h"
#include "src/input.h"
#include "src/line_uses.h"
#include "src/lower/lower.h"
#include "targets/backend.h"

#include <stdio.h>
#include <string.h>

enum { STEP_SECONDS = 10, BACKEND_SECONDS = 60, HIGHEST_C89_LINE = 32767 };

typedef struct {
    Arena *arena;
    const Options *options;
    Stats *stats;
    Source *source;
    Unit *unit;
    MacroTable *macros;
    Translation *result;
} Pipeline;

/* The time limit grows with the file, so that only text that is costly for its size meets it. */
static void begin_step(const Pipeline *p, Position position, const char *activity, int seconds)
{
    int limit = p->options->time_limit;
    guard_begin_step(position, activity,
                     limit >= 0 ? limit : seconds * (1 + (int)(p->source->text.length >> 20)));
}

static Position start_of_file(const Pipeline *p)
{
    return (Position){p->source->path, 1, 1};
}

/* On the C route a full triple is libclang's to interpret, even if a backend would take it. */
static const Target *chosen_target(const Options *options)
{
    if (options->emits_assembly || (options->target && !strchr(options->target, '-')))
        return target_find(options->target);
    return NULL;
}

static bool parse(Pipeline *p, BodyChoice bodies)
{
    const Options *options = p->options;
    const Target *target = chosen_target(options);
    Words flags = {0};
    for (const char *const *flag = target ? target->flags : NULL; flag && *flag; flag++)
        VEC_PUSH(p->arena, flags, *flag);
    input_add_parser_flags(p->source, &flags);
    words_append(p->arena, &flags, options->parser_flags.at, options->parser_flags.count);
    FrontOptions front = {.path = p->source->path,
                          .text = p->source->text.at,
                          .length = p->source->text.length,
                          .flags = words_terminated(p->arena, flags),
                          .target = target ? target->triple : options->target,
                          .sysroot =
                              options->sysroot || !target ? options->sysroot : target->sysroot,
                          .headers = target ? target->headers : NULL,
                          .bodies = bodies};

    begin_step(p, start_of_file(p), "parsing this file", STEP_SECONDS);
    int64_t began = g_get_monotonic_time();
    GString *errors = arena_string(p->arena);
    p->unit = front_parse(p->arena, &front, errors);
    stats_time_step(p->stats, "parse", began);
    if (!p->unit) {
        input_report_errors(p->source, errors->str);
        p->result->blames_options =
            g_str_has_prefix(errors->str, arena_printf(p->arena, "%s: error: ", p->source->path));
        return false;
    }
    p->stats->source = p->source;
    if (!p->result->unit)
        p->result->unit = p->unit;
    return true;
}

static void add_outcome(Pipeline *p, const Decl *function, RewriteStatus status, const char *reason,
                        PassGains gains)
{
    VEC_PUSH(p->arena, p->stats->outcomes,
             (Outcome){function->name, stats_position(p->stats, &function->node.origin), status,
                       arena_strdup(p->arena, reason), gains});
}

/* The C route. */

static bool parse_as_written(Pipeline *p)
{
    p->source = source_without_regions(p->source, p->options->discards_edits);
    if (!p->source || !parse(p, BODIES_OF_MAIN_FILE))
        return false;
    int64_t began = g_get_monotonic_time();
    p->macros = macro_table_new(p->arena, p->unit->preprocessing);
    stats_time_step(p->stats, "macros", began);
    return true;
}

static const char *kept(Arena *arena, const char *text)
{
    return text ? arena_strdup(arena, text) : NULL;
}

static Rewrite rewrite_one(Pipeline *p, Rewriter *rewriter, const Decl *function, GString *rtl)
{
    begin_step(p, stats_position(p->stats, &function->node.origin), "optimizing this function",
               STEP_SECONDS);
    Arena *scratch = arena_new();
    Rewrite rewrite = rewrite_function(rewriter, scratch, function);
    add_outcome(p, function, rewrite.status, rewrite.reason ? rewrite.reason : "", rewrite.gains);
    if (rtl && rewrite.rtl)
        rtl_print_function(rtl, rewrite.rtl);
    rewrite.text = kept(p->arena, rewrite.text);
    rewrite.body.text = kept(p->arena, rewrite.body.text);
    rewrite.condition = kept(p->arena, rewrite.condition);
    arena_free(scratch);
    return rewrite;
}

/* The functions of one macro invocation share the first replacement; the others are empty. */
static void rewrite_together(Pipeline *p, Rewriter *rewriter, Decl *const *functions, int count,
                             Replacement *replacements, GString *rtl)
{
    SourceRange range = functions[0]->node.range;
    VEC(NewBody) bodies = {0};
    for (int i = 0; i < count; i++) {
        Rewrite rewrite = rewrite_one(p, rewriter, functions[i], rtl);
        bool is_empty = i > 0 && !rewrite.text;
        replacements[i] = (Replacement){{is_empty ? range.end : range.begin, range.end},
                                        rewrite.text,
                                        rewrite.condition,
                                        .sets_line = rewrite.sets_line};
        replacements->sets_line |= rewrite.sets_line;
        if (rewrite.body.text)
            VEC_PUSH(p->arena, bodies, rewrite.body);
    }
    if (bodies.count)
        replacements->text = rewrite_invocation(rewriter, p->arena, range, bodies.at, bodies.count);
}

static bool same_range(const Decl *a, const Decl *b)
{
    return !memcmp(&a->node.range, &b->node.range, sizeof a->node.range);
}

/* Gives one replacement for each of the outcomes that it adds. */
static Replacement *rewrite_functions(Pipeline *p, GString *rtl)
{
    RewriteOptions options = {.passes = options_for_passes(p->options),
                              .observer = &p->stats->observer,
                              .rewrite_all = p->options->rewrite_all,
                              .keep_lines = p->options->keeps_lines};
    Rewriter *rewriter = rewriter_new(p->unit, p->macros, &options);
    Replacement *replacements = ARENA_ARRAY(p->arena, Replacement, p->unit->functions.count);
    Decl *const *functions = p->unit->functions.at;
    for (int first = 0, end = 0; first < p->unit->functions.count; first = end) {
        while (end < p->unit->functions.count && same_range(functions[first], functions[end]))
            end++;
        if (functions[first]->node.range.file == p->unit->main_file)
            rewrite_together(p, rewriter, functions + first, end - first,
                             replacements + p->stats->outcomes.count, rtl);
    }
    return replacements;
}

static bool is_c89(Words flags)
{
    return words_contain(flags, "-ansi") || words_contain(flags, "-std=c89") ||
           words_contain(flags, "-std=c90") || words_contain(flags, "-std=gnu89");
}

static Text splice_functions(Pipeline *p, Replacement *replacements)
{
    begin_step(p, start_of_file(p), "putting this file together", STEP_SECONDS);
    int64_t began = g_get_monotonic_time();
    SpliceOptions options = {.may_use_line = line_uses_include,
                             .context = line_uses_new(p->arena, p->unit, p->macros),
                             .keeps_all_lines = p->options->keeps_lines,
                             .highest_line =
                                 is_c89(p->options->parser_flags) ? HIGHEST_C89_LINE : G_MAXINT};
    Text text = splice(p->arena, p->source->text, replacements, p->stats->outcomes.count, &options);
    const char *obstacle = NULL;
    for (int i = 0; i < p->stats->outcomes.count; i++) {
        if (replacements[i].original.begin < replacements[i].original.end)
            obstacle = replacements[i].obstacle;
        if (obstacle && p->stats->outcomes.at[i].status == STATUS_OPTIMIZED) {
            p->stats->outcomes.at[i].status = STATUS_SKIPPED;
            p->stats->outcomes.at[i].reason = obstacle;
        }
    }
    stats_time_step(p->stats, "splice", began);
    return text;
}

static bool run_c_route(void *pipeline)
{
    Pipeline *p = pipeline;
    if (!parse_as_written(p))
        return false;
    if (p->options->inlined_headers.count > 0) {
        p->source = inline_headers(p->source, p->unit, p->macros, p->options->inlined_headers);
        if (!p->source || !parse_as_written(p))
            return false;
    }
    GString *rtl = p->options->emits_rtl ? arena_string(p->arena) : NULL;
    Replacement *replacements = rewrite_functions(p, rtl);
    p->result->text = rtl ? (Text){rtl->str, rtl->len} : splice_functions(p, replacements);
    return true;
}

/* The assembly route. It compiles the file as it is, regions and all, as any compiler would. */

static const char *source_line(void *context, const Origin *origin, size_t *length)
{
    (void)context;
    const SourceFile *file = origin->node ? origin->node->range.file : NULL;
    if (!file)
        return NULL;
    Text text = {file->text, file->length};
    size_t begin = origin->node->range.begin, end = begin;
    while (begin > 0 && !newline_length(text, begin - 1))
        begin--;
    while (end < text.length && !newline_length(text, end))
        end++;
    *length = end - begin;
    return text.at + begin;
}

static void compiled(void *pipeline, const Symbol *symbol, const PassGains *gains)
{
    Pipeline *p = pipeline;
    const Decl *function = (const Decl *)symbol->declaration;
    if (function && function->node.range.file == p->unit->main_file)
        add_outcome(p, function, STATUS_OPTIMIZED, "compiled", *gains);
}

static void print_closed_rtl(Pipeline *p, GString *out)
{
    PassOptions passes = options_for_passes(p->options);
    VEC_EACH (Symbol *, symbol, p->unit->module->symbols) {
        if (!(*symbol)->function)
            continue;
        PassGains gains = {0};
        (*symbol)->function =
            (Function *)passes_run((*symbol)->function, &passes, &p->stats->observer, &gains);
        compiled(p, *symbol, &gains);
    }
    rtl_print_module(out, p->unit->module);
}

static bool run_backend(Pipeline *p, GString *out, Refusal *refusal)
{
    const Options *options = p->options;
    BackendOptions backend = {.target = chosen_target(options),
                              .passes = options_for_passes(options),
                              .source_name = p->source->path,
                              .debug_lines = options->debug_lines,
                              .verbose = options->verbose_assembly,
                              .for_executable = options->for_executable,
                              .switches = words_terminated(p->arena, options->step_switches),
                              .dump_after = options->dumps.count ? VEC_LAST(options->dumps) : NULL,
                              .dump = arena_string(p->arena),
                              .context = p,
                              .source_line = source_line,
                              .compiled = compiled};
    bool ok = backend_compile(p->unit->module, &backend, &p->stats->observer, out, refusal);
    fputs(backend.dump->str, stderr);
    return ok;
}

static bool run_assembly_route(void *pipeline)
{
    Pipeline *p = pipeline;
    if (!parse(p, BODIES_REACHABLE))
        return false;
    begin_step(p, start_of_file(p), "compiling this file", BACKEND_SECONDS);
    Refusal refusal = {0};
    int64_t began = g_get_monotonic_time();
    bool ok = lower_module(p->unit, &refusal);
    stats_time_step(p->stats, "lower", began);
    if (!ok)
        return report_error(stats_position(p->stats, refusal.origin),
                            "not supported in assembly output: %s", refusal.reason);

    GString *out = arena_string(p->arena);
    if (p->options->emits_rtl)
        print_closed_rtl(p, out);
    else
        ok = run_backend(p, out, &refusal);
    p->result->text = (Text){out->str, out->len};
    return ok || report_error(stats_position(p->stats, refusal.origin), "%s", refusal.reason);
}

bool translate(const Options *options, Source *file, Translation *translation)
{
    Pipeline p = {.arena = options->arena,
                  .options = options,
                  .stats = stats_new(options->arena, options),
                  .source = file,
                  .result = translation};
    *translation = (Translation){.stats = p.stats};
    bool ok = guard_run(options->emits_assembly ? run_assembly_route : run_c_route, &p);
    remarks_sort(&p.stats->remarks);
    if (ok && options->explains)
        remarks_print(p.stats->remarks);
    if (ok && options->times_passes)
        stats_print_times(p.stats);
    return ok;
}
