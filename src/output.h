/* Writing results so that a file is either replaced whole or left as it was. */
#ifndef SRC_OUTPUT_H
#define SRC_OUTPUT_H

#include "rtl/arena.h"

typedef struct {
    const char *path; /* "-" is standard output */
    const char *text;
    size_t length;
    bool is_precious; /* it replaces the user's source, so it must reach the disk first */
} Output;

/* Replaces no file unless all could be written. Reports what failed. */
bool outputs_write(const Output *outputs, int count);

/* Whether both paths exist and name one regular file. */
bool paths_are_one_file(const char *a, const char *b);

#endif
