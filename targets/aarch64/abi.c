/*
 * AAPCS64. A value made of one to four floats of one type takes a vector register for each. Any
 * other takes up to two general registers, or travels by address. What does not fit goes whole to
 * the stack, and closes its class of registers. Unnamed arguments travel as named ones do.
 */
#include "targets/aarch64/aarch64.h"
#include "targets/builder.h"

enum { ARGUMENT_REGISTERS = 8, WORD = 8, QUAD = 16, MOST_FLOATS = 4 };

/* The fields of a va_list: the next argument on the stack, then for each class the end of its saved
 * registers and the negative offset of the next. */
enum { NEXT_ON_STACK = 0, TOPS = 8, OFFSETS = 24 };
static const int64_t SAVED_SIZES[CLASS_COUNT] = {WORD, QUAD};
static const Reg FIRST_REGISTERS[CLASS_COUNT] = {0, A64_V0};

typedef struct {
    RegClass class;
    int count;    /* of registers */
    int64_t part; /* the bytes in each */
    int64_t size, align;
    bool is_indirect;
} Shape;

/* Whether it holds nothing but floats of one size, without padding. The first sets *part. */
static bool is_homogeneous(const Type *type, int64_t *part)
{
    type = type->canonical;
    if (type->kind == TYPE_ARRAY || type->kind == TYPE_COMPLEX)
        return (type->kind == TYPE_COMPLEX || type->length > 0) && is_homogeneous(type->base, part);
    if (type->kind != TYPE_RECORD) {
        *part = *part ? *part : (int64_t)type_size(type);
        return type_is_floating(type) && *part == (int64_t)type_size(type);
    }
    uint64_t filled = 0;
    for (int i = 0; i < type->record->field_count; i++) {
        const Field *field = &type->record->fields[i];
        if (field->is_bit_field && !field->bit_width)
            continue;
        if (!is_homogeneous(field->type, part))
            return false;
        uint64_t size = type_size(field->type);
        filled = type->record->is_union ? MAX(filled, size) : filled + size;
    }
    return filled == type_size(type);
}

static Shape shape_of(const Type *type)
{
    type = type->canonical;
    uint64_t align = type->kind == TYPE_RECORD ? type->record->member_align : type_align(type);
    int64_t size = (int64_t)type_size(type), part = 0;
    Shape shape = {.size = size, .align = size && align > WORD ? QUAD : WORD};
    if (size && is_homogeneous(type, &part) && size <= MOST_FLOATS * part)
        shape.class = CLASS_FLOAT;
    else if (size > QUAD)
        shape = (Shape){.size = WORD, .align = WORD, .is_indirect = true};
    shape.part = shape.class == CLASS_FLOAT ? part : WORD;
    shape.count = (int)(align_up(shape.size, shape.part) / shape.part);
    return shape;
}

static bool needs_even_register(Shape shape)
{
    return shape.class == CLASS_GENERAL && shape.align == QUAD;
}

void a64_pass_argument(CallState *state, const Type *type, bool is_named, Passing *passing)
{
    (void)is_named;
    Shape shape = shape_of(type);
    int *used = &state->registers[shape.class];
    passing->is_indirect = shape.is_indirect;
    *used += needs_even_register(shape) ? *used % 2 : 0;
    if (*used + shape.count <= ARGUMENT_REGISTERS) {
        for (int64_t offset = 0; offset < shape.size; offset += shape.part)
            passing->pieces[passing->count++] =
                (Piece){FIRST_REGISTERS[shape.class] + (*used)++, offset,
                        MIN(shape.part, shape.size - offset), 0};
        return;
    }
    *used = ARGUMENT_REGISTERS;
    int64_t place = align_up(state->stack_size, shape.align);
    passing->pieces[passing->count++] = (Piece){NO_REG, 0, shape.size, place};
    state->stack_size = place + align_up(shape.size, WORD);
}

void a64_pass_result(CallState *state, const Type *type, Passing *passing)
{
    (void)state;
    a64_pass_argument(&(CallState){0}, type, true, passing);
    if (passing->is_indirect)
        passing->pieces[0].reg = A64_X8;
}

/* The offset from the top of its area at which an argument register is saved. */
static int64_t saved_offset(RegClass class, int index)
{
    return SAVED_SIZES[class] * (index - ARGUMENT_REGISTERS);
}

/* One slot holds both areas, the general one first. */
static int64_t area_top(RegClass class)
{
    return ARGUMENT_REGISTERS * (WORD + (class == CLASS_FLOAT ? QUAD : 0));
}

void a64_save_variadic(Selector *selector)
{
    int slot = machine_new_slot(selector->out.function, area_top(CLASS_FLOAT), QUAD);
    selector->variadic_slot = slot;
    for (RegClass class = 0; class < CLASS_COUNT; class ++)
        for (int i = selector->incoming.registers[class]; i < ARGUMENT_REGISTERS; i++)
            risc_store(&selector->out, operand_slot(slot, area_top(class) + saved_offset(class, i)),
                       FIRST_REGISTERS[class] + i, (int)SAVED_SIZES[class]);
}

void a64_start_variadic(Selector *selector, Value list)
{
    Emitter *out = &selector->out;
    Reg base = select_reg(selector, list);
    select_store_address(selector, operand_memory(base, NEXT_ON_STACK),
                         operand_slot(SLOT_INCOMING, selector->incoming.stack_size));
    for (RegClass class = 0; class < CLASS_COUNT; class ++) {
        select_store_address(selector, operand_memory(base, TOPS + 8 * class),
                             operand_slot(selector->variadic_slot, area_top(class)));
        Reg offset = risc_temporary(out).reg;
        a64_constant(out, offset, saved_offset(class, selector->incoming.registers[class]), 4);
        risc_store(out, operand_memory(base, OFFSETS + 4 * class), offset, 4);
    }
}

/* Floats that were saved one to a register are put side by side again. */
static Value gather(Builder *builder, Value saved, Shape shape)
{
    if (shape.count < 2 || shape.part == SAVED_SIZES[shape.class])
        return saved;
    Value whole = build_local(builder, shape.size, WORD);
    const Type *part = shape.part == WORD ? builder->int64 : builder->int32;
    for (int64_t i = 0; i < shape.count; i++)
        build_store(builder, whole, i * shape.part, build_load(builder, part, saved, i * QUAD));
    return whole;
}

Value a64_next_variadic(Builder *builder, Value list, const Type *type)
{
    Shape shape = shape_of(type);
    Value offset = build_load(builder, builder->int32, list, OFFSETS + 4 * shape.class);
    if (needs_even_register(shape))
        offset = build_with_number(builder, OP_AND,
                                   build_with_number(builder, OP_ADD, offset, WORD), -QUAD);
    Value next = build_with_number(builder, OP_ADD, offset, shape.count * SAVED_SIZES[shape.class]);
    build_store(builder, list, OFFSETS + 4 * shape.class, next);

    Value place = value_temporary(builder->function, builder->pointer);
    Choice choice = build_if(builder, build_with_number(builder, OP_LE, next, 0));
    Value top = build_load(builder, builder->pointer, list, TOPS + 8 * shape.class);
    Value saved =
        build_binary(builder, OP_PTR_ADD, top, build_convert(builder, builder->int64, offset));
    build_move(builder, place,
               shape.is_indirect ? build_load(builder, builder->pointer, saved, 0)
                                 : gather(builder, saved, shape));
    build_else(builder, choice);
    build_move(builder, place,
               builder_va_arg_in_slots(builder, list, type, shape.is_indirect ? QUAD : UINT64_MAX,
                                       shape.align));
    build_end_if(builder, choice);
    return place;
}
