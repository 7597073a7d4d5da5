/* <stdlib.h> apart from the heap, with <setjmp.h>, <assert.h> and <errno.h>. */
#include "tools/kv3sim/alu.h"
#include "tools/kv3sim/lib/library.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>

/* What a shell reports for a process that abort() ended. */
enum { EXIT_ABORTED = 128 + SIGABRT };

static GSList *exit_handlers;

void library_exit(Machine *machine, int status)
{
    while (exit_handlers) {
        uint64_t handler = GPOINTER_TO_SIZE(exit_handlers->data);
        exit_handlers = g_slist_delete_link(exit_handlers, exit_handlers);
        machine_call(machine, handler, GARBAGE, GARBAGE);
    }
    for (GArray *destructors = machine->program.destructors; destructors->len;) {
        uint64_t destructor = g_array_index(destructors, uint64_t, 0);
        g_array_remove_index(destructors, 0);
        machine_call(machine, destructor, GARBAGE, GARBAGE);
    }
    machine_exit(machine, status);
}

static uint64_t run_exit(Call *call)
{
    library_exit(call->machine, (int)call->arg[0]);
}

static uint64_t run_exit_at_once(Call *call)
{
    machine_exit(call->machine, (int)call->arg[0]);
}

static uint64_t run_atexit(Call *call)
{
    exit_handlers = g_slist_prepend(exit_handlers, GSIZE_TO_POINTER(call->arg[0]));
    return 0;
}

static uint64_t run_abort(Call *call)
{
    Place place = machine_place(call->machine);
    fflush(stdout);
    fprintf(stderr, "%s:%d: the program aborted\n", place.file ? place.file : "kv3sim", place.line);
    machine_exit(call->machine, EXIT_ABORTED);
}

static uint64_t run_failed_assertion(Call *call)
{
    fprintf(stderr, "%s:%d: assertion failed: %s\n", string_at(call->machine, call->arg[0]),
            (int)call->arg[1], string_at(call->machine, call->arg[3]));
    return run_abort(call);
}

static uint64_t run_errno(Call *call)
{
    (void)call;
    return library_errno_address();
}

/* The environment is empty. */
static uint64_t run_getenv(Call *call)
{
    string_at(call->machine, call->arg[0]);
    return 0;
}

/* Copies what a call keeps, and the return address, to a jmp_buf or back. */
static void exchange_context(Machine *machine, uint64_t buffer, bool saves)
{
    for (int reg = 0; reg <= REG_RA; reg++) {
        if (reg != REG_RA && !register_survives_calls(reg))
            continue;
        if (saves)
            store_word(machine, buffer, machine->r[reg]);
        else
            machine->r[reg] = load_word(machine, buffer);
        buffer += 8;
    }
}

static uint64_t run_setjmp(Call *call)
{
    exchange_context(call->machine, call->arg[0], true);
    return 0;
}

static uint64_t run_longjmp(Call *call)
{
    exchange_context(call->machine, call->arg[0], false);
    if (call->machine->r[REG_SP] >= call->machine->host_stack)
        reject(machine_place(call->machine),
               "longjmp cannot leave a function that the library called");
    return (uint32_t)call->arg[1] ? (uint32_t)call->arg[1] : 1;
}

