/* The life of the simulated process: its stack and arguments, its start and its end. */
#include "tools/kv3sim/lib/library.h"

#include <stdlib.h>

#define STACK_SIZE (UINT64_C(64) << 20)

void machine_exit(Machine *machine, int status)
{
    fflush(stdout);
    if (machine->counts_cycles)
        timing_report(&machine->program, stderr);
    exit(status);
}

static uint64_t copy_arguments(Machine *machine, int argc, char *const *argv)
{
    uint64_t vector = library_reserve(machine, (argc + 1) * sizeof(uint64_t));
    for (int i = 0; i < argc; i++)
        store_word(machine, vector + i * sizeof(uint64_t), library_copy_string(machine, argv[i]));
    return vector;
}

void machine_run(Machine *machine, int argc, char *const *argv)
{
    uint64_t stack = memory_extend(&machine->memory, REGION_STACK, STACK_SIZE, STACK_ALIGN);
    if (!stack)
        reject((Place){0}, "there is no room for the stack");
    for (int reg = 0; reg < GENERAL_COUNT; reg++)
        machine->r[reg] = GARBAGE + reg;
    machine->r[REG_SP] = stack + STACK_SIZE - STACK_ALIGN;
    machine->r[REG_TP] = region_start(REGION_THREAD);
    machine->clock.now = 1; /* so that a branch finds every register ready */
    library_start(machine);

    uint64_t arguments = copy_arguments(machine, argc, argv);
    const GArray *constructors = machine->program.constructors;
    for (guint i = 0; i < constructors->len; i++)
        machine_call(machine, g_array_index(constructors, uint64_t, i), argc, arguments);
    library_exit(machine, (int)machine_call(machine, machine->program.main, argc, arguments));
}
