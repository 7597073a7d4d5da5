/* Lays out the stack frame, then makes one pass over the code to put that layout into effect. */
#include "targets/steps.h"

enum { LARGEST_FRAME = 0x7fff0000, SMALL_SLOT = 16 };

/* Finds the saved registers, and returns which slots the code mentions. */
static bool *survey(MachineFunction *function)
{
    bool *is_used = ARENA_ARRAY(function->arena, bool, function->slots.count);
    RegSet written = 0;
    VEC_EACH (const MachineBlock, block, function->blocks)
        VEC_EACH (const MachineInstr, instr, block->instrs) {
            written |= instr->writes;
            for (int i = 0; i < instr->operand_count; i++) {
                const Operand *operand = &instr->operands[i];
                is_used[operand->slot] = true;
                if (i < instr->opcode->defs && operand->kind == OPERAND_REGISTER)
                    written |= REG_BIT(operand->reg);
            }
        }
    function->frame.saved =
        written & function->target->callee_saved & machine_allocatable(function);
    return is_used;
}

/* Small slots, spills among them, come first, since short offsets are cheaper. */
static void lay_out(MachineFunction *function)
{
    const bool *is_used = survey(function);
    Frame *frame = &function->frame;
    Slot *slots = function->slots.at;
    int stack_align = function->target->stack_align;
    function->target->plan_frame(function);

    int64_t top = slots[SLOT_DYNAMIC].offset = align_up(frame->outgoing_size, stack_align);
    for (int takes_large = 0; takes_large < 2; takes_large++)
        for (int i = function->slots.count - 1; i >= FIRST_LOCAL_SLOT && top <= LARGEST_FRAME; i--)
            if (is_used[i] && (slots[i].size > SMALL_SLOT) == takes_large) {
                slots[i].offset = align_up(top, slots[i].align);
                top = slots[i].offset + slots[i].size;
            }
    frame->size = frame->header_size + top;
    if (top || frame->has_calls || frame->has_alloca)
        frame->size = align_up(frame->size, stack_align);
    slots[SLOT_INCOMING].offset = frame->size;
}

static void resolve_slot(const MachineFunction *function, Operand *operand)
{
    if (!operand->slot)
        return;
    const Frame *frame = &function->frame;
    bool moves_with_stack = operand->slot == SLOT_OUTGOING || operand->slot == SLOT_DYNAMIC;
    operand->number += function->slots.at[operand->slot].offset;
    operand->reg = function->target->stack_pointer;
    if (frame->has_alloca && !moves_with_stack) {
        operand->reg = function->target->frame_pointer;
        operand->number -= frame->size - frame->pointer_depth;
    }
    operand->slot = NO_SLOT;
}

static void lower_copy(Emitter *out, const MachineInstr *copy)
{
    const MachineFunction *function = out->function;
    Operand to = copy->operands[0], from = copy->operands[1];
    if (to.slot)
        function->target->store(out, to, from.reg, (int)function->slots.at[to.slot].size);
    else if (from.slot)
        function->target->load(out, to.reg, from, (int)function->slots.at[from.slot].size, false);
    else
        function->target->move(out, to.reg, from.reg, copy->size);
}

/* The unwinder reads directives in the order of the text, whatever the flow of control. */
static void describe_frame(Emitter *out, bool has_frame)
{
    if (!has_frame) {
        machine_directive(out, ".cfi_restore_state");
        machine_directive(out, ".cfi_remember_state");
        return;
    }
    MachineCode prologue = {0};
    out->function->target->prologue(&(Emitter){out->function, &prologue, NULL});
    VEC_EACH (const MachineInstr, instr, prologue)
        if (instr->opcode == &OPCODE_DIRECTIVE)
            machine_append(out, instr);
}

static void lower_return(Emitter *out, const MachineInstr *instr, bool is_last)
{
    bool keeps_state = !is_last && out->function->frame.size;
    if (keeps_state)
        machine_directive(out, ".cfi_remember_state");
    out->function->target->epilogue(out);
    machine_append(out, instr);
    if (keeps_state)
        machine_directive(out, ".cfi_restore_state");
}

/* *has_frame follows the text from one block to the next. */
static void lower_block(Emitter *out, const MachineBlock *block, bool *has_frame)
{
    const MachineFunction *function = out->function;
    if (block == function->blocks.at && block->starts_frameless)
        machine_directive(out, ".cfi_remember_state");
    if (block != function->blocks.at && *has_frame == block->starts_frameless)
        describe_frame(out, *has_frame = !block->starts_frameless);
    VEC_EACH (const MachineInstr, instr, block->instrs) {
        out->origin = instr->origin;
        *has_frame |= instr->opcode == &OPCODE_ENTRY;
        if (instr->opcode == &OPCODE_ENTRY)
            function->target->prologue(out);
        else if (instr->opcode == &OPCODE_COPY)
            lower_copy(out, instr);
        else if (machine_is(instr, OPCODE_RETURN) && *has_frame)
            lower_return(out, instr, block == &VEC_LAST(function->blocks));
        else
            machine_append(out, instr);
    }
}

void machine_build_frame(MachineFunction *function)
{
    lay_out(function);
    if (function->frame.size > LARGEST_FRAME) {
        function->refusal =
            (Refusal){"stack frames of 2 GiB or more are not supported", function->rtl->origin};
        return;
    }
    MachineCode lowered = {0};
    bool has_frame = false;
    VEC_EACH (MachineBlock, block, function->blocks) {
        lowered.count = 0;
        Emitter out = {function, &lowered, NULL};
        lower_block(&out, block, &has_frame);

        block->instrs.count = 0;
        out.code = &block->instrs;
        VEC_EACH (const MachineInstr, instr, lowered) {
            for (int i = 0; i < instr->operand_count; i++)
                resolve_slot(function, &instr->operands[i]);
            out.origin = instr->origin;
            if (function->target->expand && instr->opcode != &OPCODE_DIRECTIVE)
                function->target->expand(&out, instr);
            else
                machine_append(&out, instr);
        }
    }
}
