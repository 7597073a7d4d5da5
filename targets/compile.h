/* One function's way from portable RTL to finished machine code. */
#ifndef TARGETS_COMPILE_H
#define TARGETS_COMPILE_H

#include "rtl/opt/closed/optimizer.h"
#include "targets/backend.h"

typedef struct {
    const BackendOptions *options;
    const PassObserver *observer; /* never NULL */
    GHashTable *literals;
    Optimizer *optimizer;
} Compiler;

MachineTraits machine_traits(const BackendOptions *options);

/* Returns the code, in `arena`, or NULL with *refusal filled. */
MachineFunction *compile_function(const Compiler *compiler, Arena *arena, const Symbol *symbol,
                                  PassGains *gains, Refusal *refusal);

#endif
