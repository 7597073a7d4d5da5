/* Finds what a pass did from the code before and after it, so that no pass need say so itself. */
#ifndef SRC_EXPLAIN_CENSUS_H
#define SRC_EXPLAIN_CENSUS_H

#include "src/explain/findings.h"

/* How deep in loops a function does the work of each expression. It outlives the function. */
typedef struct Census Census;

Census *census_take(const Function *function);
void census_free(Census *census);

void census_compare(Arena *arena, const char *pass, const Census *before, const Census *after,
                    Findings *findings);

#endif
