/* One function's way from portable RTL to finished machine code. */
#ifndef TARGETS_COMPILE_H
#define TARGETS_COMPILE_H

#include "targets/backend.h"

typedef struct {
    const BackendOptions *options;
    const PassObserver *observer; /* never NULL */
    GHashTable *literals;
} Compiler;

/* Returns the code, in `arena`, or NULL with *refusal filled. */
MachineFunction *compile_function(const Compiler *compiler, Arena *arena, const Function *portable,
                                  PassGains *gains, Refusal *refusal);

#endif
