/*
 * Ways to do without a stack frame. A call just before a return becomes a jump, and the prologue
 * moves past the early exits that do not need it ("shrink-wrapping").
 */
#include "targets/steps.h"

enum { MOST_PROLOGUES = 4 };
static const float WORTHWHILE = 0.05F;

static bool has_plain_frame(const MachineFunction *function)
{
    return !function->frame.has_pointer && !function->calls_setjmp &&
           !function->rtl->symbol->type->is_variadic;
}

static bool takes_slot_address(const MachineInstr *instr)
{
    const Operand *memory = machine_memory_operand(instr);
    return memory && memory->slot && instr->opcode != &OPCODE_COPY &&
           !machine_is(instr, OPCODE_LOADS | OPCODE_STORES);
}

/* A callee might be given the address of a local, or need room for stack arguments. */
static bool callees_may_need_frame(const MachineFunction *function)
{
    VEC_EACH (const MachineBlock, block, function->blocks)
        VEC_EACH (const MachineInstr, instr, block->instrs)
            if (takes_slot_address(instr))
                return true;
    return function->frame.outgoing_size > 0;
}

static void make_tail_call(const Target *target, MachineCode *code)
{
    MachineInstr *call = &code->at[code->count - 2];
    const Operand *callee = &call->operands[0];
    bool survives_epilogue =
        callee->kind == OPERAND_SYMBOL ||
        (callee->kind == OPERAND_REGISTER && !(target->callee_saved & REG_BIT(callee->reg)));
    if (!survives_epilogue)
        return;
    call->opcode = target->tail_calls[callee->kind == OPERAND_REGISTER];
    call->writes = 0;
    code->count--;
}

void machine_make_tail_calls(MachineFunction *function)
{
    if (!function->target->tail_calls[0] || !has_plain_frame(function) ||
        callees_may_need_frame(function))
        return;
    function->frame.has_calls = false;
    VEC_EACH (MachineBlock, block, function->blocks) {
        const MachineInstr *end = &VEC_LAST(block->instrs);
        if (block->instrs.count > 1 && machine_is(end, OPCODE_RETURN) &&
            machine_is(end - 1, OPCODE_CALL))
            make_tail_call(function->target, &block->instrs);
        VEC_EACH (const MachineInstr, instr, block->instrs)
            function->frame.has_calls |= machine_is(instr, OPCODE_CALL);
    }
}

/* Adds all that follows a block with a frame, and all that leads only to such blocks. */
static void close_over_edges(const MachineFunction *function, bool *has_frame)
{
    const MachineBlock *blocks = function->blocks.at;
    int *framed_successors = g_new0(int, function->blocks.count);
    int *pending = g_new(int, function->blocks.count), count = 0;
    for (int i = 0; i < function->blocks.count; i++)
        if (has_frame[i])
            pending[count++] = i;
    while (count) {
        const MachineBlock *block = &blocks[pending[--count]];
        VEC_EACH (const int, next, block->successors)
            if (!has_frame[*next])
                has_frame[pending[count++] = *next] = true;
        VEC_EACH (const int, previous, block->predecessors)
            if (++framed_successors[*previous] == blocks[*previous].successors.count &&
                !has_frame[*previous])
                has_frame[pending[count++] = *previous] = true;
    }
    g_free(pending);
    g_free(framed_successors);
}

/* Edges are split, so a block that is entered without a frame has no other predecessor. */
static bool opens_frame(const MachineFunction *function, const bool *has_frame, int index)
{
    const MachineBlock *block = &function->blocks.at[index];
    return has_frame[index] && block->predecessors.count && !has_frame[block->predecessors.at[0]];
}

static bool is_call_at_end(const MachineBlock *block, const MachineInstr *call)
{
    do
        call++;
    while (call->opcode == &OPCODE_COPY);
    return call == &VEC_LAST(block->instrs) && machine_is(call, OPCODE_RETURN);
}

static bool needs_frame(const MachineFunction *function, const MachineBlock *block,
                        const MachineInstr *instr)
{
    const Target *target = function->target;
    if (machine_is(instr, OPCODE_CALL))
        return function->is_allocated || !is_call_at_end(block, instr);
    RegSet touched = instr->reads | instr->writes;
    for (const Operand *operand = instr->operands; operand < instr->operands + instr->operand_count;
         operand++) {
        if (operand->slot)
            return true;
        touched |=
            operand->reg == NO_REG || reg_is_virtual(operand->reg) ? 0 : REG_BIT(operand->reg);
        touched |= operand->index == NO_REG || reg_is_virtual(operand->index)
                       ? 0
                       : REG_BIT(operand->index);
    }
    return instr->text || (touched & (target->callee_saved | REG_BIT(target->stack_pointer)));
}

bool *machine_blocks_with_frame(const MachineFunction *function)
{
    if (!function->target->prologue_can_move || !has_plain_frame(function))
        return NULL;
    bool *has_frame = ARENA_ARRAY(function->arena, bool, function->blocks.count);
    for (int i = 0; i < function->blocks.count; i++)
        VEC_EACH (const MachineInstr, instr, function->blocks.at[i].instrs)
            has_frame[i] = has_frame[i] || needs_frame(function, &function->blocks.at[i], instr);
    close_over_edges(function, has_frame);
    int prologues = 0;
    float spared = 1;
    for (int i = 0; i < function->blocks.count; i++)
        if (opens_frame(function, has_frame, i)) {
            prologues++;
            spared -= function->blocks.at[i].frequency;
        }
    return prologues && prologues <= MOST_PROLOGUES && spared >= WORTHWHILE ? has_frame : NULL;
}

void machine_shrink_wrap(MachineFunction *function)
{
    const bool *has_frame = machine_blocks_with_frame(function);
    if (!has_frame)
        return;
    MachineCode *first = &function->blocks.at[0].instrs;
    MachineInstr entry = *first->at++;
    first->capacity = --first->count;
    entry.writes = 0;
    for (int i = 0; i < function->blocks.count; i++) {
        MachineBlock *block = &function->blocks.at[i];
        block->starts_frameless = !has_frame[i] || opens_frame(function, has_frame, i);
        if (!opens_frame(function, has_frame, i))
            continue;
        MachineCode code = {0};
        entry.origin = block->instrs.at[0].origin;
        VEC_PUSH(function->arena, code, entry);
        VEC_EACH (const MachineInstr, instr, block->instrs)
            VEC_PUSH(function->arena, code, *instr);
        block->instrs = code;
    }
}
