/* The pragmas that keep a function from being rewritten. Each answer is the obstacle, or NULL. */
#ifndef SRC_TEXT_PRAGMAS_H
#define SRC_TEXT_PRAGMAS_H

#include "src/text/table.h"

typedef struct FloatingModes FloatingModes;

/* For the text of a pragma within the function, without the word `pragma`. */
const char *pragma_obstacle_inside(Scanner words);

/* For the pragmas, of any branch, that stand directly before the offset. */
const char *pragma_obstacle_before(const File *file, size_t offset);

/* Finds the unit's pragmas that set a floating-point mode at file scope, in any branch. */
FloatingModes *floating_modes_new(MacroTable *table);
const char *floating_modes_obstacle(const FloatingModes *modes, int time);

#endif
