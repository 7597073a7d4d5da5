/* The front end: C text in, a Unit or diagnostics out. Only front/ includes libclang. */
#ifndef SRC_FRONT_FRONT_H
#define SRC_FRONT_FRONT_H

#include "src/ast.h"

/* Which function definitions get a body and a place in Unit.functions. */
typedef enum {
    BODIES_OF_MAIN_FILE, /* and those of the headers that FrontOptions.wants_header chooses */
    BODIES_REACHABLE     /* all that an object file needs, and the initializers of its data too */
} BodyChoice;

typedef struct {
    const char *path; /* as diagnostics and __FILE__ show it; it need not exist */
    const char *text; /* must live as long as the unit */
    size_t length;
    struct Source *source; /* is only passed on, to the unit's main file */
    /* As gcc takes them, ending in NULL: -I -D -U -include -isystem -std= -f[un]signed-char
     * -fwrapv -f[no-]strict-aliasing and whatever else clang knows. They are passed on as given. */
    const char *const *flags;
    const char *target;  /* a triple, or NULL for this machine's */
    const char *sysroot; /* or NULL */
    /* Files that are not on disk: path, text, path, text, and so on to NULL. May be NULL. */
    const char *const *headers;
    BodyChoice bodies;
    bool (*wants_header)(const SourceFile *header, void *context); /* or NULL for none */
    void *context;
    GHashTable *only_bodies; /* a set of names, or NULL: no other function gets a body */
    /* Or NULL. Holds the expressions and statements, but for the outermost block of each body. */
    Arena *code;
} FrontOptions;

/*
 * Returns NULL if the text is at fault, and appends lines of the form `file:line:col: error: ...`
 * to `errors`. Nothing of libclang outlives the call. It recurses as deeply as the text nests, on
 * the caller's thread, so call it with a large stack.
 */
Unit *front_parse(Arena *arena, const FrontOptions *options, GString *errors);

/* The version of the libclang in use, as one line. */
const char *front_version(Arena *arena);

#endif
