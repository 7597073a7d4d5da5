/*
 * Inlining on the C route. It edits the callers' text, has the file parsed again, and checks each
 * new function against the old one with its callees expanded in RTL.
 */
#ifndef SRC_INLINE_STAGE_H
#define SRC_INLINE_STAGE_H

#include "src/candidates.h"

/* Gives each candidate in which calls are inlined its new definition. */
void inline_small_functions(Job *job, Candidates candidates);

#endif
