/*
 * A branch that may not reach its block becomes the opposite branch around a jump, and a jump that
 * may not is marked MACHINE_FAR. Distances are upper bounds that already count every branch as
 * mended and every jump as far, so one pass is enough.
 */
#include "targets/steps.h"

enum { MOST_PADDING = 64, LINES_OF_FAR_JUMP = 4 };

static int64_t longest_size(const Target *target, const MachineInstr *instr)
{
    if (instr->opcode == &OPCODE_DIRECTIVE)
        return 0;
    int64_t lines = 1 + (instr->opcode->reach ? LINES_OF_FAR_JUMP : 0);
    for (const char *c = instr->text ? instr->text : instr->opcode->format; *c; c++)
        lines += *c == '\n' || (instr->text && *c == ';');
    return lines * target->longest_line;
}

/* Where each block begins at the latest, and where the last one ends. */
static int64_t *block_starts(const MachineFunction *function)
{
    int64_t *starts = ARENA_ARRAY(function->arena, int64_t, function->blocks.count + 1);
    for (int i = 0; i < function->blocks.count; i++) {
        starts[i + 1] = starts[i] + (function->blocks.at[i].is_aligned ? MOST_PADDING : 0);
        VEC_EACH (const MachineInstr, instr, function->blocks.at[i].instrs)
            starts[i + 1] += longest_size(function->target, instr);
    }
    return starts;
}

static bool reaches(const int64_t *starts, int from, const MachineInstr *instr)
{
    if (!instr->opcode->reach)
        return true;
    int64_t to = instr->operands[instr->operand_count - 1].number;
    int64_t distance = to > from ? starts[to] - starts[from] : starts[from + 1] - starts[to];
    return distance + MOST_PADDING < instr->opcode->reach;
}

/* The label after the jump has a negative number, which no block has. */
static void mend_branch(Emitter *out, const int64_t *starts, int from, MachineInstr branch)
{
    Operand *label = &branch.operands[branch.operand_count - 1];
    Operand far = *label;
    branch.condition ^= 1;
    branch.flags &= ~MACHINE_JOINS_NEXT;
    *label = operand_block(-1 - from);
    machine_append(out, &branch);
    out->origin = branch.origin;
    MachineInstr *jump = EMIT(out, out->function->target->jump, 0, far);
    jump->flags |= reaches(starts, from, jump) ? 0 : MACHINE_FAR;
    EMIT(out, &OPCODE_LABEL, 0, *label);
}

void machine_relax_branches(MachineFunction *function)
{
    if (!function->target->longest_line)
        return;
    const int64_t *starts = block_starts(function);
    for (int i = 0; i < function->blocks.count; i++) {
        MachineCode old = function->blocks.at[i].instrs, code = {0};
        Emitter out = {function, &code, NULL};
        VEC_EACH (const MachineInstr, instr, old)
            if (reaches(starts, i, instr))
                machine_append(&out, instr);
            else if (machine_is(instr, OPCODE_BRANCH))
                mend_branch(&out, starts, i, *instr);
            else
                machine_append(&out, instr)->flags |= MACHINE_FAR;
        function->blocks.at[i].instrs = code;
    }
}
