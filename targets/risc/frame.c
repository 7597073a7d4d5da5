/*
 * The frame's header holds, from the top: what selection took for variadic arguments, the frame
 * record if there is a frame pointer, and the other saved registers. A small frame is made in one
 * step. In a large one the header comes first, so that the saves have short offsets.
 */
#include "targets/risc/risc.h"

#include <inttypes.h>

enum { RECORD_SIZE = 16, LARGEST_FIRST_STEP = 496 };

typedef struct {
    Reg reg;
    int64_t offset; /* from the caller's stack pointer */
} Save;

typedef struct {
    Save at[FIRST_VIRTUAL];
    int count;
} Saves;

void risc_plan_frame(MachineFunction *function)
{
    const Target *target = function->target;
    Frame *frame = &function->frame;
    frame->header_size = align_up(frame->header_size, target->stack_align);
    if (frame->has_pointer)
        frame->header_size += RECORD_SIZE;
    else if (frame->has_calls)
        frame->saved |= REG_BIT(target->risc->link);
    frame->pointer_depth = frame->header_size + target->record_offset;
    frame->header_size += align_up(8L * __builtin_popcountll(frame->saved), target->stack_align);
}

/* From the lowest address to the highest. */
static Saves list_saves(const MachineFunction *function)
{
    const Target *target = function->target;
    const Frame *frame = &function->frame;
    Saves saves = {0};
    for (RegSet left = frame->saved; left; left &= left - 1, saves.count++)
        saves.at[saves.count] =
            (Save){__builtin_ctzll(left), 8L * saves.count - frame->header_size};
    if (frame->has_pointer) {
        int64_t record = target->record_offset - frame->pointer_depth;
        saves.at[saves.count++] = (Save){target->frame_pointer, record};
        saves.at[saves.count++] = (Save){target->risc->link, record + 8};
    }
    return saves;
}

static int64_t first_step(const Frame *frame)
{
    return frame->size <= LARGEST_FIRST_STEP ? frame->size : frame->header_size;
}

static int dwarf_number(const Emitter *out, Reg reg)
{
    return reg < RISC_FIRST_FLOAT ? reg
                                  : reg - RISC_FIRST_FLOAT + risc_of(out)->first_float_in_dwarf;
}

static void move_stack(Emitter *out, int64_t distance)
{
    Reg stack = out->function->target->stack_pointer;
    risc_address(out, stack, operand_memory(stack, distance));
}

static void note_depth(Emitter *out, int64_t depth)
{
    machine_directive(out, ".cfi_def_cfa_offset %" PRId64, depth);
}

void risc_prologue(Emitter *out)
{
    const Target *target = out->function->target;
    const Frame *frame = &out->function->frame;
    int64_t depth = first_step(frame);
    Saves saves = list_saves(out->function);
    if (depth) {
        move_stack(out, -depth);
        note_depth(out, depth);
    }
    for (const Save *save = saves.at; save < saves.at + saves.count; save++)
        risc_store(out, operand_memory(target->stack_pointer, depth + save->offset), save->reg, 8);
    for (const Save *save = saves.at; save < saves.at + saves.count; save++)
        machine_directive(out, ".cfi_offset %d, %" PRId64, dwarf_number(out, save->reg),
                          save->offset);
    if (frame->has_pointer) {
        risc_address(out, target->frame_pointer,
                     operand_memory(target->stack_pointer, depth - frame->pointer_depth));
        machine_directive(out, ".cfi_def_cfa %d, %" PRId64, target->frame_pointer,
                          frame->pointer_depth);
    }
    move_stack(out, depth - frame->size);
    if (frame->size > depth && !frame->has_pointer)
        note_depth(out, frame->size);
}

void risc_epilogue(Emitter *out)
{
    const Target *target = out->function->target;
    const Frame *frame = &out->function->frame;
    int64_t depth = first_step(frame);
    Saves saves = list_saves(out->function);
    if (frame->has_alloca)
        risc_address(out, target->stack_pointer,
                     operand_memory(target->frame_pointer, frame->pointer_depth - depth));
    else
        move_stack(out, frame->size - depth);
    if (frame->has_pointer || frame->size > depth)
        machine_directive(out, ".cfi_def_cfa %d, %" PRId64, target->stack_pointer, depth);
    for (int i = saves.count - 1; i >= 0; i--)
        risc_load(out, saves.at[i].reg,
                  operand_memory(target->stack_pointer, depth + saves.at[i].offset), 8, false);
    if (depth) {
        move_stack(out, depth);
        note_depth(out, 0);
    }
    for (const Save *save = saves.at; save < saves.at + saves.count; save++)
        machine_directive(out, ".cfi_restore %d", dwarf_number(out, save->reg));
}
