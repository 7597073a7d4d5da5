/* Runs a backend with the job's options, and accounts for the functions that it compiles. */
#include "src/assembly.h"

#include "rtl/text.h"
#include "src/explain/dot.h"
#include "targets/backend.h"

#include <stdio.h>

typedef struct {
    Job *job;
    Unit *unit;
} Compilation;

static const char *source_line(void *context, const Origin *origin, size_t *length)
{
    (void)context;
    const SourceFile *file = origin->node ? origin->node->range.file : NULL;
    if (!file)
        return NULL;
    Text text = {file->text, file->length};
    Span line = line_around(text, origin->node->range.begin, (Span){0, text.length});
    *length = line.end - line.begin;
    return text.at + line.begin;
}

static void compiled(void *compilation, const Symbol *symbol, const PassGains *gains)
{
    Compilation *c = compilation;
    const Decl *function = (const Decl *)symbol->declaration;
    if (function && function->node.range.file == c->unit->main_file)
        job_add_outcome(c->job, function, STATUS_OPTIMIZED, "compiled", *gains);
}

static void print_closed_rtl(Compilation *c, GString *out)
{
    PassOptions passes = options_for_passes(c->job->options);
    VEC_EACH (Symbol *, symbol, c->unit->module->symbols) {
        if (!(*symbol)->function)
            continue;
        PassGains gains = {0};
        (*symbol)->function =
            (Function *)passes_run((*symbol)->function, &passes, &c->job->stats->observer, &gains);
        compiled(c, *symbol, &gains);
        if (c->job->options->draws)
            dot_write(out, (*symbol)->function, c->job->options);
    }
    if (!c->job->options->draws)
        rtl_print_module(out, c->unit->module);
}

static bool run_backend(Compilation *c, GString *out, Refusal *refusal)
{
    const Options *options = c->job->options;
    BackendOptions backend = {.target = job_target(c->job),
                              .passes = options_for_passes(options),
                              .source_name = c->job->source->path,
                              .debug_lines = options->debug_lines,
                              .verbose = options->verbose_assembly,
                              .for_executable = options->for_executable,
                              .switches = words_terminated(c->job->arena, options->step_switches),
                              .dump_after = options->dumps.count ? VEC_LAST(options->dumps) : NULL,
                              .dump = arena_string(c->job->arena),
                              .context = c,
                              .source_line = source_line,
                              .compiled = compiled};
    bool ok = backend_compile(c->unit->module, &backend, &c->job->stats->observer, out, refusal);
    fputs(backend.dump->str, stderr);
    return ok;
}

bool assembly_write(Job *job, Unit *unit, GString *out, Refusal *refusal)
{
    Compilation compilation = {job, unit};
    if (!job->options->emits_rtl)
        return run_backend(&compilation, out, refusal);
    print_closed_rtl(&compilation, out);
    return true;
}
