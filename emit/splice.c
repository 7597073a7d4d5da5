/*
 * Splicing has three steps. Each definition is given a site: the bytes that move into its region.
 * Then come the #line directives, where the added lines would change a __LINE__. Last the text is
 * written, and read back to see that removing the regions gives the user's file again.
 */
#include "emit/splice.h"

#include "emit/splice_lines.h"

#include <string.h>

typedef struct {
    Replacement *replacement;
    Span span;
    RegionParts parts;
} Site;

/* A #line directive outside the regions. */
typedef struct {
    size_t offset;
    int line;
} Renumbering;

typedef struct {
    Arena *arena;
    Text text;
    const SpliceOptions *options;
    NumberedLines lines;
    VEC(Site) sites;
    VEC(Renumbering) renumberings;
} Splicer;

static const char LINE_OBSTACLE[] = "no #line directive could keep the value of __LINE__";

/* Sites. */

static void refuse_overlaps(Replacement *replacements, int count)
{
    for (int i = 1, furthest = 0; i < count; i++) {
        if (replacements[i].original.begin < replacements[furthest].original.end)
            replacements[i].obstacle = replacements[furthest].obstacle =
                "it shares a macro invocation with another function";
        if (replacements[i].original.end > replacements[furthest].original.end)
            furthest = i;
    }
}

/* The site takes in the blanks and comments before the definition on its line. */
static bool find_beginning(const Splicer *splicer, Site *site, size_t earliest)
{
    site->span.begin = earliest;
    Lexeme lexeme = code_lexeme_at(splicer->text, earliest);
    for (; lexeme.begin < site->replacement->original.begin;
         lexeme = code_lexeme_at(splicer->text, lexeme.end))
        site->span.begin = lexeme.end;
    site->parts.joined_before = site->span.begin != earliest;
    return lexeme.begin == site->replacement->original.begin;
}

/* And the rest of its last line, unless there is code in that. */
static bool find_end(const Splicer *splicer, Site *site, LogicalLine last)
{
    Span original = site->replacement->original;
    Lexeme lexeme = lexeme_at(splicer->text, MAX(last.begin, original.begin));
    while (lexeme.kind != LEXEME_END && lexeme.end < original.end)
        lexeme = lexeme_at(splicer->text, lexeme.end);
    site->parts.joined_after = code_lexeme_at(splicer->text, lexeme.end).begin != last.newline;
    site->span.end = site->parts.joined_after ? lexeme.end : last.end;
    return lexeme.end == original.end;
}

static bool may_use_line(const Splicer *splicer, Span span)
{
    Text text = splicer->text;
    for (const NumberedLine *line = lines_find(&splicer->lines, span.begin);
         line->line.begin < span.end; line++) {
        /* A macro's __LINE__ is that of its use. */
        if (line->line.kind == LINE_DEFINE)
            continue;
        size_t end = MIN(line->line.newline, span.end);
        for (Lexeme lexeme = lexeme_at(text, MAX(line->line.operands, span.begin));
             lexeme.begin < end; lexeme = lexeme_at(text, lexeme.end))
            if (lexeme.kind == LEXEME_NAME &&
                splicer->options->may_use_line(splicer->options->context, lexeme))
                return true;
    }
    return false;
}

static int line_number_at(const Splicer *splicer, size_t offset)
{
    int line = lines_number_at(&splicer->lines, splicer->text, offset);
    return line <= splicer->options->highest_line ? line : UNKNOWN_LINE;
}

/* Returns the obstacle, if there is one. */
static const char *add_site(Splicer *splicer, Replacement *replacement)
{
    const NumberedLine *first = lines_find(&splicer->lines, replacement->original.begin);
    const NumberedLine *last = lines_find(&splicer->lines, replacement->original.end - 1);
    if (first->branch != last->branch)
        return "it begins and ends in different branches of a conditional";

    Span original = replacement->original;
    if (memchr(splicer->text.at + original.begin, '\0', original.end - original.begin))
        return "it holds a NUL byte, at which its new text may have ended";

    Site site = {.replacement = replacement};
    size_t previous_end = splicer->sites.count ? VEC_LAST(splicer->sites).span.end : 0;
    if (first->line.kind != LINE_CODE || last->line.kind != LINE_CODE ||
        !find_beginning(splicer, &site, MAX(first->line.begin, previous_end)) ||
        !find_end(splicer, &site, last->line))
        return "it does not begin and end with a token of the file";

    bool needs_line = replacement->sets_line || may_use_line(splicer, site.span);
    if (needs_line || splicer->options->keeps_all_lines)
        site.parts.line = line_number_at(splicer, site.span.begin);
    if (needs_line && site.parts.line == UNKNOWN_LINE)
        return LINE_OBSTACLE;

    site.parts.condition = replacement->condition;
    site.parts.generated = replacement->text;
    site.parts.original =
        (Text){splicer->text.at + site.span.begin, site.span.end - site.span.begin};
    site.parts.newline = newline_near(splicer->text, first->line.newline);
    VEC_PUSH(splicer->arena, splicer->sites, site);
    return NULL;
}

/* Line numbers. */

