/* The two passes that remove what CSE3 leaves behind. Each returns NULL if it removes nothing. */
#ifndef RTL_OPT_CLEANUP_H
#define RTL_OPT_CLEANUP_H

#include "rtl/liveness.h"

Function *remove_self_moves(Arena *arena, const Function *function);
/* `liveness` is of the kind LIVE_IF_NEEDED. */
Function *remove_dead_code(Arena *arena, const Function *function, const Liveness *liveness);

#endif
