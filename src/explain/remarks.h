/* The remarks of one run, at their places in the user's real files. */
#ifndef SRC_EXPLAIN_REMARKS_H
#define SRC_EXPLAIN_REMARKS_H

#include "rtl/remark.h"
#include "src/diagnostics.h"

typedef struct {
    Position position;
    RemarkKind kind;
    const char *text;
    int number; /* in the order of making */
} Remark;

typedef VEC(Remark) Remarks;

/* Puts them in the order of the source, and drops repeats. */
void remarks_sort(Remarks *remarks);
void remarks_print(Remarks remarks);

#endif
