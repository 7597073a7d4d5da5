/* Runs bundles. All instructions of one read their operands first; their results are written last.
 */
#include "tools/kv3sim/alu.h"
#include "tools/kv3sim/lib/library.h"

#include <inttypes.h>

enum { SCALL_PRINT = 4094, SCALL_EXIT = 4095 };

/* Where a function that the host called returns to. */
#define HOST_ADDRESS (region_start(REGION_LIBRARY) - SYLLABLE_BYTES)

/* What a bundle does once all of it has run. */
typedef struct {
    /* Room for a quadruple, a pair, two more results and the loop registers. */
    uint64_t values[12];
    uint8_t registers[12];
    int count;
    bool jumps, calls;
    uint64_t target;
} Effects;

static inline void write_later(Effects *effects, int reg, uint64_t value)
{
    effects->registers[effects->count] = reg;
    effects->values[effects->count++] = value;
}

static inline uint64_t widen(Widening widening, uint64_t value)
{
    return ((value & widening.mask) ^ widening.sign) - widening.sign;
}

Place machine_place(const Machine *machine)
{
    return machine->bundle ? machine->bundle->place : (Place){0};
}

void *machine_access(Machine *machine, uint64_t address, uint64_t size, bool writes)
{
    static uint8_t nothing;
    uint8_t *bytes = size ? memory_at(&machine->memory, address, size, writes) : &nothing;
    if (!bytes)
        reject(machine_place(machine), "wild address: cannot %s %" PRIu64 " bytes at 0x%" PRIx64,
               writes ? "write" : "read", size, address);
    return bytes;
}

/* A memcpy whose size is a constant on each path. */
static inline void copy_datum(void *to, const void *from, int size)
{
    if (size == 8)
        memcpy(to, from, 8);
    else if (size == 4)
        memcpy(to, from, 4);
    else
        memcpy(to, from, size);
}

static void access_memory(Machine *machine, const Instr *instr, Effects *effects)
{
    const uint64_t *r = machine->r;
    if (instr->condition != IF_ALWAYS && !condition_holds(instr->condition, r[instr->c]))
        return;
    uint64_t address = r[instr->a] + (r[instr->b] << instr->shift) + instr->immediate;
    bool writes = instr->action != DO_LOAD;
    uint8_t *bytes = memory_at(&machine->memory, address, instr->size, writes);
    if (!bytes && !instr->is_dismissible)
        bytes = machine_access(machine, address, instr->size, writes);

    if (instr->action == DO_LOAD) {
        uint64_t words[4] = {0};
        if (bytes)
            copy_datum(words, bytes, instr->size);
        for (int i = 0; i < instr->written; i++)
            write_later(effects, instr->d + i, widen(instr->widen_a, words[i]));
        return;
    }
    /* acswap stores the even register if memory holds the odd one, and tells whether it did. */
    bool stores = instr->action == DO_STORE || memcmp(bytes, &r[instr->d + 1], instr->size) == 0;
    if (stores)
        copy_datum(bytes, &r[instr->d], instr->size);
    if (instr->action == DO_ACSWAP)
        write_later(effects, instr->d, stores);
}

static void write_pair_later(Effects *effects, int reg, Uint128 value)
{
    write_later(effects, reg, (uint64_t)value);
    write_later(effects, reg + 1, (uint64_t)(value >> 64));
}

static void jump_later(Effects *effects, uint64_t target)
{
    effects->jumps = true;
    effects->target = target;
}

static void system_call(Machine *machine, const Instr *instr)
{
    const uint64_t *r = machine->r;
    if (instr->immediate == SCALL_EXIT)
        machine_exit(machine, (int)r[0]);
    if (instr->immediate != SCALL_PRINT)
        reject(instr->place, "unknown system call %" PRIu64, instr->immediate);
    fwrite(machine_access(machine, r[0], r[1], false), 1, r[1], stdout);
}

static void start_loop(const Bundle *bundle, const Instr *instr, uint64_t count, Effects *effects)
{
    if (count == 0)
        reject(instr->place, "loopdo with a count of 0, which does not skip the body");
    write_later(effects, REG_LS, bundle[1].address);
    write_later(effects, REG_LE, instr->immediate);
    write_later(effects, REG_LC, count);
}

