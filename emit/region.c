/*
 * A region is a conditional whose three directives end in marker comments. Markers are compared by
 * their words alone, so that a formatter may re-space them or fold them over several lines.
 */
#include "emit/region.h"

#include <string.h>

enum { FORMAT_VERSION = 1, SUM_LENGTH = 8 };

#define MARKER_PREFIX "c2copt:"

typedef enum { MARKER_NONE, MARKER_GENERATED, MARKER_ORIGINAL, MARKER_END, MARKER_LINE } MarkerKind;

typedef struct {
    MarkerKind kind;
    bool is_joined;
    unsigned long version;
    char sum[SUM_LENGTH + 1];
} Marker;

static const char *comment_words(Text text, Lexeme comment, GString *words)
{
    g_string_truncate(words, 0);
    for (size_t at = comment.begin; at < comment.end; at++)
        if (g_ascii_isalnum(text.at[at]) || text.at[at] == ':')
            g_string_append_c(words, text.at[at]);
    return words->str;
}

static bool skip_word(const char **words, const char *word)
{
    if (!g_str_has_prefix(*words, word))
        return false;
    *words += strlen(word);
    return true;
}

static Marker marker_of(Text text, LogicalLine line, GString *buffer)
{
    Marker marker = {0};
    const char *words = line_is_directive(line) ? comment_words(text, line.comment, buffer) : "";
    if (!skip_word(&words, MARKER_PREFIX))
        return marker;
    if (line.kind == LINE_IF && skip_word(&words, "generatedv")) {
        marker.kind = MARKER_GENERATED;
        marker.version = g_ascii_strtoull(words, (char **)&words, 10);
        if (skip_word(&words, "sum"))
            g_strlcpy(marker.sum, words, sizeof marker.sum);
        return marker;
    }
    if (line.kind == LINE_ELSE && skip_word(&words, "originaledithere"))
        marker.kind = MARKER_ORIGINAL;
    else if (line.kind == LINE_ENDIF && skip_word(&words, "end"))
        marker.kind = MARKER_END;
    else if (line.kind == LINE_NUMBER && skip_word(&words, "line"))
        marker.kind = MARKER_LINE;
    marker.is_joined = skip_word(&words, "joined");
    return *words ? (Marker){0} : marker;
}

/* Formatters split comments and strings, so neither is set apart from a neighbour of its kind. */
const char *region_digest(Arena *arena, Text text, Span span)
{
    GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
    GString *buffer = g_string_new(NULL);
    LexemeKind previous = LEXEME_END;
    for (Lexeme lexeme = lexeme_at(text, span.begin); lexeme.begin < span.end;
         lexeme = lexeme_at(text, lexeme.end)) {
        if (lexeme.kind == LEXEME_NEWLINE)
            continue;
        g_string_truncate(buffer, 0);
        if (lexeme.kind != LEXEME_COMMENT)
            append_unspliced(buffer, text.at, lexeme.begin, lexeme.end);
        else if (g_str_has_prefix(comment_words(text, lexeme, buffer), MARKER_PREFIX))
            continue;
        if (lexeme.kind == LEXEME_STRING)
            g_string_truncate(buffer, buffer->len - 1);
        if (lexeme.kind != previous ||
            (lexeme.kind != LEXEME_COMMENT && lexeme.kind != LEXEME_STRING))
            g_string_prepend_c(buffer, '\n');
        else if (lexeme.kind == LEXEME_STRING)
            g_string_erase(buffer, 0, strchr(buffer->str, '"') + 1 - buffer->str);
        g_checksum_update(checksum, (const guchar *)buffer->str, (gssize)buffer->len);
        previous = lexeme.kind;
    }
    const char *digest = arena_strdup(arena, g_checksum_get_string(checksum));
    g_string_free(buffer, TRUE);
    g_checksum_free(checksum);
    return digest;
}

/* Finding. */

typedef enum { OUTSIDE, IN_GENERATED, IN_ORIGINAL } Place;

typedef struct {
    Arena *arena;
    Text text;
    Regions found;
    Place place;
    Marker opening;
    LogicalLine previous;
    LogicalLine kept; /* the last line that is the user's */
    bool in_conflict; /* a merge conflict is open in the generated part */
    int joining;      /* the addition that takes in the line end of `kept` if code follows, or -1 */
} Finder;

