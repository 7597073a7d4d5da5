/* The rule for make or ninja that says which files an output was made from. */
#ifndef SRC_DEPFILE_H
#define SRC_DEPFILE_H

#include "src/ast.h"
#include "src/options.h"
#include "src/output.h"

Output depfile_make(const Options *options, const Unit *unit, const char *output);

/* A path as make reads it in a rule. */
void depfile_write_path(GString *out, const char *path);

#endif
