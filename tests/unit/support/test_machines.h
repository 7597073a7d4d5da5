/* Made-up targets for the passes of the assembly route. */
#ifndef TESTS_UNIT_SUPPORT_TEST_MACHINES_H
#define TESTS_UNIT_SUPPORT_TEST_MACHINES_H

#include "rtl/opt/closed/optimizer.h"
#include "targets/target.h"

/* An address has an index and an offset, either of them, or only a short offset. */
typedef enum { MODES_RICH, MODES_EITHER, MODES_POOR, MODES_COUNT } Modes;

MachineTraits test_machine(Modes modes);

/* Legalized for such a machine, which has every operation. */
Function *legalized(Arena *arena, const Function *portable, Modes modes);

#endif
