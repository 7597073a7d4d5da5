/* Finds the routines and variables of the library, and gives them the program's memory. */
#include "tools/kv3sim/lib/library.h"

#include <errno.h>
#include <string.h>

/* They open REGION_LIBRARY_DATA, 8 bytes each. */
static const struct {
    const char *name;
    uint64_t value;
} VARIABLES[] = {
    {"errno", 0}, {"stdin", STREAM_IN}, {"stdout", STREAM_OUT}, {"stderr", STREAM_ERROR}};

static const GPtrArray *all_routines(void)
{
    static const Routine *const tables[] = {STDIO_ROUTINES,  STDLIB_ROUTINES, HEAP_ROUTINES,
                                            STRING_ROUTINES, MATH_ROUTINES,   LIBGCC_ROUTINES};
    static GPtrArray *routines;
    if (!routines) {
        routines = g_ptr_array_new();
        for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
            for (const Routine *routine = tables[i]; routine->name; routine++)
                g_ptr_array_add(routines, (void *)routine);
    }
    return routines;
}

uint64_t library_address(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(VARIABLES); i++)
        if (strcmp(VARIABLES[i].name, name) == 0)
            return region_start(REGION_LIBRARY_DATA) + 8 * i;
    const GPtrArray *routines = all_routines();
    for (guint i = 0; i < routines->len; i++)
        if (strcmp(((const Routine *)routines->pdata[i])->name, name) == 0)
            return region_start(REGION_LIBRARY) + UINT64_C(8) * i;
    return 0;
}

const Routine *library_routine(uint64_t address)
{
    const GPtrArray *routines = all_routines();
    uint64_t offset = address - region_start(REGION_LIBRARY);
    return offset % 8 == 0 && offset / 8 < routines->len ? routines->pdata[offset / 8] : NULL;
}

void library_start(Machine *machine)
{
    uint64_t start = library_reserve(machine, 8 * G_N_ELEMENTS(VARIABLES));
    for (size_t i = 0; i < G_N_ELEMENTS(VARIABLES); i++)
        store_word(machine, start + 8 * i, VARIABLES[i].value);
}

void library_run(Machine *machine, const Routine *routine)
{
    Call call = {.machine = machine, .routine = routine, .second_result = GARBAGE};
    memcpy(call.arg, machine->r, sizeof call.arg);
    uint64_t result = routine->run(&call);
    for (int reg = 0; reg < GENERAL_COUNT; reg++)
        if (!register_survives_calls(reg))
            machine->r[reg] = GARBAGE + reg;
    machine->r[REG_LC] = 0;
    machine->r[0] = result;
    machine->r[1] = call.second_result;
}

uint64_t library_reserve(Machine *machine, uint64_t size)
{
    uint64_t address = memory_extend(&machine->memory, REGION_LIBRARY_DATA, size, 8);
    if (!address)
        reject(machine_place(machine), "the library is out of memory");
    return address;
}

uint64_t library_copy_string(Machine *machine, const char *text)
{
    size_t size = strlen(text) + 1;
    uint64_t address = library_reserve(machine, size);
    memcpy(machine_access(machine, address, size, true), text, size);
    return address;
}

uint64_t library_errno_address(void)
{
    return region_start(REGION_LIBRARY_DATA);
}

void library_pass_errno(Machine *machine)
{
    if (errno)
        store_word(machine, library_errno_address(), from_int(errno));
}

uint64_t load_word(Machine *machine, uint64_t address)
{
    uint64_t value;
    memcpy(&value, machine_access(machine, address, sizeof value, false), sizeof value);
    return value;
}

void store_word(Machine *machine, uint64_t address, uint64_t value)
{
    memcpy(machine_access(machine, address, sizeof value, true), &value, sizeof value);
}

uint64_t string_length(Machine *machine, uint64_t address, uint64_t most)
{
    uint64_t extent = MIN(most, memory_extent(&machine->memory, address));
    uint64_t length = strnlen(machine_access(machine, address, extent, false), extent);
    if (length < most)
        machine_access(machine, address + length, 1, false);
    return length;
}

const char *string_at(Machine *machine, uint64_t address)
{
    return machine_access(machine, address, string_length(machine, address, UINT64_MAX) + 1, false);
}
