/* `c2copt try prog.c -- COMPILER FLAGS`: builds a program both ways, and compares the two. */
#ifndef SRC_WORKFLOW_TRIAL_H
#define SRC_WORKFLOW_TRIAL_H

#include "src/flags.h"

/* Takes the words after `try`. */
int trial_main(Arena *arena, Words words);

#endif
