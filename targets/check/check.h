/*
 * The backend's checkers. They are trusted, so they see only the code before and after a step, and
 * include nothing of the steps. `after` must come from machine_function_copy(before).
 * Each returns NULL if the step is right, or else the reason why not.
 */
#ifndef TARGETS_CHECK_CHECK_H
#define TARGETS_CHECK_CHECK_H

#include "targets/target.h"

const char *check_allocation(const MachineFunction *before, const MachineFunction *after);
const char *check_schedule(const MachineFunction *before, const MachineFunction *after);

#endif
