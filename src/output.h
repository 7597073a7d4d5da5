/* Writing results so that a file is either replaced whole or left as it was. */
#ifndef SRC_OUTPUT_H
#define SRC_OUTPUT_H

#include "emit/region_text.h"
#include "src/paths.h"

#include <signal.h>

typedef struct {
    const char *path; /* "-" is standard output */
    Text text;
    bool is_precious; /* it replaces the user's source, so it must reach the disk first */
} Output;

/* Replaces no file unless all could be written. Reports what failed. */
bool outputs_write(const Output *outputs, int count);
bool output_write(const char *path, Text text);
bool output_print(const char *text);

/* Puts off the signals that ask a process to end, while it has files to clear away. */
sigset_t interrupts_hold(void);
void interrupts_release(sigset_t before);

#endif
