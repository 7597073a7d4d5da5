/* The edits of one function's text that inline its calls. */
#ifndef SRC_INLINE_EDITS_H
#define SRC_INLINE_EDITS_H

#include "src/inline/copy.h"

typedef VEC(Edit) InlineEdits;

/* Appends them in order. They add and remove no line. The copier then tells what was inlined. */
void inline_edits_add(Copier *copier, InlineEdits *edits);

#endif
