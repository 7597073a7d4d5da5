/* -p: a file's flags from the compile_commands.json of a build directory. */
#ifndef SRC_WORKFLOW_COMPILE_COMMANDS_H
#define SRC_WORKFLOW_COMPILE_COMMANDS_H

#include "src/flags.h"

/* Gives the options under which c2copt reads `path` as the build does, or reports why not. */
bool compile_commands_find(Arena *arena, const char *build, const char *path, Words *options);

#endif
