/*
 * An operation on words clears the upper half of its register, so extending its result with zeroes
 * does nothing. That holds only after allocation, since a spill keeps no more than the word.
 */
#include "targets/kv3/kv3.h"

static bool clears_upper_half(const MachineInstr *instr)
{
    if (KV3_IS(instr, MAKE))
        return !instr->operands[1].symbol && (uint64_t)instr->operands[1].number <= UINT32_MAX;
    if (KV3_IS(instr, LOAD))
        return instr->size < 8 && !(instr->condition & LOAD_SIGNED);
    if (instr->opcode == &OPCODE_COPY || KV3_IS(instr, FWIDEN) || KV3_IS(instr, CAS))
        return false;
    return instr->size == 4 || KV3_IS(instr, COMPD) || KV3_IS(instr, FCOMP) || KV3_IS(instr, ZXB) ||
           KV3_IS(instr, ZXH) || KV3_IS(instr, ZXW);
}

static void trim_block(MachineCode *code)
{
    RegSet cleared = 0;
    int kept = 0;
    VEC_EACH (MachineInstr, instr, *code) {
        bool is_idle = KV3_IS(instr, ZXW) && instr->operands[0].reg == instr->operands[1].reg &&
                       (cleared & REG_BIT(instr->operands[1].reg));
        cleared &= instr->text ? 0 : ~instr->writes;
        for (int i = 0; i < instr->opcode->defs; i++) {
            if (instr->operands[i].kind != OPERAND_REGISTER)
                continue;
            RegSet result = REG_BIT(instr->operands[i].reg);
            cleared = clears_upper_half(instr) ? cleared | result : cleared & ~result;
        }
        if (!is_idle)
            code->at[kept++] = *instr;
    }
    code->count = kept;
}

void kv3_trim_extensions(MachineFunction *function)
{
    VEC_EACH (MachineBlock, block, function->blocks)
        trim_block(&block->instrs);
}