static void damaged(Finder *finder, size_t offset, const char *damage)
{
    finder->found.damage = damage;
    finder->found.damage_offset = offset;
}

static bool is_conflict(const Finder *finder, LogicalLine line, char mark)
{
    return line.kind == LINE_CONFLICT && finder->text.at[line.begin] == mark;
}

static void add(Finder *finder, size_t begin, size_t end)
{
    VEC_PUSH(finder->arena, finder->found.additions, (Span){begin, end});
}

/* Edits may have put a // comment or a directive at the seam. The lines then stay apart. */
static void join_across_last_addition(Finder *finder)
{
    LogicalLine kept = finder->kept;
    bool ends_in_line_comment =
        kept.comment.kind == LEXEME_COMMENT && finder->text.at[kept.comment.begin + 1] != '*';
    if (kept.kind == LINE_CODE && !ends_in_line_comment &&
        kept.end == VEC_LAST(finder->found.additions).begin)
        finder->joining = finder->found.additions.count - 1;
}

static void keep(Finder *finder, LogicalLine line)
{
    if (finder->joining >= 0 && !line_is_directive(line))
        finder->found.additions.at[finder->joining].begin = finder->kept.newline;
    finder->joining = -1;
    finder->kept = line;
}

static void open_region(Finder *finder, LogicalLine line, Marker marker)
{
    if (marker.version != FORMAT_VERSION)
        damaged(finder, line.begin, "this region has a format that only a newer c2copt can read");
    /* Two changes to one function conflict on the checksum, so such a merge begins just above. */
    finder->in_conflict = is_conflict(finder, finder->previous, '<');
    size_t begin = finder->in_conflict ? finder->previous.begin : line.begin;
    VEC_PUSH(finder->arena, finder->found.regions, (Region){.lines.begin = begin});
    finder->opening = marker;
    finder->place = IN_GENERATED;
}

static void open_original(Finder *finder, LogicalLine line, Marker marker)
{
    Region *region = &VEC_LAST(finder->found.regions);
    const char *digest =
        region_digest(finder->arena, finder->text, (Span){region->lines.begin, line.begin});
    region->is_edited = strncmp(digest, finder->opening.sum, SUM_LENGTH) != 0;
    region->original.begin = line.end;
    add(finder, region->lines.begin, line.end);
    if (marker.is_joined)
        join_across_last_addition(finder);
    finder->place = IN_ORIGINAL;
}

static void close_region(Finder *finder, LogicalLine line, Marker marker)
{
    Region *region = &VEC_LAST(finder->found.regions);
    region->original.end = line.begin;
    region->lines.end = line.end;
    bool lacks_final_newline = line.newline == line.end && finder->kept.end == line.begin;
    add(finder, lacks_final_newline ? finder->kept.newline : line.begin, line.end);
    finder->joining = -1;
    if (marker.is_joined)
        join_across_last_addition(finder);
    finder->place = OUTSIDE;
}

static void read_generated_line(Finder *finder, LogicalLine line, Marker marker)
{
    /* In a conflict over the opening line, each side must begin with its own. Anything else there
     * would be the user's text. */
    bool begins_side =
        is_conflict(finder, finder->previous, '=') || is_conflict(finder, finder->previous, '|');
    size_t begin = VEC_LAST(finder->found.regions).lines.begin;
    bool wants_opening = begins_side && finder->in_conflict && finder->text.at[begin] == '<' &&
                         finder->opening.kind == MARKER_GENERATED;

    if (marker.kind == MARKER_ORIGINAL && !finder->in_conflict) {
        open_original(finder, line, marker);
    } else if (finder->in_conflict ? marker.kind == MARKER_ORIGINAL || marker.kind == MARKER_END ||
                                         wants_opening != (marker.kind == MARKER_GENERATED)
                                   : is_conflict(finder, line, '>')) {
        damaged(finder, line.begin, "a merge conflict crosses the markers of this region");
    } else if (marker.kind == MARKER_END || (marker.kind == MARKER_GENERATED && !wants_opening)) {
        damaged(finder, begin, "this region has lost its `#else /* c2copt: original` line");
    } else if (is_conflict(finder, line, '<')) {
        finder->in_conflict = true;
    } else if (is_conflict(finder, line, '>')) {
        finder->in_conflict = false;
        finder->opening.kind = MARKER_NONE;
    }
}

