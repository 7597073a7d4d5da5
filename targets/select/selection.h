/* What the parts of shared selection know beyond what they show a target. */
#ifndef TARGETS_SELECT_SELECTION_H
#define TARGETS_SELECT_SELECTION_H

#include "targets/legalize/legalize.h"
#include "targets/select.h"
#include "targets/sources.h"

/* What liveness says of one instruction. */
typedef struct {
    bool has_one_reader;
    unsigned last_uses; /* bit i: argument i is not read again */
} Fate;

/* How large the integer in a register can be. */
typedef struct {
    int definitions;
    bool is_known;
    int bits; /* as the latest definition left it */
} Magnitude;

typedef struct Selection {
    Sources sources;
    Magnitude *magnitudes; /* for each value */
    const Instr *instr;    /* the one being selected */
    Fate *fates;           /* of the present block's instructions */
    Reg *regs;             /* for each value; 0 until it has one */
    Operand **homes;       /* for each big register; NULL until it has one */
    /* For each big register, a load of it that its one reader will do in its stead, or NULL. */
    const Instr **deferred;
    GHashTable *local_slots;
    Passing result;
    Reg result_address;
} Selection;

static inline const Target *select_target(const Selector *selector)
{
    return selector->out.function->target;
}

static inline Operand operand_displaced(Operand memory, int64_t offset)
{
    memory.number += offset;
    return memory;
}

/* operands.c */
/* Whether the instruction only gives the bits of its argument another name. */
bool select_is_copy(const Selector *selector, const Instr *instr);
/* A slot with room to access the type's last bytes as a whole word. */
Operand select_new_home(Selector *selector, const Type *type);
/* The memory at a pointer plus an offset, as a register or a slot and an offset. */
Operand select_pointee(Selector *selector, Value pointer, int64_t offset);
/* Where to read a big value, in the same form. */
Operand select_big_source(Selector *selector, Value value);
/* Memory in a register base must have no offset: legalization adds that of a large access. */
void select_address_into(Selector *selector, Reg to, Operand memory);

/* magnitudes.c */
Magnitude *magnitudes_new(Arena *arena, const Function *function);
/* Notes what an instruction gives, once it has been selected. */
void magnitudes_pass(Selector *selector, const Instr *instr);

/* blocks.c. The two places of a copy may overlap. */
void select_block_copy(Selector *selector, Operand to, Operand from, int64_t size);
void select_block_zero(Selector *selector, Operand to, int64_t size);

/* calls.c */
void select_entry(Selector *selector);
void select_call(Selector *selector, const Instr *call);
void select_return(Selector *selector, const Instr *instr);
/* Calls a function of libc with three arguments of 8 bytes. */
void select_library_call(Selector *selector, const char *name, const Reg args[3]);

#endif
