/* Remarks: what a stage did to the user's code, or why it could not, said to whoever listens. */
#ifndef RTL_REMARK_H
#define RTL_REMARK_H

#include "rtl/rtl.h"

typedef enum { REMARK_DONE, REMARK_BLOCKED } RemarkKind;

/* The printed code from `offset` up to the next mark was made from `origin`, which may be NULL. */
typedef struct {
    size_t offset;
    const Origin *origin;
} Mark;

typedef VEC(Mark) Marks;

/* Neither hook may keep the text that it is given. `read` gets a function's C or assembly. */
typedef struct {
    void *context;
    void (*hear)(void *context, const Origin *origin, RemarkKind kind, const char *text);
    void (*read)(void *context, const Function *function, const char *text, Marks marks);
} RemarkListener;

/*
 * Does nothing if `listener` is NULL. The text is one sentence with no capital and no full stop,
 * and the user's code stands in it between backquotes. A repeated remark is shown once.
 */
void remark(const RemarkListener *listener, const Origin *origin, RemarkKind kind,
            const char *format, ...) G_GNUC_PRINTF(4, 5);

/* Shows a listener what a function was printed as. The last time counts. */
void remark_printed(const RemarkListener *listener, const Function *function, const char *text,
                    Marks marks);

#endif
