/* An oracle for the backend's checkers: it runs forwards on values, where they reason backwards. */
#include "tests/unit/support/machine_run.h"
#include "tests/unit/support/random_rtl.h"

enum { PATHS = 6, LONGEST_PATH = 150 };

typedef struct {
    int first_spill_slot;
    uint64_t *regs, *spills;
    GHashTable *memory; /* from a byte's address to a hash of what was stored there */
    uint64_t digest, calls;
} Machine;

static uint64_t mix(uint64_t hash, uint64_t item)
{
    hash = (hash ^ item) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    return hash ^ hash >> 29;
}

/* The register or spill slot that an operand is, or NULL. */
static uint64_t *cell(const Machine *machine, const Operand *operand)
{
    if (operand->kind == OPERAND_REGISTER)
        return &machine->regs[operand->reg];
    return operand->slot >= machine->first_spill_slot ? &machine->spills[operand->slot] : NULL;
}

static uint64_t evaluate(const Machine *machine, const Operand *operand)
{
    if (cell(machine, operand))
        return *cell(machine, operand);
    uint64_t hash = mix(operand->slot, operand->symbol ? operand->symbol->id + 1 : 0);
    hash = mix(hash, operand->reg == NO_REG ? 0 : machine->regs[operand->reg]);
    hash = mix(hash, operand->index == NO_REG ? 0 : machine->regs[operand->index]);
    return mix(hash, operand->scale) + operand->number;
}

static uint64_t access_memory(Machine *machine, const MachineInstr *instr, uint64_t inputs)
{
    const Operand *operand = machine_memory_operand(instr);
    if (!operand || cell(machine, operand) || !machine_is(instr, OPCODE_LOADS | OPCODE_STORES))
        return inputs;
    uint64_t address = evaluate(machine, operand);
    for (int i = 0; i < instr->size && machine_is(instr, OPCODE_LOADS); i++)
        inputs =
            mix(inputs, (uintptr_t)g_hash_table_lookup(machine->memory, (void *)(address + i)));
    for (int i = 0; i < instr->size && machine_stores(instr); i++)
        g_hash_table_insert(machine->memory, (void *)(address + i), (void *)inputs);
    return mix(inputs, machine->calls);
}

static void execute(Machine *machine, const MachineInstr *instr)
{
    if (instr->opcode == &OPCODE_COPY) {
        *cell(machine, &instr->operands[0]) = evaluate(machine, &instr->operands[1]);
        return;
    }
    bool is_constant = machine_is(instr, OPCODE_CONSTANT) &&
                       instr->operands[instr->operand_count - 1].reg == NO_REG;
    uint64_t inputs = mix((uintptr_t)instr->opcode, is_constant ? instr->size : instr->id);
    for (int i = 0; i < instr->operand_count; i++) {
        bool is_result = i < instr->opcode->defs && cell(machine, &instr->operands[i]);
        if (!is_result || (i == 0 && machine_is(instr, OPCODE_TIED)))
            inputs = mix(inputs, evaluate(machine, &instr->operands[i]));
    }
    for (Reg reg = 0; reg < FIRST_VIRTUAL; reg++)
        if (instr->reads & REG_BIT(reg))
            inputs = mix(inputs, machine->regs[reg]);
    inputs = access_memory(machine, instr, inputs);
    machine->digest += is_constant ? 0 : inputs;
    machine->calls += machine_is(instr, OPCODE_CALL);
    for (Reg reg = 0; reg < FIRST_VIRTUAL; reg++)
        if (instr->writes & REG_BIT(reg))
            machine->regs[reg] = mix(inputs, FIRST_VIRTUAL + reg);
    for (int i = 0; i < instr->opcode->defs; i++)
        if (cell(machine, &instr->operands[i]))
            *cell(machine, &instr->operands[i]) = mix(inputs, i);
}

/*
 * Runs a later instruction of a bundle on the registers as the bundle found them. Only what a call
 * or return passes on is read after the bundle. Two writes to a register leave garbage.
 */
static void execute_joined(Machine *machine, const MachineInstr *instr, const uint64_t *start)
{
    uint64_t now[FIRST_VIRTUAL], seen[FIRST_VIRTUAL];
    bool leaves = machine_is(instr, OPCODE_CALL | OPCODE_RETURN);
    for (Reg reg = 0; reg < FIRST_VIRTUAL; reg++) {
        now[reg] = machine->regs[reg];
        seen[reg] = machine->regs[reg] =
            leaves && (instr->reads & REG_BIT(reg)) ? now[reg] : start[reg];
    }
    execute(machine, instr);
    for (Reg reg = 0; reg < FIRST_VIRTUAL; reg++)
        if (machine->regs[reg] == seen[reg])
            machine->regs[reg] = now[reg];
        else if (now[reg] != start[reg] && !leaves)
            machine->digest++;
}

static void execute_block(Machine *machine, const MachineCode *code)
{
    uint64_t start[FIRST_VIRTUAL] = {0};
    for (int i = 0; i < code->count; i++) {
        if (i > 0 && (code->at[i - 1].flags & MACHINE_JOINS_NEXT)) {
            execute_joined(machine, &code->at[i], start);
            continue;
        }
        for (Reg reg = 0; reg < FIRST_VIRTUAL && (code->at[i].flags & MACHINE_JOINS_NEXT); reg++)
            start[reg] = machine->regs[reg];
        execute(machine, &code->at[i]);
    }
}

uint64_t machine_run(const MachineFunction *function, int first_spill_slot)
{
    uint64_t digest = 0;
    for (int path = 0; path < PATHS; path++) {
        Arena *arena = arena_new();
        Machine machine = {
            .first_spill_slot = first_spill_slot,
            .regs = ARENA_ARRAY(arena, uint64_t, FIRST_VIRTUAL + function->virtuals.count),
            .spills = ARENA_ARRAY(arena, uint64_t, function->slots.count),
            .memory = arena_hash_table(arena, NULL, NULL)};
        Random random = {path};
        const MachineBlock *block = function->blocks.at;
        for (int length = 0; length < LONGEST_PATH; length++) {
            execute_block(&machine, &block->instrs);
            if (!block->successors.count)
                break;
            int choice = random_below(&random, block->successors.count);
            block = &function->blocks.at[block->successors.at[choice]];
        }
        digest = mix(digest, machine.digest);
        arena_free(arena);
    }
    return digest;
}
