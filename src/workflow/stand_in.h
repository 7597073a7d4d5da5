/* The file that the launcher hands to the compiler in the place of a source. */
#ifndef SRC_WORKFLOW_STAND_IN_H
#define SRC_WORKFLOW_STAND_IN_H

#include "emit/region_text.h"
#include "src/flags.h"

/*
 * Turns the optimized text of `path` into one that means the same from a file in the current
 * directory, and that calls itself `path`. Returns why that cannot be done, or NULL.
 */
const char *stand_in_adapt(Arena *arena, const char *path, Words header_directories, Text *text);

#endif
