/*
 * Inclusion as text, guided by what the first parse included. With a chosen header come the headers
 * that lead to it, and those that it includes in quotes, which would not be found from elsewhere.
 * If anything may use __LINE__ or __FILE__, #line directives keep both: after each header, and
 * after each branch that holds one.
 */
#include "src/inline_header.h"

#include "emit/splice_lines.h"
#include "src/paths.h"

#include <string.h>

#define NOTICE ", inlined by c2copt */"

typedef struct {
    const SourceFile *file;
    Source *source;
    VEC(const Inclusion *) inclusions;
    bool is_inlined, is_open;
    bool is_guarded; /* including it again adds nothing */
} Header;

typedef struct {
    Arena *arena;
    const Preprocessing *preprocessing;
    GHashTable *headers;
    Source *out;
    const char *newline;
    bool keeps_positions;
} Inliner;

static Header *header_of(Inliner *inliner, const SourceFile *file)
{
    Header *header = g_hash_table_lookup(inliner->headers, file);
    if (!header) {
        header = ARENA_NEW(inliner->arena, Header);
        header->file = file;
        header->source = source_new(inliner->arena, file->name, (Text){file->text, file->length});
        g_hash_table_insert(inliner->headers, (void *)file, header);
    }
    return header;
}

/* Choosing. */

static bool is_named(const char *path, const char *name)
{
    while (g_str_has_prefix(name, "./"))
        name += strlen("./");
    if (!g_str_has_suffix(path, name))
        return false;
    size_t rest = strlen(path) - strlen(name);
    return rest == 0 || path[rest - 1] == '/';
}

static bool is_written(const Inclusion *inclusion)
{
    return inclusion->range.file && inclusion->included;
}

static void choose_with_includers(Inliner *inliner, const SourceFile *file)
{
    Header *header = header_of(inliner, file);
    if (header->is_inlined)
        return;
    header->is_inlined = true;
    VEC_EACH (const Inclusion, inclusion, inliner->preprocessing->inclusions)
        if (is_written(inclusion) && inclusion->included == file)
            choose_with_includers(inliner, inclusion->range.file);
}

static bool is_quoted(const Inclusion *inclusion)
{
    SourceRange range = inclusion->range;
    return memchr(range.file->text + range.begin, '"', range.end - range.begin) != NULL;
}

static void choose_quoted_parts(Inliner *inliner, const SourceFile *main_file)
{
    for (bool grew = true; grew;) {
        grew = false;
        VEC_EACH (const Inclusion, inclusion, inliner->preprocessing->inclusions) {
            if (is_written(inclusion) && inclusion->range.file != main_file &&
                is_quoted(inclusion) && header_of(inliner, inclusion->range.file)->is_inlined &&
                !header_of(inliner, inclusion->included)->is_inlined) {
                choose_with_includers(inliner, inclusion->included);
                grew = true;
            }
        }
    }
}

static const char *notice_name(Arena *arena, const char *path)
{
    char *name = arena_strdup(arena, path_base(path));
    return g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "._-+ ", '_');
}

/* In c2copt's own output the header is there already. */
static bool choose(Inliner *inliner, Source *source, const char *name)
{
    bool found = false;
    VEC_EACH (const Inclusion, inclusion, inliner->preprocessing->inclusions) {
        if (is_written(inclusion) && is_named(inclusion->included->name, name)) {
            choose_with_includers(inliner, inclusion->included);
            found = true;
        }
    }
    const char *notice =
        arena_printf(inliner->arena, "/* %s" NOTICE, notice_name(inliner->arena, name));
    return found || text_mentions(source->text, notice) ||
           report_error(source_position(source, 0), "this file includes no header named '%s'",
                        name);
}

static bool may_use_position(Inliner *inliner, MacroTable *macros)
{
    VEC_EACH (const SourceFile *, file, inliner->preprocessing->files) {
        if (!header_of(inliner, *file)->is_inlined)
            continue;
        TextFacts facts = macros_facts(macros, inliner->arena, (*file)->text, (*file)->length);
        Words names = {.at = facts.names.at, .count = facts.names.count};
        if (facts.may & MAY_USE_LINE || words_contain(names, "__FILE__") ||
            words_contain(names, "__FILE_NAME__") || words_contain(names, "assert"))
            return true;
    }
    return false;
}

/* Writing. */

static void write_line(Inliner *inliner, Header *at, size_t offset, const char *text)
{
    Text so_far = inliner->out->text;
    bool is_at_line_start =
        so_far.length == text_start(so_far) || newline_length(so_far, so_far.length - 1);
    source_insert(inliner->out,
                  arena_printf(inliner->arena, "%s%s%s", is_at_line_start ? "" : inliner->newline,
                               text, inliner->newline),
                  at->source, offset);
}

static void write_position(Inliner *inliner, Header *header, const NumberedLine *line)
{
    Text text = header->source->text;
    if (!inliner->keeps_positions || line->line.begin == text.length)
        return;
    int number = line->number != UNKNOWN_LINE
                     ? line->number
                     : source_position(header->source, line->line.begin).line;
    write_line(inliner, header, line->line.begin,
               line_directive(inliner->arena, number, header->file->name));
}

