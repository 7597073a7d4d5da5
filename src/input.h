/* Reading files. */
#ifndef SRC_INPUT_H
#define SRC_INPUT_H

#include "src/paths.h"
#include "src/source.h"

#include <stdio.h>

/* Any bytes. Both stop soon after `limit`, since a stream may be endless. The second reports. */
bool input_read_stream(FILE *stream, GString *contents, size_t limit);
bool input_read_file(Arena *arena, const char *path, size_t limit, Text *text);
/* The same for a file of options or commands, which must not be in UTF-16 or UTF-32. */
bool input_read_settings(Arena *arena, const char *path, Text *text);

/* "-" is standard input. Reports what is wrong and returns NULL if it cannot be C. */
Source *input_read(Arena *arena, const char *path);

#endif
