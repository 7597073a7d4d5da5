/* `c2copt cc COMPILER ARGS...`: runs a compiler on the optimized form of its sources. */
#ifndef SRC_WORKFLOW_LAUNCHER_H
#define SRC_WORKFLOW_LAUNCHER_H

#include "src/flags.h"

/* Runs the compiler and returns its status. `given` holds c2copt's own options. Sets *optimized to
 * the number of sources that were compiled in their optimized form. */
int launcher_compile(Arena *arena, Words given, Words command, int *optimized);

/* Takes the words after `cc`. */
int launcher_main(Arena *arena, Words words);

#endif
