/* A compiler's command line, as a build system gives it, and what c2copt needs from it. */
#ifndef SRC_WORKFLOW_COMPILER_CALL_H
#define SRC_WORKFLOW_COMPILER_CALL_H

#include "src/flags.h"

typedef enum {
    COMPILER_OTHER,
    COMPILER_GCC,
    COMPILER_CLANG,
    COMPILER_TCC,
    COMPILER_CXX
} CompilerKind;

typedef struct {
    CompilerKind kind;
    int compiler;             /* the index of its name, after any wrappers such as ccache */
    Words parsing;            /* c2copt's options that make it read the text as the compiler does */
    Words tuning;             /* and those that suit this compiler at this -O level */
    VEC(int) sources;         /* the indexes of the words that name C files */
    Words header_directories; /* in the order in which `#include "..."` tries them */
    const char *output;       /* or NULL */
    const char *extension;    /* ".o" under -c, ".s" under -S, and NULL if it links */
    bool writes_depfile;
    const char *depfile;     /* if the command names it */
    const char *unsupported; /* a flag under which c2copt must not touch the code, or NULL */
    const char *observer;    /* a flag by which the user asks to see their own text, or NULL */
} CompilerCall;

/* Paths in `parsing` are made relative to `directory`, where the command runs, unless it is NULL.
 */
CompilerCall compiler_call_read(Arena *arena, Words command, const char *directory);

#endif
