/* What fits in one bundle of a kv3-1, and how long an instruction waits for an operand. */
#include "targets/kv3/kv3.h"

enum { TINY, LITE, FULL, MAU, LSU, BCU, AUXR, SYLLABLES, RESOURCE_COUNT };

static const int BUDGET[RESOURCE_COUNT] = {[TINY] = 4, [LITE] = 2, [FULL] = 1, [MAU] = 1,
                                           [LSU] = 1,  [BCU] = 1,  [AUXR] = 1, [SYLLABLES] = 8};

static const int DEMANDS[ISSUE_CLASS_COUNT][RESOURCE_COUNT] = {
    [ISSUE_TINY] = {[TINY] = 1},
    [ISSUE_LITE] = {[TINY] = 1, [LITE] = 1},
    [ISSUE_FULL] = {[TINY] = 1, [LITE] = 1, [FULL] = 1},
    [ISSUE_MULTIPLY] = {[TINY] = 1, [MAU] = 1},
    [ISSUE_ACCUMULATE] = {[TINY] = 1, [MAU] = 1, [AUXR] = 1},
    /* Kalray's guide keeps stores away from floating point, though its assembler does not. */
    [ISSUE_FPU] = {[TINY] = 1, [MAU] = 1, [AUXR] = 1},
    [ISSUE_LOAD] = {[TINY] = 1, [LSU] = 1},
    [ISSUE_STORE] = {[TINY] = 1, [LSU] = 1, [AUXR] = 1},
    [ISSUE_CONTROL] = {[BCU] = 1},
    [ISSUE_GET] = {[TINY] = 2, [MAU] = 1, [BCU] = 1},
    [ISSUE_ALONE] = {[SYLLABLES] = 7},
};

static int syllables_of(const MachineInstr *instr)
{
    Immediates immediates = kv3_immediates(instr->opcode);
    if (immediates == IMMEDIATE_NONE)
        return 1;
    const Operand *operand = machine_memory_operand(instr);
    if (!operand)
        operand = &instr->operands[instr->operand_count - 1];
    if (operand->kind == OPERAND_REGISTER)
        return 1;
    if (immediates == IMMEDIATE_WORD)
        return 2;
    int shortest = immediates == IMMEDIATE_MAKE ? 16 : 10;
    if (operand->symbol || !fits_signed(operand->number, shortest + 27))
        return 3;
    return fits_signed(operand->number, shortest) ? 1 : 2;
}

bool kv3_fits(const MachineInstr *const *issued, int count, const MachineInstr *next)
{
    int used[RESOURCE_COUNT] = {0};
    for (int i = 0; i <= count; i++) {
        const MachineInstr *instr = i < count ? issued[i] : next;
        used[SYLLABLES] += syllables_of(instr);
        for (int resource = 0; resource < RESOURCE_COUNT; resource++) {
            used[resource] += DEMANDS[kv3_class(instr->opcode)][resource];
            if (used[resource] > BUDGET[resource])
                return false;
        }
    }
    return true;
}

/* The value that is stored, and the sum that a product is added to, are read a cycle late. */
static bool reads_late(const MachineInstr *instr, Reg reg)
{
    if (KV3_IS(instr, STORE))
        return instr->operands[0].reg != reg && instr->operands[0].index != reg;
    return kv3_class(instr->opcode) == ISSUE_ACCUMULATE && instr->operands[1].reg != reg &&
           instr->operands[2].reg != reg;
}

int kv3_latency(const MachineInstr *producer, const MachineInstr *consumer, Reg reg)
{
    int latency = MAX(producer->opcode->latency, 1);
    if (kv3_class(consumer->opcode) != ISSUE_CONTROL && !KV3_IS(consumer, LOOPDO))
        return MAX(latency - reads_late(consumer, reg), 1);
    /* An argument or a result is read where control arrives, so it can be set on the way there. */
    bool is_operand = consumer->operand_count && consumer->operands[0].reg == reg;
    return is_operand ? latency + 1 : 0;
}
