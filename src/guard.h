/*
 * Limits on the stack, time and memory that one file may take. libclang has none of its own, and
 * cannot be stopped from outside, so passing a limit ends the process: with a message, status 1,
 * and nothing written.
 */
#ifndef SRC_GUARD_H
#define SRC_GUARD_H

#include "src/diagnostics.h"

/* Runs work(context) on a large stack and within the limits, and returns its result. */
bool guard_run(bool (*work)(void *context), void *context);

/* Says what the work does from now on, as in "parsing this file", and gives it so many seconds of
 * processor time; 0 for no limit. */
void guard_begin_step(Position position, const char *activity, int seconds);

#endif
