/* Runs the random functions in the interpreter, and folds all that can be seen into one number. */
#include "rtl/bits.h"
#include "rtl/interpreter.h"
#include "tests/unit/support/random_rtl.h"
#include "tests/unit/support/rtl_text.h"

/* The shared passes keep the sequence of blocks, so even runs that are cut short must agree. */
enum { SHORT_RUN = 300 };

typedef struct {
    const char *object;
    int offset;
} Pointer;

static const struct {
    Pointer pointers[4];
    int n;
} INPUTS[] = {
    {{{"g", 0}, {"h", 0}, {"records", 0}, {"records", 128}}, 3},
    {{{"g", 0}, {"g", 0}, {"records", 0}, {"records", 0}}, 2},
    {{{"g", 4}, {"g", 0}, {"records", 32}, {"records", 0}}, 4},
    {{{"records", 4}, {"records", 20}, {"records", 0}, {"records", 32}}, 3},
    {{{"h", 0}, {"h", 8}, {"records", 0}, {"records", 64}}, 1},
    {{{"h", 4}, {"g", 4}, {"records", 64}, {"records", 64}}, 0},
};

static const char *const OBJECTS[] = {"g", "h", "records"};

typedef struct {
    const Module *module;
    uint64_t fuel, digest;
    bool was_cut_short;
} Observer;

static void note(Observer *observer, uint64_t fact)
{
    observer->digest = (observer->digest ^ fact) * UINT64_C(0x100000001b3) + (fact >> 32) + 1;
}

static uint8_t *bytes_of(Memory *memory, const Symbol *symbol)
{
    return memory_bytes(memory, memory_address_of(memory, symbol), symbol->size, true);
}

/* The function with no body changes every object. */
static bool call_outside(void *context, Memory *memory, const Symbol *callee, const Datum *args,
                         int count, Datum *result)
{
    Observer *observer = context;
    note(observer, callee->id);
    note(observer, count ? args[0].bits.low : 0);
    for (size_t i = 0; i < G_N_ELEMENTS(OBJECTS); i++) {
        const Symbol *symbol = find_symbol(observer->module, OBJECTS[i]);
        uint8_t *bytes = bytes_of(memory, symbol);
        for (uint64_t at = 0; at < symbol->size; at += 4)
            bytes[at]++;
    }
    result->bits = bits_from_unsigned(observer->digest % 101);
    return true;
}

static void note_volatile(void *context, Op op, uint64_t address, const Datum *value)
{
    note(context, op);
    note(context, address);
    note(context, value->bits.low);
}

static const char *run_once(Arena *arena, const Function *function, int input, Observer *observer)
{
    const Module *module = function->module;
    Memory *memory = memory_new(arena, module);
    Random random = {input};
    for (size_t i = 0; i < G_N_ELEMENTS(OBJECTS); i++) {
        const Symbol *symbol = find_symbol(module, OBJECTS[i]);
        uint8_t *bytes = bytes_of(memory, symbol);
        for (uint64_t at = 0; at < symbol->size; at++)
            bytes[at] = (uint8_t)random_below(&random, 256);
    }
    Datum args[5];
    for (int i = 0; i < 5; i++) {
        uint64_t bits = INPUTS[input].n;
        if (i < 4)
            bits =
                memory_address_of(memory, find_symbol(module, INPUTS[input].pointers[i].object)) +
                INPUTS[input].pointers[i].offset;
        args[i] = (Datum){value_type(function, function->params.at[i]), {bits, 0}, NULL};
    }
    InterpreterHooks hooks = {observer, call_outside, note_volatile};
    Run run = interpret(arena, memory, function, args, 5, observer->fuel, &hooks);
    observer->was_cut_short |= run.status == RUN_OUT_OF_FUEL;
    note(observer, run.status);
    note(observer, run.result.bits.low);
    for (size_t i = 0; i < G_N_ELEMENTS(OBJECTS); i++) {
        const Symbol *symbol = find_symbol(module, OBJECTS[i]);
        const uint8_t *bytes = bytes_of(memory, symbol);
        for (uint64_t at = 0; at < symbol->size; at++)
            note(observer, bytes[at]);
    }
    return run.fault;
}

Behaviour observe_for(Arena *arena, const Function *function, int blocks)
{
    Observer observer = {.module = function->module, .fuel = blocks};
    const char *fault = NULL;
    for (int input = 0; input < (int)G_N_ELEMENTS(INPUTS) && !fault; input++)
        fault = run_once(arena, function, input, &observer);
    return (Behaviour){observer.digest, fault, observer.was_cut_short};
}

Behaviour observe(Arena *arena, const Function *function)
{
    return observe_for(arena, function, SHORT_RUN);
}