static bool is_pragma_once(Text text, LogicalLine line)
{
    Scanner scanner = {text.at, line.begin, line.newline};
    scan_token(&scanner);
    return line.kind == LINE_OTHER_DIRECTIVE &&
           lexeme_is(text.at, scan_token(&scanner), "pragma") &&
           lexeme_is(text.at, scan_token(&scanner), "once");
}

static Header *inlined_at(Inliner *inliner, const Header *header, LogicalLine line)
{
    if (line.kind != LINE_INCLUDE)
        return NULL;
    VEC_EACH (const Inclusion *, inclusion, header->inclusions) {
        size_t at = (*inclusion)->range.begin;
        Header *included = header_of(inliner, (*inclusion)->included);
        if (at >= line.begin && at < line.end && included->is_inlined &&
            (!included->is_open || included->is_guarded))
            return included;
    }
    return NULL;
}

static void write_header(Inliner *inliner, Header *header);

static void write_text(Inliner *inliner, Header *header, NumberedLines lines)
{
    header->is_open = true;
    size_t last_inlined = 0;
    for (const NumberedLine *line = lines.at; line < &VEC_LAST(lines); line++) {
        Header *included = inlined_at(inliner, header, line->line);
        if (included) {
            if (!included->is_open)
                write_header(inliner, included);
            last_inlined = line->line.begin;
        } else if (is_pragma_once(header->source->text, line->line) &&
                   header->source->path != inliner->out->path) {
            source_insert(inliner->out, inliner->newline, header->source, line->line.begin);
        } else {
            source_append(inliner->out, header->source, (Span){line->line.begin, line->line.end});
        }
        if (included || line_ends_branch_around(line, last_inlined))
            write_position(inliner, header, line + 1);
    }
    header->is_open = false;
}

/* #pragma once means nothing outside a header, so a guard takes its place. */
static const char *guard_for(Arena *arena, const Header *header, NumberedLines lines)
{
    Text text = header->source->text;
    VEC_EACH (const NumberedLine, line, lines)
        if (is_pragma_once(text, line->line))
            return arena_printf(arena, "C2COPT_ONCE_%.8s",
                                region_digest(arena, text, (Span){0, text.length}));
    return NULL;
}

/* Whether it opens with #if and #define, and that conditional holds all the rest. */
static bool has_include_guard(NumberedLines lines)
{
    int seen = 0;
    VEC_EACH (const NumberedLine, line, lines) {
        if (line->line.kind == LINE_BLANK)
            continue;
        if (seen == 0   ? line->line.kind != LINE_IF
            : seen == 1 ? line->line.kind != LINE_DEFINE
                        : line->branch == 0)
            return false;
        seen++;
    }
    return true;
}

static void write_header(Inliner *inliner, Header *header)
{
    Arena *arena = inliner->arena;
    NumberedLines lines = lines_number(arena, header->source->text);
    const char *name = notice_name(arena, header->file->name);
    const char *guard = guard_for(arena, header, lines);
    header->is_guarded = guard || has_include_guard(lines);
    write_line(inliner, header, 0, arena_printf(arena, "/* %s" NOTICE, name));
    if (guard) {
        write_line(inliner, header, 0, arena_printf(arena, "#ifndef %s", guard));
        write_line(inliner, header, 0, arena_printf(arena, "#define %s", guard));
    }
    write_position(inliner, header, &lines.at[0]);
    write_text(inliner, header, lines);
    if (guard)
        write_line(inliner, header, header->file->length, "#endif");
    write_line(inliner, header, header->file->length, arena_printf(arena, "/* end of %s */", name));
}

Source *inline_headers(Source *source, const Unit *unit, MacroTable *macros, Words names)
{
    Arena *arena = source->arena;
    Inliner inliner = {.arena = arena,
                       .preprocessing = unit->preprocessing,
                       .headers = arena_hash_table(arena, g_direct_hash, g_direct_equal),
                       .out = source_derive(source),
                       .newline = newline_near(source->text, 0)};
    Header *main_file = header_of(&inliner, unit->main_file);
    main_file->source = source;
    VEC_EACH (const char *, name, names)
        if (!choose(&inliner, source, *name))
            return NULL;
    if (!main_file->is_inlined)
        return source;
    choose_quoted_parts(&inliner, unit->main_file);
    VEC_EACH (const Inclusion, inclusion, unit->preprocessing->inclusions)
        if (is_written(inclusion))
            VEC_PUSH(arena, header_of(&inliner, inclusion->range.file)->inclusions, inclusion);
    inliner.keeps_positions = may_use_position(&inliner, macros);

    NumberedLines lines = lines_number(arena, source->text);
    source_append(inliner.out, source, (Span){0, text_start(source->text)});
    write_position(&inliner, main_file, &lines.at[0]);
    write_text(&inliner, main_file, lines);
    return inliner.out;
}
