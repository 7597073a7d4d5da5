/* Unswitching: a test that no iteration changes is made once, and chooses between two loops. */
#ifndef RTL_OPT_UNSWITCH_H
#define RTL_OPT_UNSWITCH_H

#include "rtl/opt/duplicate.h"

/* An added block's original is NO_BLOCK. */
Duplication unswitch_loops(Arena *arena, const Function *function, const PassOptions *options);

#endif