static void execute_other(Machine *machine, const Instr *instr, Effects *effects)
{
    const Bundle *bundle = machine->bundle;
    const uint64_t *r = machine->r;
    uint64_t a = r[instr->a], b = r[instr->b] + instr->immediate;
    switch (instr->action) {
    case DO_CMOVE:
        if (condition_holds(instr->condition, r[instr->c]))
            write_later(effects, instr->d, b);
        break;
    case DO_COPYQ:
        write_pair_later(effects, instr->d, (Uint128)b << 64 | a);
        break;
    case DO_MULT:
        write_pair_later(effects, instr->d, (Uint128)((Int128)(int64_t)a * (int64_t)b));
        break;
    case DO_MULUT:
        write_pair_later(effects, instr->d, (Uint128)a * b);
        break;
    case DO_PCREL:
        write_later(effects, instr->d, bundle->address + b);
        break;
    case DO_GET:
    case DO_SET:
        write_later(effects, instr->d, a);
        break;
    case DO_WFXL:
        write_later(effects, instr->d, (r[instr->d] & ~(a & UINT32_MAX)) | a >> 32);
        break;
    case DO_CB:
        if (condition_holds(instr->condition, r[instr->c]))
            jump_later(effects, b);
        break;
    case DO_CALL:
    case DO_ICALL:
        effects->calls = true;
        write_later(effects, REG_RA, bundle[1].address);
        jump_later(effects, a + b);
        break;
    case DO_GOTO:
    case DO_IGOTO:
        jump_later(effects, a + b);
        break;
    case DO_RET:
        jump_later(effects, r[REG_RA]);
        break;
    case DO_LOOPDO:
        start_loop(bundle, instr, a, effects);
        break;
    case DO_SCALL:
        system_call(machine, instr);
        break;
    case DO_ERROP:
        reject(instr->place, "the program trapped");
    }
}

static inline void execute(Machine *machine, const Instr *instr, Effects *effects)
{
    const uint64_t *r = machine->r;
    if (instr->action < DO_COMPUTED) {
        uint64_t a = widen(instr->widen_a, r[instr->a]);
        uint64_t b = widen(instr->widen_b, r[instr->b] + instr->immediate);
        uint64_t result = instr->action < DO_FADD ? alu_integer(instr, a, b, r[instr->d])
                                                  : alu_floating(instr, a, b, r[instr->d]);
        write_later(effects, instr->d, instr->size == 4 ? (uint32_t)result : result);
    } else if (instr->action >= DO_LOAD && instr->action <= DO_ACSWAP) {
        access_memory(machine, instr, effects);
    } else {
        execute_other(machine, instr, effects);
    }
}

/* The bundle at which control arrives, after any routines of the library; NULL for the host. */
static Bundle *arrive(Machine *machine, uint64_t address)
{
    for (;;) {
        Bundle *bundle = program_bundle(&machine->program, address);
        if (bundle || address == HOST_ADDRESS)
            return bundle;
        const Routine *routine = library_routine(address);
        if (!routine)
            reject(machine_place(machine), "wild address: cannot run code at 0x%" PRIx64, address);
        if (machine->counts_cycles && machine->bundle)
            timing_library_call(&machine->clock, machine->bundle);
        library_run(machine, routine);
        address = machine->r[REG_RA];
    }
}

static Bundle *fall_through(Machine *machine, Bundle *bundle)
{
    uint64_t *r = machine->r;
    if (!bundle->ends_loop)
        return bundle + 1;
    if (r[REG_LE] != bundle[1].address || r[REG_LC] == 0)
        reject(bundle->place, "the hardware loop that ends here is not the one that runs");
    return --r[REG_LC] ? arrive(machine, r[REG_LS]) : bundle + 1;
}

static void run_from(Machine *machine, uint64_t address)
{
    for (Bundle *bundle = arrive(machine, address); bundle;) {
        if (!bundle->count)
            reject(machine_place(machine), "control runs off the end of the code");
        machine->bundle = bundle;
        Effects effects;
        effects.count = 0;
        effects.target = 0;
        effects.jumps = effects.calls = false;
        for (int i = 0; i < bundle->count; i++)
            execute(machine, &bundle->instrs[i], &effects);
        for (int i = 0; i < effects.count; i++)
            machine->r[effects.registers[i]] = effects.values[i];
        if (machine->counts_cycles)
            timing_issue(&machine->clock, bundle, effects.jumps);
        if (effects.calls && machine->r[REG_SP] % STACK_ALIGN != 0)
            reject(bundle->place, "$sp is not a multiple of %d at a call", STACK_ALIGN);
        bundle = effects.jumps ? arrive(machine, effects.target) : fall_through(machine, bundle);
    }
}

uint64_t machine_call(Machine *machine, uint64_t function, uint64_t first, uint64_t second)
{
    enum { DEEPEST = 256 };
    static int depth;
    if (++depth > DEEPEST)
        reject(machine_place(machine), "calls from the library nest too deeply");
    uint64_t before[REGISTER_COUNT];
    memcpy(before, machine->r, sizeof before);
    Bundle *caller = machine->bundle;
    uint64_t host_stack = machine->host_stack;
    machine->host_stack = machine->r[REG_SP];
    machine->r[0] = first;
    machine->r[1] = second;
    machine->r[REG_RA] = HOST_ADDRESS;
    run_from(machine, function);
    for (int reg = 0; reg < GENERAL_COUNT; reg++)
        if (register_survives_calls(reg) && machine->r[reg] != before[reg])
            reject(machine_place(machine), "the function returns with $r%d changed", reg);
    machine->r[REG_RA] = before[REG_RA];
    machine->bundle = caller;
    machine->host_stack = host_stack;
    depth--;
    return machine->r[0];
}
