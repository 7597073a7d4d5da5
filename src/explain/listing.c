/* A line of output belongs to the mark that is in force at its first byte that is not blank. */
#include "src/explain/listing.h"

#include <string.h>

enum { CONTEXT = 200 }; /* bytes shown around a place outside the function */

static void add_source_line(Arena *arena, Listing *listing, Source *file, Span line)
{
    Text text = {file->text.at + line.begin, line.end - line.begin};
    VEC_PUSH(arena, listing->source,
             (SourceLine){text, file, source_position(file, line.begin).line});
}

static void add_own_lines(Arena *arena, Listing *listing, const Node *definition)
{
    Location first = node_location(definition), last = node_last_location(definition);
    Text text = first.file->text;
    size_t at = first.offset;
    size_t end = last.file == first.file ? MIN(last.offset + 1, text.length) : text.length;
    while (at > 0 && (text.at[at - 1] == ' ' || text.at[at - 1] == '\t'))
        at--;
    while (at < end) {
        Span line = line_around(text, at, (Span){at, end});
        add_source_line(arena, listing, first.file, line);
        at = line.end + MAX(newline_length(text, line.end), 1);
    }
    listing->own_lines = listing->source.count;
}

/* Adds the line if it is not there yet. */
static int source_line_of(Arena *arena, Listing *listing, Location location)
{
    if (!location.file)
        return NO_LINK;
    int number = location_position(location).line;
    int own = listing->own_lines ? number - listing->source.at[0].number : -1;
    if (own >= 0 && own < listing->own_lines && listing->source.at[0].file == location.file)
        return own;
    for (int i = listing->own_lines; i < listing->source.count; i++)
        if (listing->source.at[i].file == location.file && listing->source.at[i].number == number)
            return i;
    Text text = location.file->text;
    size_t at = location.offset;
    Span near = {at - MIN(at, CONTEXT), MIN(at + CONTEXT, text.length)};
    add_source_line(arena, listing, location.file, line_around(text, at, near));
    return listing->source.count - 1;
}

static void add_output(Arena *arena, Listing *listing, const Entry *printed)
{
    Text text = {printed->code, strlen(printed->code)};
    const Origin *origin = NULL;
    int next_mark = 0;
    for (size_t at = 0, end; at < text.length; at = end + MAX(newline_length(text, end), 1)) {
        end = line_around(text, at, (Span){at, text.length}).end;
        size_t first = at + strspn(text.at + at, " \t");
        while (next_mark < printed->marks.count && printed->marks.at[next_mark].offset <= first)
            origin = printed->marks.at[next_mark++].origin;
        int link = origin && first < end
                       ? source_line_of(arena, listing, node_location(origin->node))
                       : NO_LINK;
        VEC_PUSH(arena, listing->output, (OutputLine){{text.at + at, end - at}, link});
    }
}

Listing listing_make(Arena *arena, const Decl *definition, const Entry *printed, Remarks remarks)
{
    Listing listing = {.remark_lines = ARENA_ARRAY(arena, int, remarks.count)};
    add_own_lines(arena, &listing, &definition->node);
    if (printed && printed->code)
        add_output(arena, &listing, printed);
    for (int i = 0; i < remarks.count; i++)
        listing.remark_lines[i] = source_line_of(arena, &listing, remarks.at[i].location);
    return listing;
}
