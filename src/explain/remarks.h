/* The remarks of one run, at their places in the user's real files. */
#ifndef SRC_EXPLAIN_REMARKS_H
#define SRC_EXPLAIN_REMARKS_H

#include "src/stats.h"

/* A backend compiles functions in the order in which it finds them needed. */
Outcomes outcomes_in_source_order(const Stats *stats);

/* These two are for a run that kept a journal. Remarks come in the order of the source. */
Remarks remarks_of(const Stats *stats, const Outcome *outcome);
void remarks_print(const Stats *stats);

#endif
