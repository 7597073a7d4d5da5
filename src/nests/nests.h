/* The stage that rewrites loop nests, as text, before either route lowers them. */
#ifndef SRC_NESTS_NESTS_H
#define SRC_NESTS_NESTS_H

#include "src/candidates.h"

/* Points each candidate that has a nest to rewrite at a reading in which it is rewritten. */
void nests_rewrite_candidates(Job *job, Candidates candidates);

/* The whole unit with its nests rewritten; `reading` itself if it has none. */
const Reading *nests_rewrite_unit(Job *job, const Reading *reading);

#endif
