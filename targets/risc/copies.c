/*
 * The scheduler sees the two sides of a copy as unrelated, and readily makes both live at once with
 * different values. The allocator then has to keep the copy, often in an inner loop. So within each
 * block, a result goes straight to the register that it would be copied to, and whatever reads a
 * copy reads its source instead.
 */
#include "targets/liveness.h"
#include "targets/risc/risc.h"

#include <string.h>

enum { FARTHEST = 96 };

static bool is_virtual_copy(const MachineInstr *instr)
{
    return instr->opcode == &OPCODE_COPY && reg_is_virtual(instr->operands[0].reg) &&
           reg_is_virtual(instr->operands[1].reg) &&
           instr->operands[0].reg != instr->operands[1].reg;
}

static bool mentions_reg(const MachineInstr *instr, Reg reg, bool as_result)
{
    Mention mentions[MAX_MENTIONS];
    for (int i = machine_mentions(instr, mentions) - 1; i >= 0; i--)
        if (*mentions[i].reg == reg && (mentions[i].is_written || !as_result))
            return true;
    return false;
}

/* The last instruction before `end`, and not before `first`, that mentions the register. */
static MachineInstr *last_mention(const MachineInstr *first, MachineInstr *end, Reg reg,
                                  bool as_result)
{
    while (end > first)
        if (mentions_reg(--end, reg, as_result))
            return end;
    return NULL;
}

/* Only a step such as `next = i + 1` is put off until the old value has been read. */
static bool can_sink(MachineInstr *step, MachineInstr *last_reader, Reg variable)
{
    for (int i = 1; i < step->operand_count; i++)
        if (step->operands[i].kind != OPERAND_NUMBER &&
            (step->operands[i].kind != OPERAND_REGISTER || step->operands[i].reg != variable))
            return false;
    return !last_mention(step + 1, last_reader + 1, step->operands[0].reg, false);
}

/* Turns `from = ...; ...; to = from` into `to = ...; from = to; ...`. */
static void reverse_copy(const MachineFunction *function, const MachineInstr *first,
                         MachineInstr *copy)
{
    Reg to = copy->operands[0].reg, from = copy->operands[1].reg;
    const VirtualReg *virtuals = function->virtuals.at;
    MachineInstr *source = last_mention(first, copy, from, true);
    if (!source || source->opcode->defs != 1 || source->opcode == &OPCODE_COPY ||
        machine_is(source, OPCODE_TIED | OPCODE_BARRIER) || machine_is_constant(source) ||
        virtuals[to - FIRST_VIRTUAL].size < virtuals[from - FIRST_VIRTUAL].size ||
        last_mention(source + 1, copy, to, true))
        return;
    MachineInstr *place = last_mention(source + 1, copy, to, false);
    if (place && !can_sink(source, place, to))
        return;
    place = place ? place : source;
    MachineInstr pair[] = {*source, *copy};
    pair[0].operands[0].reg = pair[1].operands[1].reg = to;
    pair[1].operands[0].reg = from;
    memmove(source, source + 1, (place - source) * sizeof *source);
    memmove(place + 2, place + 1, (copy - place - 1) * sizeof *source);
    memcpy(place, pair, sizeof pair);
}

/* The latest write of a register. Time counts instructions. */
typedef struct {
    int time;
    Reg copied; /* or 0 */
} Write;

static void read_sources(MachineInstr *instr, Write *writes, int block_start, int now)
{
    Mention mentions[MAX_MENTIONS];
    int count = machine_mentions(instr, mentions);
    for (int i = 0; i < count; i++) {
        Write write = writes[*mentions[i].reg];
        if (!mentions[i].is_written && write.copied && write.time >= block_start &&
            writes[write.copied].time < write.time)
            *mentions[i].reg = write.copied;
    }
    for (int i = 0; i < count; i++)
        if (mentions[i].is_written)
            writes[*mentions[i].reg] =
                (Write){now, is_virtual_copy(instr) ? instr->operands[1].reg : 0};
}

/* The scheduler would put them last, and so keep their sources alive. */
static void remove_unread_copies(MachineFunction *function)
{
    bool *is_read = ARENA_ARRAY(function->arena, bool, machine_reg_limit(function));
    VEC_EACH (const MachineBlock, block, function->blocks)
        VEC_EACH (const MachineInstr, instr, block->instrs) {
            Mention mentions[MAX_MENTIONS];
            for (int i = machine_mentions(instr, mentions) - 1; i >= 0; i--)
                is_read[*mentions[i].reg] |= mentions[i].is_read;
        }
    VEC_EACH (MachineBlock, block, function->blocks) {
        int kept = 0;
        VEC_EACH (const MachineInstr, instr, block->instrs)
            if (!is_virtual_copy(instr) || is_read[instr->operands[0].reg])
                block->instrs.at[kept++] = *instr;
        block->instrs.count = kept;
    }
}

void risc_propagate_copies(MachineFunction *function)
{
    Write *writes = ARENA_ARRAY(function->arena, Write, machine_reg_limit(function));
    int now = 0;
    VEC_EACH (MachineBlock, block, function->blocks) {
        MachineInstr *code = block->instrs.at;
        for (int i = 0; i < block->instrs.count; i++)
            if (is_virtual_copy(&code[i]))
                reverse_copy(function, code + MAX(0, i - FARTHEST), &code[i]);
        int block_start = now + 1;
        VEC_EACH (MachineInstr, instr, block->instrs)
            read_sources(instr, writes, block_start, ++now);
    }
    remove_unread_copies(function);
}
