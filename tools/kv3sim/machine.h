/* The running core: registers, memory and clock. */
#ifndef TOOLS_KV3SIM_MACHINE_H
#define TOOLS_KV3SIM_MACHINE_H

#include "tools/kv3sim/timing.h"

enum { STACK_ALIGN = 32, ARGUMENT_REGISTERS = 12 };

typedef struct {
    uint64_t r[REGISTER_COUNT];
    Memory memory;
    Program program;
    Bundle *bundle;      /* the one that runs, or that called the library; NULL before the first */
    uint64_t host_stack; /* $sp at the latest call from the host that has not returned */
    bool counts_cycles;
    Clock clock;
} Machine;

/* Sets up the stack and the registers, runs the constructors and then main, and exits. */
_Noreturn void machine_run(Machine *machine, int argc, char *const *argv);
/* Runs a function of up to two arguments from the host, and checks that it keeps to the ABI. */
uint64_t machine_call(Machine *machine, uint64_t function, uint64_t first, uint64_t second);
/* Ends the process with the program's status, after the count of cycles if that is asked for. */
_Noreturn void machine_exit(Machine *machine, int status);

/* Where the program is, for reject(). */
Place machine_place(const Machine *machine);
/* Where the host keeps these bytes. A wild address is rejected. */
void *machine_access(Machine *machine, uint64_t address, uint64_t size, bool writes);

static inline bool register_survives_calls(int reg)
{
    return (reg >= REG_SP && reg <= REG_FP) || (reg >= 18 && reg <= 31);
}

#endif
