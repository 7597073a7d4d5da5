/* A derived text is a list of excerpts, so a position is found by following them back to a file. */
#include "src/source.h"

#include <string.h>

Source *source_new(Arena *arena, const char *path, Text text)
{
    Source *source = ARENA_NEW(arena, Source);
    *source = (Source){.arena = arena, .path = path, .text = text};
    return source;
}

Source *source_derive(Source *file)
{
    Source *source = source_new(file->arena, file->path, (Text){"", 0});
    source->buffer = arena_string(file->arena);
    return source;
}

static void add_excerpt(Source *source, Text text, Source *from, size_t offset, bool is_inserted)
{
    VEC_PUSH(source->arena, source->excerpts,
             (Excerpt){source->text.length, from, offset, is_inserted});
    g_string_append_len(source->buffer, text.at, (gssize)text.length);
    source->text = (Text){source->buffer->str, source->buffer->len};
}

void source_append(Source *source, Source *from, Span span)
{
    add_excerpt(source, (Text){from->text.at + span.begin, span.end - span.begin}, from, span.begin,
                false);
}

void source_insert(Source *source, const char *text, Source *from, size_t offset)
{
    add_excerpt(source, (Text){text, strlen(text)}, from, offset, true);
}

Span line_around(Text text, size_t offset, Span bounds)
{
    Span line = {offset, offset};
    while (line.begin > bounds.begin && !newline_length(text, line.begin - 1))
        line.begin--;
    while (line.end < bounds.end && !newline_length(text, line.end))
        line.end++;
    return line;
}

static void index_lines(Source *source)
{
    if (source->line_starts.count > 0)
        return;
    VEC_PUSH(source->arena, source->line_starts, 0);
    for (size_t at = 0; at < source->text.length; at++)
        if ((unsigned char)source->text.at[at] <= '\r' && newline_length(source->text, at) == 1)
            VEC_PUSH(source->arena, source->line_starts, at + 1);
}

/* The last item that begins at or before `offset`. An item's first member is where it begins. */
static int last_at_or_before(const void *items, int count, size_t item_size, size_t offset)
{
    int low = 0, high = count - 1;
    while (low < high) {
        int middle = high - (high - low) / 2;
        if (*(const size_t *)((const char *)items + (size_t)middle * item_size) <= offset)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

Location source_locate(Source *source, size_t offset)
{
    bool is_inserted = false;
    while (source->excerpts.count > 0) {
        Excerpt excerpt = source->excerpts.at[last_at_or_before(
            source->excerpts.at, source->excerpts.count, sizeof(Excerpt), offset)];
        source = excerpt.from;
        offset = MIN(excerpt.from_offset + (excerpt.is_inserted ? 0 : offset - excerpt.offset),
                     source->text.length);
        is_inserted |= excerpt.is_inserted;
    }
    return (Location){source, offset, is_inserted};
}

Position source_position(Source *source, size_t offset)
{
    Location real = source_locate(source, offset);
    source = real.file;
    offset = real.offset;
    index_lines(source);
    int line = last_at_or_before(source->line_starts.at, source->line_starts.count, sizeof(size_t),
                                 offset);
    return (Position){source->path, line + 1, (int)(offset - source->line_starts.at[line]) + 1};
}

Position source_position_of_line(Source *source, int line, int column)
{
    Position as_given = {source->path, line, column};
    index_lines(source);
    if (!source->buffer || line < 1 || line > source->line_starts.count)
        return as_given;
    size_t start = source->line_starts.at[line - 1];
    if (source->lines.count == 0)
        source->lines = lines_number(source->arena, source->text);
    /* After a #line of the user's, the number is the one that they asked for. */
    if (lines_number_at(&source->lines, source->text, start) != line)
        return as_given;
    return source_position(source, start + (size_t)MAX(column, 1) - 1);
}

static bool regions_are_sound(Source *source, const Regions *found, bool discards_edits)
{
    if (found->damage) {
        report_error(source_position(source, found->damage_offset), "%s", found->damage);
        return false;
    }
    bool sound = true;
    VEC_EACH (const Region, region, found->regions)
        if (region->is_edited && !discards_edits)
            sound = report_error(source_position(source, region->lines.begin),
                                 "this generated code was edited or merged; make the change in the "
                                 "original below it, then pass --force to discard the edit");
    return sound;
}

Source *source_without_regions(Source *source, bool discards_edits)
{
    Regions found = regions_find(source->arena, source->text);
    if (!regions_are_sound(source, &found, discards_edits))
        return NULL;
    if (found.additions.count == 0)
        return source;
    Source *stripped = source_derive(source);
    size_t kept = 0;
    VEC_EACH (const Span, addition, found.additions) {
        source_append(stripped, source, (Span){kept, addition->begin});
        kept = addition->end;
    }
    source_append(stripped, source, (Span){kept, source->text.length});
    return stripped;
}
