/* One file from its text to its result, by either route. It writes no file. */
#ifndef SRC_PIPELINE_H
#define SRC_PIPELINE_H

#include "src/stats.h"

typedef struct {
    Text text, report;
    bool blames_options; /* it failed, but not for anything in the text */
    const Stats *stats;
    const Unit *unit; /* of the file as it was given, before any header was inlined */
} Translation;

/* Reports what is wrong with the input and returns false. All lives in the arena of `options`. */
bool translate(const Options *options, Source *file, Translation *translation);

#endif
