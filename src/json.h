/* The little JSON that c2copt needs. */
#ifndef SRC_JSON_H
#define SRC_JSON_H

#include "rtl/arena.h"

/* Appends a quoted string. A byte that is not part of valid UTF-8 becomes U+FFFD. */
void json_write_string(GString *out, const char *text);

#endif
