/* --inline-header: puts the text of chosen headers in the place of their #include lines. */
#ifndef SRC_INLINE_HEADER_H
#define SRC_INLINE_HEADER_H

#include "src/flags.h"
#include "src/source.h"
#include "src/text/macros.h"

/*
 * `unit` is `source`, parsed. A name is a header's path or its last components. Reports one that
 * names no included header and returns NULL.
 */
Source *inline_headers(Source *source, const Unit *unit, MacroTable *macros, Words names);

#endif
