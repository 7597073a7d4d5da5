/* What the walk of constant folding offers to its rules. */
#ifndef RTL_OPT_CLOSED_FOLD_H
#define RTL_OPT_CLOSED_FOLD_H

#include "rtl/dominators.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

typedef struct {
    const Instr *instr; /* the latest that the walk has passed */
    int block, time;
    int count;       /* of places that set the register, the entry included */
    bool is_lasting; /* the register and its operands keep their values wherever it dominates */
} Definition;

typedef struct {
    Function *function;
    const MachineTraits *machine;
    const Dominators *dominators;
    Definition *definitions;
    int value_count;
    int block, now, trace_start; /* times count instructions */
} Folder;

/* The instruction that gave a register its value, if its operands still have theirs; or NULL. */
const Instr *fold_source(const Folder *folder, Value value);

/* Each makes one step, and returns whether it did. */
bool fold_expression(Folder *folder, Instr *instr);
bool fold_block_end(Folder *folder, Block *block);

#endif
