/* Runs machine IR of any target without knowing what its instructions mean. */
#ifndef TESTS_UNIT_SUPPORT_MACHINE_RUN_H
#define TESTS_UNIT_SUPPORT_MACHINE_RUN_H

#include "targets/machine.h"

/*
 * Each result is a hash of the instruction's id and inputs, and branches follow a seeded choice.
 * Returns a digest of the inputs of all that ran, apart from copies and constants, in no order.
 * Slots from `first_spill_slot` on count as registers.
 */
uint64_t machine_run(const MachineFunction *function, int first_spill_slot);

#endif
