/*
 * An instruction that writes 4 bytes of a register clears the other 4. This step finds the virtual
 * registers that only such instructions write, directly or through copies, and turns their zero
 * extensions into copies.
 */
#include "targets/aarch64/aarch64.h"
#include "targets/liveness.h"

static bool may_leave_upper_bits(const MachineInstr *instr, const bool *has_upper_bits)
{
    if (instr->opcode == &OPCODE_COPY)
        return has_upper_bits[instr->operands[1].reg];
    return instr->size > 4 || a64_is(instr, RISC_LOAD_SIGNED);
}

/* Returns whether it has found any more. */
static bool spread(const MachineFunction *function, bool *has_upper_bits)
{
    bool has_changed = false;
    VEC_EACH (const MachineBlock, block, function->blocks)
        VEC_EACH (const MachineInstr, instr, block->instrs)
            for (int i = 0; i < instr->opcode->defs; i++) {
                bool *result = &has_upper_bits[instr->operands[i].reg];
                if (!*result && may_leave_upper_bits(instr, has_upper_bits))
                    has_changed = *result = true;
            }
    return has_changed;
}

void a64_drop_extensions(MachineFunction *function)
{
    bool *has_upper_bits = ARENA_ARRAY(function->arena, bool, machine_reg_limit(function));
    for (Reg reg = 0; reg < FIRST_VIRTUAL; reg++)
        has_upper_bits[reg] = true;
    while (spread(function, has_upper_bits))
        continue;
    VEC_EACH (MachineBlock, block, function->blocks)
        VEC_EACH (MachineInstr, instr, block->instrs)
            if (a64_is(instr, A64_CLEAR_UPPER) && !has_upper_bits[instr->operands[1].reg]) {
                instr->opcode = &OPCODE_COPY;
                instr->size = 8;
            }
}
