/* Which identifiers of the main file may bring in __LINE__, in this build or in another. */
#ifndef SRC_LINE_USES_H
#define SRC_LINE_USES_H

#include "grammar/scanner.h"
#include "src/text/macros.h"

typedef struct LineUses LineUses;

LineUses *line_uses_new(Arena *arena, const Unit *unit, MacroTable *macros);

/* `uses` is a LineUses: this is a SpliceOptions.may_use_line. */
bool line_uses_include(void *uses, Lexeme name);

#endif
