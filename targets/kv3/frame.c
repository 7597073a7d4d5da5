/*
 * The frame's header holds, from the top: the variadic arguments that came in registers, the return
 * address, the caller's frame pointer, and the saved registers. Those go in pairs and quadruples
 * where they can, since only one access fits a bundle.
 */
#include "targets/kv3/kv3.h"

#include <inttypes.h>

enum { LINK_SIZE = 16, DWARF_RA = 67 };

static bool saves_return_address(const Frame *frame)
{
    return frame->has_calls || frame->has_pointer;
}

/* The saved registers lie in the order of their numbers, with room for those in between. */
static int64_t saved_offset(const Frame *frame, Reg reg)
{
    if (reg == KV3_FP)
        return -frame->pointer_depth;
    return -frame->header_size +
           8 * (reg - (__builtin_ctzll(frame->saved & ~REG_BIT(KV3_FP)) & ~3));
}

void kv3_plan_frame(MachineFunction *function)
{
    Frame *frame = &function->frame;
    if (frame->has_pointer)
        frame->saved |= REG_BIT(KV3_FP);
    if (saves_return_address(frame) || (frame->saved & REG_BIT(KV3_FP)))
        frame->header_size = align_up(frame->header_size, LINK_SIZE) + LINK_SIZE;
    frame->pointer_depth = frame->header_size;
    RegSet others = frame->saved & ~REG_BIT(KV3_FP);
    if (others)
        frame->header_size += 8 * (64 - __builtin_clzll(others) - (__builtin_ctzll(others) & ~3));
    /* So the stack stays aligned even in a function that has neither calls nor slots. */
    frame->header_size = align_up(frame->header_size, KV3_STACK_ALIGN);
}

static Operand in_header(const Frame *frame, int64_t offset)
{
    return operand_memory(KV3_SP, frame->size + offset);
}

static void transfer_saved(Emitter *out, bool stores)
{
    const Frame *frame = &out->function->frame;
    for (RegSet left = frame->saved; left;) {
        Reg reg = __builtin_ctzll(left);
        int count = 4;
        while (reg % count || (~left & REG_RANGE(reg, reg + count - 1)))
            count /= 2;
        Operand place = in_header(frame, saved_offset(frame, reg));
        if (stores)
            kv3_store(out, place, reg, 8 * count);
        else
            kv3_load(out, reg, place, 8 * count, false);
        left &= ~REG_RANGE(reg, reg + count - 1);
    }
}

static void move_stack(Emitter *out, Reg from, int64_t distance)
{
    KV3(out, ADD, 8, operand_reg(KV3_SP), operand_reg(from), operand_number(distance));
}

/* A directive ends a bundle, so those for the saved registers come together at the end. */
void kv3_prologue(Emitter *out)
{
    const Frame *frame = &out->function->frame;
    if (!frame->size)
        return;
    if (saves_return_address(frame))
        KV3(out, GET_RA, 8, operand_reg(KV3_SCRATCH));
    move_stack(out, KV3_SP, -frame->size);
    machine_directive(out, ".cfi_def_cfa_offset %" PRId64, frame->size);
    if (saves_return_address(frame))
        kv3_store(out, in_header(frame, 8 - frame->pointer_depth), KV3_SCRATCH, 8);
    transfer_saved(out, true);
    if (frame->has_pointer) {
        kv3_address(out, KV3_FP, in_header(frame, -frame->pointer_depth));
        machine_directive(out, ".cfi_def_cfa %d, %" PRId64, KV3_FP, frame->pointer_depth);
    }
    if (saves_return_address(frame))
        machine_directive(out, ".cfi_offset %d, %" PRId64, DWARF_RA, 8 - frame->pointer_depth);
    for (RegSet left = frame->saved; left; left &= left - 1)
        machine_directive(out, ".cfi_offset %d, %" PRId64, __builtin_ctzll(left),
                          saved_offset(frame, __builtin_ctzll(left)));
}

void kv3_epilogue(Emitter *out)
{
    const Frame *frame = &out->function->frame;
    if (!frame->size)
        return;
    if (frame->has_alloca)
        move_stack(out, KV3_FP, frame->pointer_depth - frame->size);
    if (frame->has_pointer)
        machine_directive(out, ".cfi_def_cfa %d, %" PRId64, KV3_SP, frame->size);
    if (frame->has_calls)
        kv3_load(out, KV3_SCRATCH, in_header(frame, 8 - frame->pointer_depth), 8, false);
    transfer_saved(out, false);
    if (frame->has_calls)
        KV3(out, SET_RA, 8, operand_reg(KV3_SCRATCH));
    move_stack(out, KV3_SP, frame->size);
    machine_directive(out, ".cfi_def_cfa_offset 0");
}
