/*
 * Texts that know where their bytes came from. What is parsed is not always the file as it is:
 * regions are removed and headers may be inlined. Messages must still point into the real files.
 */
#ifndef SRC_SOURCE_H
#define SRC_SOURCE_H

#include "emit/region.h"
#include "emit/splice_lines.h"
#include "src/diagnostics.h"

typedef struct Source Source;

typedef struct {
    size_t offset;
    Source *from;
    size_t from_offset;
    bool is_inserted; /* all of it stands for the byte at `from_offset` */
} Excerpt;

struct Source {
    Arena *arena;
    const char *path;
    Text text;
    GString *buffer;         /* of a text that is put together here; NULL for a file as it is */
    VEC(Excerpt) excerpts;   /* its parts, in order */
    VEC(size_t) line_starts; /* filled when first needed */
    NumberedLines lines;     /* likewise */
};

Source *source_new(Arena *arena, const char *path, Text text);

/* An empty text that will be parsed in place of `file`. */
Source *source_derive(Source *file);
void source_append(Source *source, Source *from, Span span);
/* Adds text of c2copt's own, which stands for what is at `offset` in `from`. */
void source_insert(Source *source, const char *text, Source *from, size_t offset);

/* The physical line that holds `offset`, without its end, as far as it lies within `bounds`. */
Span line_around(Text text, size_t offset, Span bounds);

/* A byte of a real file. */
typedef struct {
    Source *file;
    size_t offset;
    bool is_inserted; /* it was reached from text of c2copt's own */
} Location;

Location source_locate(Source *source, size_t offset);
Position source_position(Source *source, size_t offset);
/* Where a line and column of this text are in the real files. */
Position source_position_of_line(Source *source, int line, int column);

/* The user's file: `source` without c2copt's additions. Reports a damaged region and returns NULL;
 * so too for one whose generated part was edited, unless `discards_edits`. */
Source *source_without_regions(Source *source, bool discards_edits);

#endif
