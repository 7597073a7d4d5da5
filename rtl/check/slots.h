/* Lets the simulation read old code as if some locals and structs were held in new registers. */
#ifndef RTL_CHECK_SLOTS_H
#define RTL_CHECK_SLOTS_H

#include "rtl/check/equations.h"
#include "rtl/check/symbolic.h"

typedef struct {
    Symbolic *machine;
    GHashTable *wholes;
    bool *is_holder;   /* for each value */
    const char *fault; /* NULL while the list is sound and the old code has kept to it */
} SlotTable;

/* `list` is Witness.slots. The machine has the values of the new function. */
SlotTable slots_new(Symbolic *machine, const Function *before, Catalog list);

/* Runs an old instruction if it works on a whole, and returns whether it does. */
bool slots_run(SlotTable *table, const Instr *instr);

/* Whether a conversion between the two keeps the bytes. */
bool have_same_bytes(const Type *a, const Type *b);

#endif
