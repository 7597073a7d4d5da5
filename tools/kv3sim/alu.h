/* What the instructions that only compute a register give. */
#ifndef TOOLS_KV3SIM_ALU_H
#define TOOLS_KV3SIM_ALU_H

#include "tools/kv3sim/program.h"

#include <math.h>
#include <string.h>

__extension__ typedef __int128 Int128;
__extension__ typedef unsigned __int128 Uint128;

/* The inputs come widened, and `d` is what the destination held. The caller cuts the result. */
uint64_t alu_integer(const Instr *instr, uint64_t a, uint64_t b, uint64_t d);
uint64_t alu_floating(const Instr *instr, uint64_t a, uint64_t b, uint64_t d);

bool condition_holds(Condition condition, uint64_t value);

static inline double to_double(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline float to_float(uint64_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Every NaN that arithmetic yields is the positive default one. */
static inline uint64_t from_double(double value)
{
    uint64_t bits = UINT64_C(0x7ff8000000000000);
    if (!isnan(value))
        memcpy(&bits, &value, sizeof value);
    return bits;
}

static inline uint64_t from_float(float value)
{
    uint32_t bits = 0x7fc00000;
    if (!isnan(value))
        memcpy(&bits, &value, sizeof value);
    return bits;
}

#endif
