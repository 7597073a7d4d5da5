/*
 * The core fetches 64 aligned bytes at a time, so a short loop that straddles two such lines can
 * take twice as long. Only the assembler knows addresses: it is asked to pad up to the next line
 * if fewer bytes remain than the loop is estimated to take.
 */
#include "targets/x86_64/x86_64.h"

enum { LINE = 64, ESTIMATE_SLACK = 12 };

static int operand_length(const Operand *operand)
{
    int number = fits_signed(operand->number, 8) ? 1 : 4;
    if (operand->kind == OPERAND_NUMBER)
        return number;
    if (operand->kind != OPERAND_MEMORY)
        return operand->kind == OPERAND_SYMBOL ? 4 : 0;
    if (operand->reg == NO_REG)
        return 5;
    return (operand->scale || operand->reg == RSP) + (operand->number ? number : 0);
}

/* It errs on the long side, by counting a prefix for each line that has operands. */
static int estimated_length(const MachineInstr *instr)
{
    int length = machine_is(instr, OPCODE_JUMP | OPCODE_BRANCH) ? 2 : 3;
    for (const char *c = instr->opcode->format; *c; c++)
        length += *c == '\n' ? 3 : 0;
    bool is_sse = false;
    for (int i = 0; i < instr->operand_count; i++) {
        length += operand_length(&instr->operands[i]);
        is_sse |= instr->operands[i].reg >= XMM0;
    }
    return length + 2 * is_sse;
}

/* The bytes from the block to the last jump back to it, or more than a line. */
static int loop_length(const MachineFunction *function, int head)
{
    int last = head, length = 0;
    VEC_EACH (const int, predecessor, function->blocks.at[head].predecessors)
        if (function->blocks.at[*predecessor].frequency * 4 >= function->blocks.at[head].frequency)
            last = MAX(last, *predecessor);
    for (int i = head; i <= last && length <= LINE + ESTIMATE_SLACK; i++)
        VEC_EACH (const MachineInstr, instr, function->blocks.at[i].instrs)
            length += estimated_length(instr);
    return length;
}

void x86_align_loops(MachineFunction *function)
{
    for (int i = 1; i < function->blocks.count; i++) {
        if (!function->blocks.at[i].is_aligned)
            continue;
        Emitter out = {function, &function->blocks.at[i - 1].instrs, NULL};
        int length = loop_length(function, i);
        if (length <= LINE + ESTIMATE_SLACK)
            machine_directive(&out, ".p2align 6,,%d", MIN(length - 1, LINE - 1));
        else
            machine_directive(&out, ".p2align 4,,10");
    }
}
