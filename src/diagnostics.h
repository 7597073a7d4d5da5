/* Messages for the user, on standard error, and the statuses that c2copt exits with. */
#ifndef SRC_DIAGNOSTICS_H
#define SRC_DIAGNOSTICS_H

#include "rtl/arena.h"

enum { EXIT_DONE = 0, EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2 };

/* Without a file it is about the run as a whole; with line 0, about the whole file. */
typedef struct {
    const char *file;
    int line, column;
} Position;

#define NOWHERE ((Position){0})

/* Returns false, so that a failing step can end with `return report_error(...)`. */
bool report_as(const char *severity, Position position, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

#define report_error(...) report_as("error", __VA_ARGS__)
#define report_warning(...) report_as("warning", __VA_ARGS__)
#define report_note(...) report_as("note", __VA_ARGS__)
#define report_remark(...) report_as("remark", __VA_ARGS__)

#endif
