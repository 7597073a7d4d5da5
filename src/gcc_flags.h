/* What the flags of gcc and clang mean to c2copt, which is often handed a build's whole CFLAGS. */
#ifndef SRC_GCC_FLAGS_H
#define SRC_GCC_FLAGS_H

#include "src/flags.h"

typedef enum {
    GCC_UNKNOWN,
    GCC_PATH,        /* for the parser, and its value is a file or a directory */
    GCC_LANGUAGE,    /* for the parser */
    GCC_MACHINE,     /* for the parser too, but the backends cannot honour it */
    GCC_CODE,        /* of no effect on the C, but the backends cannot honour it */
    GCC_HARMLESS,    /* of no effect on either route */
    GCC_UNSUPPORTED, /* it gives C a meaning that the passes do not keep */
    GCC_OTHER_OUTPUT /* it asks for something that is not a compilation */
} GccRole;

/* Classifies the flag that begins at words.at[index]. An unknown one is taken to be one word. */
GccRole gcc_flag_read(Words words, int index, Flag *flag);

static inline bool gcc_role_is_for_parser(GccRole role)
{
    return role == GCC_PATH || role == GCC_LANGUAGE || role == GCC_MACHINE;
}

/* Adds a flag that was written for a command in `directory`, or in this one if that is NULL. */
void gcc_flag_append(Arena *arena, Words *words, GccRole role, Flag flag, const char *directory);

/* Adds the names of those that the parser gets, for suggestions. */
void gcc_flag_names(Arena *arena, Words *names);

#endif
