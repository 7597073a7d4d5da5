/* A function's control-flow graph for graphviz, with what CSE3 knows at the start of each block. */
#ifndef SRC_EXPLAIN_DOT_H
#define SRC_EXPLAIN_DOT_H

#include "src/options.h"

/* Appends one `digraph`, unless --function names another. */
void dot_write(GString *out, const Function *function, const Options *options);

#endif
