/* The options of one file: those of its build, then of its project's .c2copt, then those given. */
#ifndef SRC_WORKFLOW_PROJECT_H
#define SRC_WORKFLOW_PROJECT_H

#include "src/options.h"

/*
 * `given` is a command line that options_parse() accepts. `of_build` is what a compiler's command
 * asks for, or NULL to look that up under -p. Reports what is wrong and returns false.
 */
bool project_options(Arena *arena, const char *path, Words given, const Words *of_build,
                     Options *options);

#endif
