/*
 * The calling convention. Arguments of all types form one sequence of 8-byte slots, of which the
 * first twelve are registers. What is larger than four slots travels by address.
 */
#include "targets/builder.h"
#include "targets/kv3/kv3.h"

enum { SLOT = 8, LARGEST_DIRECT = 4 * SLOT };

void kv3_pass_result(CallState *state, const Type *type, Passing *passing)
{
    (void)state;
    passing->is_indirect = type_size(type) > LARGEST_DIRECT;
    passing->zero_extends = type_is_integer(type); /* Kalray's GCC does, so it may rely on it */
    if (passing->is_indirect)
        passing->pieces[passing->count++] = (Piece){KV3_RESULT_ADDRESS, 0, SLOT, 0};
    else
        pass_in_words(&(CallState){0}, 0, KV3_ARGUMENT_REGISTERS, (int64_t)type_size(type),
                      passing);
}

void kv3_pass_argument(CallState *state, const Type *type, bool is_named, Passing *passing)
{
    (void)is_named;
    passing->is_indirect = type_size(type) > LARGEST_DIRECT;
    pass_in_words(state, 0, KV3_ARGUMENT_REGISTERS,
                  passing->is_indirect ? SLOT : (int64_t)type_size(type), passing);
}

Value kv3_next_variadic(Builder *builder, Value list, const Type *type)
{
    return builder_va_arg_in_slots(builder, list, type, LARGEST_DIRECT, SLOT);
}

/* Where a register is saved, so that the last one adjoins the arguments on the stack. */
static int64_t saved_offset(Reg reg)
{
    return SLOT * (reg - KV3_ARGUMENT_REGISTERS);
}

void kv3_save_variadic(Selector *selector)
{
    Reg first = selector->incoming.registers[CLASS_GENERAL];
    selector->out.function->frame.header_size = -saved_offset(first);
    for (Reg reg = first, count; reg < KV3_ARGUMENT_REGISTERS; reg += count) {
        count = reg % 4 == 0 ? 4 : 2 - reg % 2;
        kv3_store(&selector->out, operand_slot(SLOT_INCOMING, saved_offset(reg)), reg,
                  SLOT * count);
    }
}

void kv3_select_va_start(Selector *selector, const Instr *instr)
{
    const CallState *named = &selector->incoming;
    int64_t offset = saved_offset(named->registers[CLASS_GENERAL]) + named->stack_size;
    select_store_address(selector, operand_memory(select_reg(selector, instr->args[0]), 0),
                         operand_slot(SLOT_INCOMING, offset));
}
