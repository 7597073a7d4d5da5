/*
 * The cycle model: an in-order, interlocked pipeline whose caches always hit. Its numbers come
 * from Kalray's documents and compilers, not from measurements.
 */
#ifndef TOOLS_KV3SIM_TIMING_H
#define TOOLS_KV3SIM_TIMING_H

#include "tools/kv3sim/program.h"

#include <stdio.h>

typedef struct {
    uint64_t now;
    uint64_t ready[REGISTER_COUNT]; /* the cycle from which each register can be read */
} Clock;

/* Sets the latency and the uses of a decoded instruction. */
void timing_describe(Instr *instr);

/* Charges a bundle that has run for its stall, for its issue, and for the jump that it took. */
void timing_issue(Clock *clock, Bundle *bundle, bool has_jumped);
/* Charges the bundle that called a routine of the library. */
void timing_library_call(Clock *clock, Bundle *caller);

/* Prints the cycles in all, in each file and in each function. */
void timing_report(const Program *program, FILE *out);

#endif
