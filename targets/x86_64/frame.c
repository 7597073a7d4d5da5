/* The frame's header is the return address, then %rbp if it points there, then what is pushed. */
#include "targets/x86_64/x86_64.h"

#include <inttypes.h>

void x86_plan_frame(MachineFunction *function)
{
    Frame *frame = &function->frame;
    frame->header_size = 8 * (1 + frame->has_pointer + __builtin_popcountll(frame->saved));
    frame->pointer_depth = 16;
}

static void note_depth(Emitter *out, int64_t depth)
{
    if (!out->function->frame.has_pointer)
        machine_directive(out, ".cfi_def_cfa_offset %" PRId64, depth);
}

static void push(Emitter *out, Reg reg, int64_t depth)
{
    X86(out, PUSH, 8, operand_reg(reg));
    note_depth(out, depth);
    machine_directive(out, ".cfi_offset %d, %" PRId64, reg, -depth);
}

void x86_prologue(Emitter *out)
{
    const Frame *frame = &out->function->frame;
    int64_t depth = 8;
    if (frame->has_pointer) {
        push(out, RBP, depth += 8);
        machine_directive(out, ".cfi_def_cfa_offset 16");
        x86_move(out, RBP, RSP, 8);
        machine_directive(out, ".cfi_def_cfa_register %d", RBP);
    }
    for (Reg reg = RAX; reg <= R15; reg++)
        if (frame->saved & REG_BIT(reg))
            push(out, reg, depth += 8);
    if (frame->size > depth) {
        X86(out, SUB, 8, operand_reg(RSP), operand_number(frame->size - depth));
        note_depth(out, frame->size);
    }
}

void x86_epilogue(Emitter *out)
{
    const Frame *frame = &out->function->frame;
    int64_t depth = frame->header_size;
    if (frame->has_alloca) {
        X86(out, LEA, 8, operand_reg(RSP), operand_memory(RBP, frame->pointer_depth - depth));
    } else if (frame->size > depth) {
        X86(out, ADD, 8, operand_reg(RSP), operand_number(frame->size - depth));
        note_depth(out, depth);
    }
    for (Reg reg = R15; reg >= RAX; reg--)
        if (frame->saved & REG_BIT(reg)) {
            X86(out, POP, 8, operand_reg(reg));
            note_depth(out, depth -= 8);
        }
    if (frame->has_pointer) {
        X86(out, POP, 8, operand_reg(RBP));
        machine_directive(out, ".cfi_def_cfa %d, 8", RSP);
    }
}
