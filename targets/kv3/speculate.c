/*
 * Moves the first instructions of a block up before the branch that leads to it, where they fill
 * the cycles in which the branch waits for its condition. A load can move only as a dismissible
 * one, which gives 0 where it would trap.
 */
#include "targets/kv3/loops.h"
#include "targets/liveness.h"

enum { MOST_MOVED = 4, FARTHEST = 12 };
static const float LIKELY = 0.4F;

typedef struct {
    MachineFunction *function;
    bool moves_loads;
    int *definitions;
    /* For each register, the block + 1 if a reader in that block must stay where it is. */
    int *held_in;
} Speculator;

/* A register with one definition is dead on the other path, since that definition dominates. */
static bool can_move(const Speculator *speculator, const MachineInstr *instr, int block)
{
    if (machine_has_effect(instr) || instr->reads || instr->writes || instr->opcode->defs != 1 ||
        instr->opcode == &OPCODE_COPY || (KV3_IS(instr, LOAD) && !speculator->moves_loads))
        return false;
    /* Floating point would raise flags that the program can read. */
    if (kv3_class(instr->opcode) == ISSUE_FPU || KV3_IS(instr, FNARROW) || KV3_IS(instr, FWIDEN) ||
        KV3_IS(instr, FCOMP))
        return false;
    Mention mentions[MAX_MENTIONS];
    for (int i = machine_mentions(instr, mentions) - 1; i >= 0; i--)
        if (!reg_is_virtual(*mentions[i].reg) || speculator->held_in[*mentions[i].reg] == block + 1)
            return false;
    return speculator->definitions[instr->operands[0].reg] == 1;
}

/* The address of an alloca, for one, must stay after the write to the stack pointer. */
static bool is_obstacle(const MachineInstr *instr)
{
    return machine_has_effect(instr) || (instr->opcode->defs && instr->operands[0].reg == KV3_SP);
}

static void move_up(Speculator *speculator, MachineBlock *from, int to)
{
    MachineCode *code = &speculator->function->blocks.at[to].instrs;
    Emitter out = {speculator->function, &from->instrs, NULL};
    MachineInstr branch = from->instrs.at[--from->instrs.count];
    int kept = 0, moved = 0;
    bool is_open = true;
    VEC_EACH (const MachineInstr, instr, *code) {
        is_open &= moved < MOST_MOVED && kept < FARTHEST && !is_obstacle(instr);
        bool moves = is_open && can_move(speculator, instr, to);
        /* What waits for a slow result would make the branch wait too. */
        for (int i = 0; i < instr->opcode->defs && (!moves || instr->opcode->latency > 1); i++)
            speculator->held_in[instr->operands[i].reg] = to + 1;
        if (moves) {
            machine_append(&out, instr)->condition |= KV3_IS(instr, LOAD) ? LOAD_DISMISSIBLE : 0;
            moved++;
        } else {
            code->at[kept++] = *instr;
        }
    }
    code->count = kept;
    machine_append(&out, &branch);
}

static void speculate(MachineFunction *function, bool moves_loads)
{
    /* After a longjmp, a register is read on a path that the graph does not show. */
    if (function->calls_setjmp)
        return;
    Arena *arena = function->arena;
    Speculator speculator = {function, moves_loads,
                             ARENA_ARRAY(arena, int, machine_reg_limit(function)),
                             ARENA_ARRAY(arena, int, machine_reg_limit(function))};
    VEC_EACH (const MachineBlock, block, function->blocks)
        VEC_EACH (const MachineInstr, instr, block->instrs)
            for (int i = 0; i < instr->opcode->defs; i++)
                speculator.definitions[instr->operands[i].reg]++;
    VEC_EACH (MachineBlock, block, function->blocks) {
        if (!KV3_IS(&VEC_LAST(block->instrs), CB))
            continue;
        VEC_EACH (const int, successor, block->successors)
            if (function->blocks.at[*successor].frequency >= LIKELY * block->frequency &&
                function->blocks.at[*successor].loop == block->loop)
                move_up(&speculator, block, *successor);
    }
}

void kv3_speculate(MachineFunction *function)
{
    if (function->has_bundles)
        speculate(function, false);
}

void kv3_speculate_loads(MachineFunction *function)
{
    speculate(function, true);
}
