/* The last stage of the assembly route: from a lowered unit to the text that was asked for. */
#ifndef SRC_ASSEMBLY_H
#define SRC_ASSEMBLY_H

#include "src/job.h"

/* Appends assembly, or RTL after the passes. Fills *refusal and returns false if it cannot. */
bool assembly_write(Job *job, Unit *unit, GString *out, Refusal *refusal);

#endif
