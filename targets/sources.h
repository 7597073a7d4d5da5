/* Follows a walk through the blocks of RTL, to tell which instruction gave a register its value. */
#ifndef TARGETS_SOURCES_H
#define TARGETS_SOURCES_H

#include "rtl/rtl.h"

typedef struct {
    const Function *function;
    int value_count;
    const Instr **definition; /* the latest, for each value */
    int *defined_at;
    int now, block_start, last_write; /* times count instructions */
} Sources;

Sources sources_new(Arena *arena, const Function *function);
void sources_enter_block(Sources *sources);
void sources_pass(Sources *sources, const Instr *instr);

/* The instruction of this block that gave `value`, if doing it again now would give the same. */
const Instr *sources_find(const Sources *sources, Value value);

#endif
