/* The passes that only the backends use, in sequence with those of rtl/opt/passes.h. */
#ifndef RTL_OPT_CLOSED_OPTIMIZER_H
#define RTL_OPT_CLOSED_OPTIMIZER_H

#include "rtl/opt/passes.h"

/* What the passes ask of a 64-bit target. */
typedef struct {
    const void *context;
    /* Whether an access of `size` bytes takes base + index * scale + offset. Scale 0 is no index.
     */
    bool (*can_address)(const void *context, int64_t scale, int64_t offset, int size);
    bool (*can_select)(const void *context, const Type *type);
    /* Whether a call is sure to reach the body that this module has. */
    bool (*binds_locally)(const void *context, const Symbol *function);
    bool counts_loops; /* in hardware, which finds the count more easily in the counter's test */
} MachineTraits;

typedef struct Optimizer Optimizer;

/* It lives in `arena`, with the bodies that it keeps for inlining. `observer` may be NULL. */
Optimizer *optimizer_new(Arena *arena, const Module *module, const PassOptions *options,
                         const MachineTraits *machine, const PassObserver *observer);

/* Both return a new function in `arena`, and add to *gains. The symbol must have a body. */
Function *optimize_portable(Optimizer *optimizer, Arena *arena, const Symbol *symbol,
                            PassGains *gains);
Function *optimize_legal(Optimizer *optimizer, Arena *arena, const Function *legal,
                         PassGains *gains);

bool optimizer_has_pass(const char *name);

#endif
