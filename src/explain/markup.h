/* The user's bytes as text in HTML, and in graphviz's labels, which are written alike. */
#ifndef SRC_EXPLAIN_MARKUP_H
#define SRC_EXPLAIN_MARKUP_H

#include "emit/region_text.h"

/* Fit for an element or a quoted attribute. A byte that is not UTF-8 appears as \xE9, and a
 * character that would be invisible or reorder its line as \u202E. */
void markup_append_text(GString *out, Text text);
void markup_append(GString *out, const char *text);

#endif
