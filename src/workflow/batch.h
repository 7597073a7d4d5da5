/* Many files in one run. */
#ifndef SRC_WORKFLOW_BATCH_H
#define SRC_WORKFLOW_BATCH_H

#include "src/options.h"

/* Runs the command on each input, and returns the exit status. `options` is `given`, parsed. */
int batch_run(const Options *options, Words given);

#endif
