/* The user's own words for a node, fit to stand in a remark. */
#ifndef SRC_EXPLAIN_QUOTE_H
#define SRC_EXPLAIN_QUOTE_H

#include "src/ast.h"

/* Between backquotes, on one line, and cut short if it is long. Within a macro invocation, a node
 * is quoted as all of that. */
const char *quote_node(Arena *arena, const Node *node);

#endif
