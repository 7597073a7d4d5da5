/* Comparing a file on disk with what c2copt would make of it now. */
#ifndef SRC_WORKFLOW_UPDATE_H
#define SRC_WORKFLOW_UPDATE_H

#include "src/stats.h"

/*
 * What `old` should become: `fresh`, but with the bytes of each old region that differs from its
 * new one only in spacing. If `reports`, each other region is named as stale. `stats` is of the
 * run that made `fresh`.
 */
Text update_merge(Source *old, Text fresh, const Stats *stats, bool reports);

/* Prints a unified diff on standard output. */
bool update_show_diff(Source *old, Text fresh);

/* Replaces the file, unless someone else has changed it since it was read. */
bool update_write(Source *old, Text fresh);

#endif
