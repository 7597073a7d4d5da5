/*
 * Generated regions: how they are marked, found, checked and removed. docs/regions.md describes
 * the format, which files on disk depend on.
 */
#ifndef EMIT_REGION_H
#define EMIT_REGION_H

#include "emit/region_text.h"

typedef struct {
    size_t begin, end;
} Span;

typedef struct {
    Span lines;     /* from its #if to the end of its #endif line */
    Span original;  /* the lines between its #else and its #endif */
    bool is_edited; /* the generated part does not match its checksum */
} Region;

typedef struct {
    VEC(Region) regions;
    VEC(Span) additions; /* all that c2copt put in, in order; the rest is the user's file */
    const char *damage;  /* why the two cannot be told apart, or NULL */
    size_t damage_offset;
} Regions;

Regions regions_find(Arena *arena, Text text);

/* A hash, in hexadecimal, of a text's tokens and of its comments' words. Spacing does not count. */
const char *region_digest(Arena *arena, Text text, Span span);

/* A region to write. Each line end in `generated` is replaced by `newline`. */
typedef struct {
    const char *condition; /* or NULL */
    const char *generated;
    Text original;
    const char *newline;
    int line;           /* the number that both definitions begin at, or 0 if it does not matter */
    bool joined_before; /* other code stands before the original on its first line */
    bool joined_after;  /* or after it on its last */
} RegionParts;

void region_write(Arena *arena, GString *out, const RegionParts *parts);
/* A #line directive that regions_find() knows for an addition. */
void region_write_line(GString *out, int line, const char *newline);

#endif
