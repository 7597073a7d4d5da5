/* One parse of a text: the user's file, or that file with some of its functions edited. */
#ifndef SRC_READING_H
#define SRC_READING_H

#include "src/job.h"

typedef struct Reading {
    Unit *unit;
    MacroTable *macros;
    Outliner *outliner;
    Speller *speller;
    GHashTable *by_name; /* the definitions that have a body */
} Reading;

/* Parses job->source. Reports what is wrong with it and returns NULL. */
Reading *read_file(Job *job);

/* `text` takes the place of some bytes of the main file. */
typedef struct {
    Span span;
    const char *text;
    Marks marks; /* the nodes that its parts stand for, for --report; else the start of `span` */
} Edit;

/*
 * Parses the main file of `base` with the edits, which are in order and do not overlap. Only the
 * functions that an edit touches are read, even if it changes nothing; the others have no body, and
 * cost next to nothing. With -S all are read. Appends to `errors` and returns NULL if the text does
 * not parse.
 */
Reading *read_edited(Job *job, const Reading *base, const Edit *edits, int count, GString *errors);

/* The definition of that name, or NULL. */
const Decl *reading_function(const Reading *reading, const char *name);

#endif