static void lacks_end(Finder *finder)
{
    damaged(finder, VEC_LAST(finder->found.regions).lines.begin,
            "this region has lost its `#endif /* c2copt: end */` line");
}

static void read_line(Finder *finder, LogicalLine line, Marker marker)
{
    if (finder->place == IN_GENERATED)
        read_generated_line(finder, line, marker);
    else if (marker.kind == MARKER_LINE)
        add(finder, line.begin, line.end);
    else if (finder->place == IN_ORIGINAL &&
             (is_conflict(finder, line, '<') || is_conflict(finder, line, '>')))
        damaged(finder, line.begin, "the original in this region has a merge conflict");
    else if (marker.kind == MARKER_NONE)
        keep(finder, line);
    else if (finder->place == IN_ORIGINAL && marker.kind == MARKER_END)
        close_region(finder, line, marker);
    else if (finder->place == IN_ORIGINAL)
        lacks_end(finder);
    else if (marker.kind == MARKER_GENERATED)
        open_region(finder, line, marker);
    else
        damaged(finder, line.begin, "this region has lost its `/* c2copt: generated` line");
}

Regions regions_find(Arena *arena, Text text)
{
    Finder finder = {.arena = arena, .text = text, .joining = -1};
    if (!text_mentions(text, MARKER_PREFIX))
        return finder.found;
    GString *buffer = arena_string(arena);
    for (size_t at = text_start(text); at < text.length && !finder.found.damage;) {
        LogicalLine line = line_at(text, at);
        read_line(&finder, line, marker_of(text, line, buffer));
        finder.previous = line;
        at = line.end;
    }
    if (!finder.found.damage && finder.place != OUTSIDE)
        lacks_end(&finder);
    return finder.found;
}

/* Writing. */

void region_write_line(GString *out, int line, const char *newline)
{
    g_string_append_printf(out, "#line %d /* " MARKER_PREFIX " line */%s", line, newline);
}

static void append_lines(GString *out, const char *lines, const char *newline)
{
    Text text = {lines, strlen(lines)};
    for (size_t at = 0; at < text.length; at += MAX(newline_length(text, at), 1)) {
        if (newline_length(text, at))
            g_string_append(out, newline);
        else
            g_string_append_c(out, lines[at]);
    }
}

static void write_generated(Arena *arena, GString *out, const RegionParts *parts)
{
    size_t begin = out->len;
    if (parts->condition) {
        g_string_append(out, "#if !defined C2COPT_OFF && (");
        append_lines(out, parts->condition, parts->newline);
        g_string_append_c(out, ')');
    } else {
        g_string_append(out, "#ifndef C2COPT_OFF");
    }
    size_t marker_place = out->len;
    g_string_append(out, parts->newline);
    if (parts->line)
        region_write_line(out, parts->line, parts->newline);
    append_lines(out, parts->generated, parts->newline);
    g_string_append(out, parts->newline);

    const char *digest = region_digest(arena, (Text){out->str, out->len}, (Span){begin, out->len});
    g_string_insert(out, (gssize)marker_place,
                    arena_printf(arena, " /* " MARKER_PREFIX " generated, v%d, sum %.*s */",
                                 FORMAT_VERSION, SUM_LENGTH, digest));
}

void region_write(Arena *arena, GString *out, const RegionParts *parts)
{
    const char *newline = parts->newline;
    if (parts->joined_before)
        g_string_append(out, newline);
    write_generated(arena, out, parts);

    g_string_append_printf(out, "#else /* " MARKER_PREFIX " original, edit here%s */%s",
                           parts->joined_before ? ", joined" : "", newline);
    if (parts->line)
        region_write_line(out, parts->line, newline);
    g_string_append_len(out, parts->original.at, (gssize)parts->original.length);

    bool has_newline = newline_length(parts->original, parts->original.length - 1) > 0;
    g_string_append_printf(out, "%s#endif /* " MARKER_PREFIX " end%s */%s",
                           has_newline ? "" : newline, parts->joined_after ? ", joined" : "",
                           has_newline || parts->joined_after ? newline : "");
}