/* The variant is the size of the argument. */
static uint64_t run_abs(Call *call)
{
    int64_t value = call->routine->variant == 4 ? (int32_t)call->arg[0] : (int64_t)call->arg[0];
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

enum { PARSE_INT, PARSE_LONG, PARSE_UNSIGNED, PARSE_FLOAT, PARSE_DOUBLE, KIND = 7, ONLY_TEXT = 8 };

static uint64_t run_parse(Call *call)
{
    int kind = call->routine->variant & KIND;
    bool only_text = call->routine->variant & ONLY_TEXT;
    int base = only_text ? 10 : (int)call->arg[2];
    const char *text = string_at(call->machine, call->arg[0]);
    char *end = (char *)text;
    errno = 0;
    uint64_t value = kind == PARSE_DOUBLE     ? from_double(strtod(text, &end))
                     : kind == PARSE_FLOAT    ? from_float(strtof(text, &end))
                     : kind == PARSE_UNSIGNED ? strtoull(text, &end, base)
                                              : (uint64_t)strtoll(text, &end, base);
    library_pass_errno(call->machine);
    if (!only_text && call->arg[1])
        store_word(call->machine, call->arg[1], call->arg[0] + (end - text));
    return kind == PARSE_INT ? (uint32_t)value : value;
}

static uint64_t run_rand(Call *call)
{
    (void)call;
    return from_int(rand());
}

static uint64_t run_srand(Call *call)
{
    srand((unsigned)call->arg[0]);
    return GARBAGE;
}

static int compare_elements(const void *a, const void *b, void *context)
{
    const Call *call = context;
    return (int)machine_call(call->machine, call->arg[3], *(const uint64_t *)a,
                             *(const uint64_t *)b);
}

/* Sorts the addresses of the elements, and moves the elements once at the end. */
static uint64_t run_qsort(Call *call)
{
    uint64_t base = call->arg[0], count = call->arg[1], size = call->arg[2], total;
    if (!g_uint64_checked_mul(&total, count, size))
        total = UINT64_MAX;
    if (total == 0)
        return GARBAGE;
    machine_access(call->machine, base, total, true);
    GArray *order = g_array_new(false, false, sizeof(uint64_t));
    for (uint64_t address = base; address < base + total; address += size)
        g_array_append_val(order, address);
    g_array_sort_with_data(order, compare_elements, call);
    uint8_t *elements = machine_access(call->machine, base, total, true);
    g_autofree uint8_t *unsorted = g_memdup2(elements, total);
    for (uint64_t i = 0; i < count; i++)
        memcpy(elements + i * size, unsorted + (g_array_index(order, uint64_t, i) - base), size);
    g_array_unref(order);
    return GARBAGE;
}

static uint64_t run_bsearch(Call *call)
{
    for (uint64_t low = 0, high = call->arg[2]; low < high;) {
        uint64_t middle = low + (high - low) / 2, element = call->arg[1] + middle * call->arg[3];
        int order = (int)machine_call(call->machine, call->arg[4], call->arg[0], element);
        if (order == 0)
            return element;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return 0;
}

const Routine STDLIB_ROUTINES[] = {
    {"exit", run_exit, 0, NULL},
    {"_exit", run_exit_at_once, 0, NULL},
    {"_Exit", run_exit_at_once, 0, NULL},
    {"atexit", run_atexit, 0, NULL},
    {"abort", run_abort, 0, NULL},
    {"__assert_func", run_failed_assertion, 0, NULL},
    {"__errno", run_errno, 0, NULL},
    {"getenv", run_getenv, 0, NULL},
    {"setjmp", run_setjmp, 0, NULL},
    {"_setjmp", run_setjmp, 0, NULL},
    {"longjmp", run_longjmp, 0, NULL},
    {"_longjmp", run_longjmp, 0, NULL},
    {"abs", run_abs, 4, NULL},
    {"labs", run_abs, 8, NULL},
    {"llabs", run_abs, 8, NULL},
    {"imaxabs", run_abs, 8, NULL},
    {"atoi", run_parse, PARSE_INT | ONLY_TEXT, NULL},
    {"atol", run_parse, PARSE_LONG | ONLY_TEXT, NULL},
    {"atoll", run_parse, PARSE_LONG | ONLY_TEXT, NULL},
    {"atof", run_parse, PARSE_DOUBLE | ONLY_TEXT, NULL},
    {"strtol", run_parse, PARSE_LONG, NULL},
    {"strtoll", run_parse, PARSE_LONG, NULL},
    {"strtoul", run_parse, PARSE_UNSIGNED, NULL},
    {"strtoull", run_parse, PARSE_UNSIGNED, NULL},
    {"strtof", run_parse, PARSE_FLOAT, NULL},
    {"strtod", run_parse, PARSE_DOUBLE, NULL},
    {"strtold", run_parse, PARSE_DOUBLE, NULL},
    {"rand", run_rand, 0, NULL},
    {"srand", run_srand, 0, NULL},
    {"qsort", run_qsort, 0, NULL},
    {"bsearch", run_bsearch, 0, NULL},
    {0},
};
