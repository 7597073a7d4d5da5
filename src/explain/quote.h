/* The user's own words for a node, fit to stand in a remark. */
#ifndef SRC_EXPLAIN_QUOTE_H
#define SRC_EXPLAIN_QUOTE_H

#include "src/ast.h"

/* Between backquotes, on one line, and cut short if it is long. Within a macro invocation, a node
 * is quoted as all of that. */
const char *quote_node(Arena *arena, const Node *node);

/* The same, but it says so if the expression may be only a part of the invocation. */
const char *quote_expression(Arena *arena, const Expr *expr);

/* Whether two nodes are written with the same bytes. */
bool nodes_read_alike(const Node *a, const Node *b);

#endif
