/* The steps from legal RTL to the final code, in their order. targets/backend.c strings them. */
#ifndef TARGETS_STEPS_H
#define TARGETS_STEPS_H

#include "rtl/loops.h"
#include "targets/target.h"

/* flow.c: drops unreachable blocks and splits edges, so that there is a place for code on each. */
void flow_prepare(Function *function, const Target *target);
/* frequency.c: for each block, how often it is expected to run when the function runs once. */
float *frequencies_estimate(Arena *arena, const Function *function, const LoopNest *nest);

/* select/: a table for MachineFunction.literals. */
GHashTable *literals_new(Arena *arena);
/* select/: fills in a function that has its arena, target, options, RTL and literals. */
void machine_select(MachineFunction *function);
/* rename.c: removes dead code, and gives each web of definitions and uses its own register. */
void machine_rename(MachineFunction *function);
/* hoist.c: shares constants, and moves them out of loops. */
void machine_hoist_constants(MachineFunction *function);
/* schedule.c: reorders each block, before or after allocation. */
void machine_schedule(MachineFunction *function);
/* Whether the scheduler could exchange the two, if they were neighbours. */
bool machine_may_swap(const MachineFunction *function, const MachineInstr *first,
                      const MachineInstr *second);
/* allocate/: leaves only physical registers. With `plainly`, it spills all that it can. */
void machine_allocate(MachineFunction *function, bool plainly);
/* wrap.c: turns calls into jumps where nothing is left to do. */
void machine_make_tail_calls(MachineFunction *function);
/* wrap.c: for each block, whether it needs the frame; NULL if the prologue is best on entry. */
bool *machine_blocks_with_frame(const MachineFunction *function);
/* wrap.c: moves OPCODE_ENTRY, which stands for the prologue, to where the frame is first needed. */
void machine_shrink_wrap(MachineFunction *function);
/* layout.c: orders the blocks, and makes jumps explicit. */
void machine_linearize(MachineFunction *function);
/* frame.c: adds the prologue and epilogues, and turns slots and copies into the target's code. */
void machine_build_frame(MachineFunction *function);
/* relax.c: mends the branches that cannot reach their blocks. */
void machine_relax_branches(MachineFunction *function);

#endif
