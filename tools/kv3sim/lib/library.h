/*
 * The C library and libgcc, as routines of the host. Each has an address of its own; control that
 * arrives there runs it and returns. A definition in the program takes precedence.
 */
#ifndef TOOLS_KV3SIM_LIB_LIBRARY_H
#define TOOLS_KV3SIM_LIB_LIBRARY_H

#include "tools/kv3sim/machine.h"

/* What a register holds when the ABI promises nothing. */
#define GARBAGE UINT64_C(0xdeadbeefbaadf000)

typedef struct Routine Routine;

typedef struct {
    Machine *machine;
    const Routine *routine;
    uint64_t arg[ARGUMENT_REGISTERS];
    uint64_t second_result; /* for $r1 */
} Call;

struct Routine {
    const char *name;
    uint64_t (*run)(Call *call); /* gives $r0 */
    /* For a `run` that serves several routines: */
    int variant;
    void (*host)(void);
};

#define HOST(function) ((void (*)(void))(function))

/* Each ends with a row of zeroes. */
extern const Routine STDIO_ROUTINES[], STDLIB_ROUTINES[], HEAP_ROUTINES[], STRING_ROUTINES[],
    MATH_ROUTINES[], LIBGCC_ROUTINES[];

/* The address of a routine or a variable of the library, or 0. */
uint64_t library_address(const char *name);
/* The routine at this address, or NULL. */
const Routine *library_routine(uint64_t address);
void library_start(Machine *machine);
/* Runs a routine, and spoils every register that it is entitled to. */
void library_run(Machine *machine, const Routine *routine);
/* As exit() does. */
_Noreturn void library_exit(Machine *machine, int status);

/* ---- For the routines ---- */

/* The values of stdin, stdout and stderr. Files that are opened get the next ones. */
enum { STREAM_IN = 1, STREAM_OUT, STREAM_ERROR };

/* Zeroed memory that is never freed. */
uint64_t library_reserve(Machine *machine, uint64_t size);
uint64_t library_copy_string(Machine *machine, const char *text);
uint64_t library_errno_address(void);
/* Copies the host's errno to the program's, unless it is 0. */
void library_pass_errno(Machine *machine);
/* As malloc() does. */
uint64_t heap_allocate(Machine *machine, uint64_t size, uint64_t align);

uint64_t load_word(Machine *machine, uint64_t address);
void store_word(Machine *machine, uint64_t address, uint64_t value);
/* The length of a string, or `most` if that is less. No byte beyond that need exist. */
uint64_t string_length(Machine *machine, uint64_t address, uint64_t most);
/* The host's view of a whole string. Like any such pointer, it is good until memory grows. */
const char *string_at(Machine *machine, uint64_t address);

/* The variable arguments of a call: in registers from `next` on, then in memory at `address`. */
typedef struct {
    Call *call;
    int next;
    uint64_t address;
} Arguments;

/* Appends what printf would print. */
void format_text(GString *out, uint64_t format, Arguments *arguments);

/* The result of a routine that gives an int. */
static inline uint64_t from_int(int value)
{
    return (uint32_t)value;
}

#endif
