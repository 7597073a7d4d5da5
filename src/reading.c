/*
 * Runs the front end with the job's options. A text that is parsed again first loses the bodies
 * that nobody will look at, but for their directives and line ends.
 */
#include "src/reading.h"

#include "src/front/front.h"
#include "src/parse_errors.h"

#include <string.h>

/* What clang needs to read glibc's headers as `gcc -E` left them, if this is such a text. */
static void add_flags_for_preprocessed(const Source *source, Words *flags)
{
    static const char *const GCC_TYPES[] = {
        "-D_Float32=float",       "-D_Float64=double",
        "-D_Float32x=double",     "-D_Float64x=long double",
#ifdef __x86_64__
        "-D_Float128=__float128",
#else
        "-D_Float128=long double",
#endif
    };
    Text text = source->text;
    if (!g_str_has_suffix(source->path, ".i") &&
        line_at(text, text_start(text)).kind != LINE_NUMBER)
        return;
    if (text_mentions(text, "__malloc__ ("))
        VEC_PUSH(source->arena, *flags, "-D__malloc__(...)=__malloc__");
    if (text_mentions(text, "_Float") && !text_mentions(text, "typedef float _Float32"))
        words_append(source->arena, flags, GCC_TYPES, G_N_ELEMENTS(GCC_TYPES));
}

static FrontOptions front_options(const Job *job, Source *source)
{
    const Options *options = job->options;
    const Target *target = job_target(job);
    Words flags = {0};
    for (const char *const *flag = target ? target->flags : NULL; flag && *flag; flag++)
        VEC_PUSH(job->arena, flags, *flag);
    add_flags_for_preprocessed(job->source, &flags);
    words_append(job->arena, &flags, options->parser_flags.at, options->parser_flags.count);
    return (FrontOptions){
        .path = job->source->path,
        .text = source->text.at,
        .length = source->text.length,
        .source = source,
        .code = job->code,
        .flags = words_terminated(job->arena, flags),
        .target = target ? target->triple : options->target,
        .sysroot = options->sysroot || !target ? options->sysroot : target->sysroot,
        .headers = target ? target->headers : NULL,
        .bodies = options->emits_assembly ? BODIES_REACHABLE : BODIES_OF_MAIN_FILE};
}

static Reading *parse(Job *job, const FrontOptions *front, const char *step, GString *errors)
{
    job_begin_step(job, NULL, "parsing this file", STEP_SECONDS);
    int64_t began = g_get_monotonic_time();
    Unit *unit = front_parse(job->arena, front, errors);
    stats_time_step(job->stats, step, began);
    if (!unit)
        return NULL;
    Reading *reading = ARENA_NEW(job->arena, Reading);
    reading->unit = unit;
    began = g_get_monotonic_time();
    reading->macros = macro_table_new(job->arena, unit->preprocessing);
    stats_time_step(job->stats, "macros", began);
    reading->outliner = outliner_new(job->arena, reading->macros);
    reading->speller = speller_new(unit, reading->macros, reading->outliner);
    reading->by_name = arena_hash_table(job->arena, g_str_hash, g_str_equal);
    VEC_EACH (Decl *const, function, unit->functions)
        g_hash_table_insert(reading->by_name, (void *)(*function)->name, *function);
    return reading;
}

Reading *read_file(Job *job)
{
    FrontOptions front = front_options(job, job->source);
    GString *errors = arena_string(job->arena);
    Reading *reading = parse(job, &front, "parse", errors);
    if (!reading) {
        parse_errors_report(job->source, errors->str);
        job->result->blames_options = g_str_has_prefix(
            errors->str, arena_printf(job->arena, "%s: error: ", job->source->path));
        return NULL;
    }
    job->stats->source = job->source;
    if (!job->result->unit)
        job->result->unit = reading->unit;
    return reading;
}

const Decl *reading_function(const Reading *reading, const char *name)
{
    return g_hash_table_lookup(reading->by_name, name);
}

typedef struct {
    Text text;
    Source *base, *out;
    size_t copied;
} Editor;

static void copy_up_to(Editor *editor, size_t end)
{
    source_append(editor->out, editor->base, (Span){editor->copied, end});
    editor->copied = end;
}

static void skip_up_to(Editor *editor, size_t end)
{
    g_autofree char *line_ends =
        g_strnfill(count_newlines(editor->text, editor->copied, end), '\n');
    source_insert(editor->out, line_ends, editor->base, editor->copied);
    editor->copied = end;
}

/* With one of these, the code of a body can matter to the text after it. */
static bool reaches_outside(Text body)
{
    return text_mentions(body, "include") || text_mentions(body, "_Pragma") ||
           text_mentions(body, "__COUNTER__");
}

static void empty_body(Editor *editor, SourceRange range)
{
    Text text = editor->text, body = {text.at + range.begin, range.end - range.begin};
    if (range.begin < editor->copied || body.length < 2 || body.at[0] != '{' ||
        body.at[body.length - 1] != '}' || reaches_outside(body))
        return;
    copy_up_to(editor, range.begin + 1);
    size_t at = memchr(body.at, '#', body.length) ? line_at(text, range.begin).end : range.end;
    while (at < range.end) {
        LogicalLine line = line_at(text, at);
        if (line_is_directive(line)) {
            skip_up_to(editor, line.begin);
            copy_up_to(editor, line.end);
        }
        at = line.end;
    }
    skip_up_to(editor, range.end - 1);
}

static void apply_edit(Editor *editor, const Edit *edit)
{
    copy_up_to(editor, edit->span.begin);
    size_t written = 0, stands_for = edit->span.begin;
    VEC_EACH (const Mark, mark, edit->marks) {
        g_autofree char *part = g_strndup(edit->text + written, mark->offset - written);
        source_insert(editor->out, part, editor->base, stands_for);
        written = mark->offset;
        const SourceRange *from = mark->origin ? &mark->origin->node->range : NULL;
        stands_for = from && from->file && from->file->source == editor->base ? from->begin
                                                                              : edit->span.begin;
    }
    source_insert(editor->out, edit->text + written, editor->base, stands_for);
    editor->copied = edit->span.end;
}

static bool touches(const Edit *edit, SourceRange range)
{
    return edit->span.begin < range.end && range.begin < MAX(edit->span.end, edit->span.begin + 1);
}

Reading *read_edited(Job *job, const Reading *base, const Edit *edits, int count, GString *errors)
{
    const SourceFile *file = base->unit->main_file;
    Editor editor = {file->source->text, file->source, .out = source_derive(file->source)};
    GHashTable *touched = arena_hash_table(job->arena, g_str_hash, g_str_equal);
    int next = 0;
    VEC_EACH (Decl *const, function, base->unit->functions) {
        SourceRange range = (*function)->node.range, body = (*function)->body->node.range;
        if (range.file != file)
            continue;
        while (next < count && edits[next].span.begin < range.begin &&
               !touches(&edits[next], range))
            apply_edit(&editor, &edits[next++]);
        if (next < count && touches(&edits[next], range))
            g_hash_table_add(touched, (void *)(*function)->name);
        else if (body.file == file && !job->options->emits_assembly)
            empty_body(&editor, body);
    }
    while (next < count)
        apply_edit(&editor, &edits[next++]);
    copy_up_to(&editor, file->length);

    FrontOptions front = front_options(job, editor.out);
    front.only_bodies = job->options->emits_assembly ? NULL : touched;
    return parse(job, &front, "parse again", errors);
}