/* A #line of the user's takes over from ours, unless a build can skip it. */
static Span up_to_own_directive(const Splicer *splicer, Span stretch)
{
    const NumberedLine *first = lines_find(&splicer->lines, stretch.begin);
    for (const NumberedLine *line = first; line->line.begin < stretch.end; line++)
        if (line->line.kind == LINE_NUMBER && line->branch == first->branch)
            return (Span){stretch.begin, line->line.end};
    return stretch;
}

/* Gives a stretch of the user's text its numbers back if it needs them. False if that can't be. */
static bool renumber(Splicer *splicer, Span stretch, bool is_wanted)
{
    bool is_needed = may_use_line(splicer, up_to_own_directive(splicer, stretch));
    if (stretch.begin == splicer->text.length || !(is_needed || is_wanted))
        return true;
    int line = line_number_at(splicer, stretch.begin);
    if (line != UNKNOWN_LINE)
        VEC_PUSH(splicer->arena, splicer->renumberings, (Renumbering){stretch.begin, line});
    return line != UNKNOWN_LINE || !is_needed;
}

/* Renumbers the text from the end of a site to `end`, anew after each branch that holds the site.
 */
static bool renumber_after(Splicer *splicer, const Site *site, size_t end)
{
    bool is_wanted = splicer->options->keeps_all_lines || site->replacement->sets_line;
    size_t begin = site->span.end;
    for (const NumberedLine *line = lines_find(&splicer->lines, begin); line->line.begin < end;
         line++) {
        if (!line_ends_branch_around(line, site->span.begin))
            continue;
        /* No #line can reach the condition of an #elif. */
        if (may_use_line(splicer, (Span){line->line.begin, line->line.end}) ||
            !renumber(splicer, (Span){begin, line->line.begin}, is_wanted))
            return false;
        begin = line->line.end;
    }
    return renumber(splicer, (Span){begin, end}, is_wanted);
}

/* Where numbers cannot be given back, no line may be added anywhere above. */
static void renumber_all(Splicer *splicer)
{
    int first_kept = 0;
    for (int i = 0; i < splicer->sites.count; i++) {
        const Site *site = &splicer->sites.at[i];
        bool is_last = i + 1 == splicer->sites.count;
        if (renumber_after(splicer, site, is_last ? splicer->text.length : site[1].span.begin))
            continue;
        for (; first_kept <= i; first_kept++)
            splicer->sites.at[first_kept].replacement->obstacle = LINE_OBSTACLE;
        splicer->renumberings.count = 0;
    }
}

/* Writing. */

typedef struct {
    GString *out;
    size_t copied;
    int renumbered;
} Progress;

static void copy_up_to(const Splicer *splicer, Progress *progress, size_t end)
{
    g_string_append_len(progress->out, splicer->text.at + progress->copied,
                        (gssize)(end - progress->copied));
    progress->copied = end;
}

static void write_up_to(const Splicer *splicer, Progress *progress, size_t end)
{
    for (; progress->renumbered < splicer->renumberings.count; progress->renumbered++) {
        Renumbering next = splicer->renumberings.at[progress->renumbered];
        if (next.offset > end)
            break;
        copy_up_to(splicer, progress, next.offset);
        region_write_line(progress->out, next.line, newline_near(splicer->text, next.offset));
    }
    copy_up_to(splicer, progress, end);
}

static Text write_all(const Splicer *splicer)
{
    Progress progress = {.out = arena_string(splicer->arena)};
    VEC_EACH (const Site, site, splicer->sites) {
        if (site->replacement->obstacle)
            continue;
        write_up_to(splicer, &progress, site->span.begin);
        region_write(splicer->arena, progress.out, &site->parts);
        progress.copied = site->span.end;
    }
    write_up_to(splicer, &progress, splicer->text.length);
    return (Text){progress.out->str, progress.out->len};
}

static bool restores_to(Arena *arena, Text spliced, Text original)
{
    Regions found = regions_find(arena, spliced);
    VEC_EACH (const Region, region, found.regions)
        if (region->is_edited)
            return false;
    VEC_PUSH(arena, found.additions, (Span){spliced.length, spliced.length});
    size_t from = 0, matched = 0;
    VEC_EACH (const Span, addition, found.additions) {
        size_t length = addition->begin - from;
        if (length > original.length - matched ||
            memcmp(spliced.at + from, original.at + matched, length) != 0)
            return false;
        matched += length;
        from = addition->end;
    }
    return !found.damage && matched == original.length;
}

Text splice(Arena *arena, Text text, Replacement *replacements, int count,
            const SpliceOptions *options)
{
    Splicer splicer = {.arena = arena, .text = text, .options = options};
    refuse_overlaps(replacements, count);
    for (int i = 0; i < count; i++) {
        if (!replacements[i].text || replacements[i].obstacle)
            continue;
        if (splicer.lines.count == 0)
            splicer.lines = lines_number(arena, text);
        replacements[i].obstacle = add_site(&splicer, &replacements[i]);
    }
    if (splicer.sites.count == 0)
        return text;
    renumber_all(&splicer);

    Text spliced = write_all(&splicer);
    if (restores_to(arena, spliced, text))
        return spliced;
    VEC_EACH (const Site, site, splicer.sites)
        site->replacement->obstacle = "the file could not be restored from its regions";
    return text;
}
