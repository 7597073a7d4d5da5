/*
 * Makes one instruction of two, once registers and offsets are known: a pair of neighbouring
 * accesses, an access that also steps its base, and a comparison whose flags are still there. One
 * of the two moves to the other, across only what the scheduler could move it across.
 */
#include "targets/aarch64/aarch64.h"
#include "targets/steps.h"

enum { FARTHEST = 24 };

/* An instruction that is gone stays in its place, without an opcode, until the block is done. */
static bool is_gone(const MachineInstr *instr)
{
    return !instr->opcode;
}

static bool can_cross(const MachineFunction *function, const MachineInstr *moved,
                      const MachineInstr *goal)
{
    int step = goal > moved ? 1 : -1;
    for (const MachineInstr *other = moved + step; other != goal; other += step)
        if (!is_gone(other) && !machine_may_swap(function, MIN(moved, other), MAX(moved, other)))
            return false;
    return true;
}

/* The operand of a load or store at a register and an offset, or NULL. */
static Operand *plain_memory(const MachineInstr *instr)
{
    if (!machine_is(instr, OPCODE_LOADS | OPCODE_STORES))
        return NULL;
    Operand *memory = machine_memory_operand(instr);
    return memory->scale || memory->symbol || memory->modifier ? NULL : memory;
}

static bool fits_pair(int64_t offset, int part)
{
    return offset % part == 0 && fits_signed(offset / part, 7);
}

static bool are_neighbours(const MachineInstr *first, const MachineInstr *second)
{
    const Operand *a = plain_memory(first), *b = plain_memory(second);
    bool can_pair = a64_is(first, RISC_LOAD_UNSIGNED) || a64_is(first, RISC_LOAD_FLOAT) ||
                    a64_is(first, RISC_STORE) || a64_is(first, RISC_STORE_FLOAT);
    return can_pair && a && b && first->opcode == second->opcode && first->size >= 4 &&
           first->size == second->size && !((first->flags | second->flags) & MACHINE_VOLATILE) &&
           a->reg == b->reg && ABS(a->number - b->number) == first->size &&
           fits_pair(MIN(a->number, b->number), first->size);
}

static void pair_accesses(MachineFunction *function, MachineInstr *first, MachineInstr *second)
{
    if (!are_neighbours(first, second))
        return;
    bool loads = machine_is(first, OPCODE_LOADS);
    Reg result = first->operands[0].reg;
    if (loads && (result == second->operands[0].reg || result == plain_memory(first)->reg))
        return;
    /* Loads are best early, and stores late. */
    MachineInstr *kept = loads ? first : second, *moved = loads ? second : first;
    if (!can_cross(function, moved, kept))
        return;
    bool ascends = plain_memory(first)->number < plain_memory(second)->number;
    const Operand *low = (ascends ? first : second)->operands;
    const Operand *high = (ascends ? second : first)->operands;
    Operand operands[] = {low[0], loads ? high[0] : low[1], loads ? low[1] : high[1]};
    kept->opcode = &A64_OPCODES[loads ? A64_LOAD_PAIR : A64_STORE_PAIR];
    kept->operands = arena_copy(function->arena, operands, sizeof operands);
    kept->operand_count = G_N_ELEMENTS(operands);
    kept->size *= 2;
    kept->object = first->object == second->object ? kept->object : NULL;
    moved->opcode = NULL;
}

/* What the instruction adds to `base`, or 0. */
static int64_t step_of(const MachineInstr *instr, Reg base)
{
    const Operand *operands = instr->operands;
    if ((!a64_is(instr, RISC_ADD) && !a64_is(instr, RISC_SUB)) || instr->size != 8 ||
        operands[0].reg != base || operands[1].reg != base || operands[2].kind != OPERAND_NUMBER)
        return 0;
    return a64_is(instr, RISC_ADD) ? operands[2].number : -operands[2].number;
}

static bool can_step(const MachineInstr *access, const Operand *memory, int64_t step)
{
    for (int i = 0; i < access->operand_count; i++)
        if (access->operands[i].kind == OPERAND_REGISTER && access->operands[i].reg == memory->reg)
            return false;
    return access->operand_count == 3 ? fits_pair(step, access->size / 2) : fits_signed(step, 9);
}

/* Nothing crosses a change of the stack pointer, but the directive that describes it may follow. */
static bool are_adjacent(const MachineInstr *first, const MachineInstr *second)
{
    for (const MachineInstr *other = first + 1; other < second; other++)
        if (!is_gone(other) && other->opcode != &OPCODE_DIRECTIVE)
            return false;
    return true;
}

static void index_access(MachineFunction *function, MachineInstr *first, MachineInstr *second)
{
    MachineInstr *access = plain_memory(first) ? first : second;
    MachineInstr *addition = access == first ? second : first;
    Operand *memory = plain_memory(access);
    int64_t step = memory ? step_of(addition, memory->reg) : 0;
    if (!step)
        return;
    int64_t from_old_base = memory->number + (access == second ? step : 0);
    bool is_stack = memory->reg == A64_SP;
    if ((from_old_base && from_old_base != step) || !can_step(access, memory, step) ||
        !(is_stack ? are_adjacent(first, second) : can_cross(function, addition, access)))
        return;
    memory->modifier = from_old_base ? A64_PRE_INDEX : A64_POST_INDEX;
    memory->number = step;
    access->writes |= REG_BIT(memory->reg);
    if (is_stack) {
        *addition = *access;
        addition = access;
    }
    addition->opcode = NULL;
}

static void reuse_flags(MachineFunction *function, MachineInstr *first, MachineInstr *second)
{
    if (first->writes != A64_FLAGS || machine_memory_operand(first) || first->opcode->defs ||
        !machine_same_operation(first, second))
        return;
    for (int i = 0; i < first->operand_count; i++)
        if (!machine_operands_equal(&first->operands[i], &second->operands[i]))
            return;
    for (const MachineInstr *other = first + 1; other < second; other++) {
        MachineInstr unflagged = *other;
        unflagged.reads &= ~A64_FLAGS;
        if (!is_gone(other) && !machine_may_swap(function, &unflagged, second))
            return;
    }
    second->opcode = NULL;
}

typedef void Rule(MachineFunction *function, MachineInstr *first, MachineInstr *second);

static void apply(MachineFunction *function, MachineCode *code, Rule *rule)
{
    int kept = 0;
    for (int i = 0; i < code->count; i++)
        for (int k = i + 1; k < MIN(code->count, i + FARTHEST) && !is_gone(&code->at[i]); k++)
            if (!is_gone(&code->at[k]))
                rule(function, &code->at[i], &code->at[k]);
    VEC_EACH (const MachineInstr, instr, *code)
        if (!is_gone(instr))
            code->at[kept++] = *instr;
    code->count = kept;
}

void a64_combine(MachineFunction *function)
{
    VEC_EACH (MachineBlock, block, function->blocks) {
        apply(function, &block->instrs, pair_accesses);
        apply(function, &block->instrs, index_access);
        apply(function, &block->instrs, reuse_flags);
    }
}
