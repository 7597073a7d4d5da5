/* --report: one HTML page that needs no other file. */
#ifndef SRC_EXPLAIN_REPORT_H
#define SRC_EXPLAIN_REPORT_H

#include "src/stats.h"

/* For a run that kept a journal. */
Text report_as_html(const Stats *stats);

#endif
