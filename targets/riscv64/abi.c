/*
 * The LP64D calling convention. A named value that flattens to one or two scalars, one of them
 * floating, takes a register for each if there are enough. All else travels as integers do: in up
 * to two words, of which the second may be on the stack, or by address.
 */
#include "targets/builder.h"
#include "targets/riscv64/riscv64.h"

enum { ARGUMENT_REGISTERS = 8, WORD = 8, LARGEST_DIRECT = 2 * WORD };

typedef struct {
    Piece scalars[2]; /* `reg` is the RegClass */
    int count;
    int needs[CLASS_COUNT];
    bool has_complex;
    bool has_odd_gap; /* an array or union of no size */
} Flattened;

static bool add_scalar(Flattened *flat, RegClass class, uint64_t offset, uint64_t size)
{
    if (flat->count == 2 || size > WORD)
        return false;
    flat->scalars[flat->count++] = (Piece){class, (int64_t)offset, (int64_t)size, 0};
    flat->needs[class]++;
    return true;
}

static bool flatten(Flattened *flat, const Type *type, uint64_t offset);

static bool flatten_field(Flattened *flat, const Field *field, uint64_t offset)
{
    offset += field->bit_offset / 8;
    if (!field->is_bit_field)
        return field->type->canonical->length != LENGTH_UNKNOWN &&
               flatten(flat, field->type->canonical, offset);
    return !field->bit_width || add_scalar(flat, CLASS_GENERAL, offset, (field->bit_width + 7) / 8);
}

static bool flatten(Flattened *flat, const Type *type, uint64_t offset)
{
    uint64_t size = type_size(type);
    bool is_flat = true;
    if (type->kind == TYPE_RECORD && !type->record->is_union) {
        for (int i = 0; is_flat && i < type->record->field_count; i++)
            is_flat = flatten_field(flat, &type->record->fields[i], offset);
    } else if (size == 0) {
        flat->has_odd_gap = true;
    } else if (type->kind == TYPE_ARRAY || type->kind == TYPE_COMPLEX) {
        flat->has_complex |= type->kind == TYPE_COMPLEX;
        for (uint64_t at = 0; is_flat && at < size; at += type_size(type->base))
            is_flat = flatten(flat, type->base, offset + at);
    } else {
        RegClass class = type_is_floating(type) ? CLASS_FLOAT : CLASS_GENERAL;
        is_flat = type_is_arithmetic(type) && add_scalar(flat, class, offset, size);
    }
    return is_flat;
}

/* The ABI ignores all that is empty. gcc minds odd gaps, unless one number fills the struct. */
static bool gcc_flattens(const Flattened *flat, const Type *type)
{
    uint64_t part = flat->scalars[0].size;
    return !flat->has_odd_gap ||
           ((flat->count == 1 || flat->has_complex) && type_size(type) == flat->count * part &&
            type_align(type) >= part);
}

static bool pass_flattened(CallState *state, const Type *type, Passing *passing)
{
    Flattened flat = {0};
    if (!flatten(&flat, type->canonical, 0) || !flat.needs[CLASS_FLOAT] ||
        !gcc_flattens(&flat, type))
        return false;
    for (int class = 0; class < CLASS_COUNT; class ++)
        if (state->registers[class] + flat.needs[class] > ARGUMENT_REGISTERS)
            return false;
    for (int i = 0; i < flat.count; i++) {
        Piece piece = flat.scalars[i];
        piece.reg = (piece.reg == CLASS_FLOAT ? RV_FA0 : RV_A0) + state->registers[piece.reg]++;
        passing->pieces[passing->count++] = piece;
    }
    return true;
}

void rv_pass_argument(CallState *state, const Type *type, bool is_named, Passing *passing)
{
    if (is_named && pass_flattened(state, type, passing))
        return;
    passing->is_indirect = type_size(type) > LARGEST_DIRECT;
    passing->is_extended = true;
    int64_t size = passing->is_indirect ? WORD : (int64_t)type_size(type);
    int *used = &state->registers[CLASS_GENERAL];
    if (size > WORD && type_align(type) > WORD) {
        *used += is_named ? 0 : *used % 2;
        if (*used == ARGUMENT_REGISTERS)
            state->stack_size = align_up(state->stack_size, LARGEST_DIRECT);
    }
    pass_in_words(state, RV_A0, ARGUMENT_REGISTERS, size, passing);
}

/* A result travels as a first argument would. */
void rv_pass_result(CallState *state, const Type *type, Passing *passing)
{
    CallState alone = {0};
    rv_pass_argument(&alone, type, true, passing);
    if (passing->is_indirect)
        *state = alone;
}

Value rv_next_variadic(Builder *builder, Value list, const Type *type)
{
    return builder_va_arg_in_slots(builder, list, type, LARGEST_DIRECT,
                                   type_size(type) > WORD ? LARGEST_DIRECT : WORD);
}

/* Where an argument register is saved, so that the last one adjoins the arguments on the stack. */
static int64_t saved_offset(int64_t index)
{
    return WORD * (index - ARGUMENT_REGISTERS);
}

void rv_save_variadic(Selector *selector)
{
    int first = selector->incoming.registers[CLASS_GENERAL];
    selector->out.function->frame.header_size = -saved_offset(first);
    for (int i = first; i < ARGUMENT_REGISTERS; i++)
        risc_store(&selector->out, operand_slot(SLOT_INCOMING, saved_offset(i)), RV_A0 + i, WORD);
}

void rv_start_variadic(Selector *selector, Value list)
{
    const CallState *named = &selector->incoming;
    int64_t offset = saved_offset(named->registers[CLASS_GENERAL]) + named->stack_size;
    select_store_address(selector, operand_memory(select_reg(selector, list), 0),
                         operand_slot(SLOT_INCOMING, offset));
}
