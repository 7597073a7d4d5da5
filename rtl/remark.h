/* Remarks: what a stage did to the user's code, or why it could not, said to whoever listens. */
#ifndef RTL_REMARK_H
#define RTL_REMARK_H

#include "rtl/rtl.h"

typedef enum { REMARK_DONE, REMARK_BLOCKED } RemarkKind;

/* `hear` must not keep the origin or the text. */
typedef struct {
    void *context;
    void (*hear)(void *context, const Origin *origin, RemarkKind kind, const char *text);
} RemarkListener;

/*
 * Does nothing if `listener` is NULL. The text is one sentence with no capital and no full stop,
 * and the user's code stands in it between backquotes. A repeated remark is shown once.
 */
void remark(const RemarkListener *listener, const Origin *origin, RemarkKind kind,
            const char *format, ...) G_GNUC_PRINTF(4, 5);

#endif
