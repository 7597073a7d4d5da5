/* File names. */
#ifndef SRC_PATHS_H
#define SRC_PATHS_H

#include "rtl/arena.h"

const char *path_base(const char *path);
const char *path_directory(Arena *arena, const char *path);
/* `path` as seen from `directory`: itself, if it is absolute. */
const char *path_in(Arena *arena, const char *directory, const char *path);
/* The same from the root, without `.` and `..`. NULL is the current directory. */
const char *path_absolute(Arena *arena, const char *directory, const char *path);
/* With `extension`, dot included, in the place of the one that it has, if any. */
const char *path_with_extension(Arena *arena, const char *path, const char *extension);

/* Whether both paths exist and name one regular file. */
bool paths_are_one_file(const char *a, const char *b);

#endif
