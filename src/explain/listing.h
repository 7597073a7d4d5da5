/* One function as the two columns of the report, with each line of output linked to its source. */
#ifndef SRC_EXPLAIN_LISTING_H
#define SRC_EXPLAIN_LISTING_H

#include "src/explain/journal.h"

enum { NO_LINK = -1 };

typedef struct {
    Text text;
    const Source *file;
    int number;
} SourceLine;

typedef struct {
    Text text;
    int link; /* an index into `source`, or NO_LINK */
} OutputLine;

typedef struct {
    /* The function's own lines, then those of other functions that its output was made from. */
    VEC(SourceLine) source;
    int own_lines;
    VEC(OutputLine) output;
    int *remark_lines; /* for each remark, an index into `source` */
} Listing;

/* `printed` is NULL for a function that was left as it is. */
Listing listing_make(Arena *arena, const Decl *definition, const Entry *printed, Remarks remarks);

#endif
