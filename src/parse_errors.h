/* Saying why a text did not parse. */
#ifndef SRC_PARSE_ERRORS_H
#define SRC_PARSE_ERRORS_H

#include "src/source.h"

/* Prints the front end's errors with the positions of the real files, and their likely cause. */
void parse_errors_report(Source *parsed, const char *errors);

#endif
