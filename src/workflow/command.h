/* What c2copt does with one file: write its result, update it, check it or restore it. */
#ifndef SRC_WORKFLOW_COMMAND_H
#define SRC_WORKFLOW_COMMAND_H

#include "src/flags.h"

/* Runs the command line `given` on one of its inputs, and returns the exit status. */
int command_run(const char *path, Words given);

#endif
