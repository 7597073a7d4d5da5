/*
 * Bit-fields, as shifts and masks on whole bytes. An access stays within the run of bit-fields
 * that the field belongs to, since another thread may own the members around it. A field that no
 * single access covers, as in a packed struct, is taken in several.
 */
#include "targets/legalize/legalizer.h"

typedef struct {
    int64_t first, end;
} Span;

/* The bytes of the record that an access to the field may touch. */
static Span own_bytes(const Field *field)
{
    const Record *record = field->record;
    Span span = {(int64_t)field->bit_offset / 8, (int64_t)record->size};
    if (record->is_union)
        return span;
    const Field *other = field;
    while (other > record->fields && other[-1].is_bit_field && other[-1].bit_width)
        span.first = (int64_t)(--other)->bit_offset / 8;
    for (other = field + 1; other < record->fields + record->field_count; other++)
        if (!other->is_bit_field || !other->bit_width)
            return (Span){span.first, (int64_t)(other->bit_offset + 7) / 8};
    return span;
}

/* The bytes of one access that covers the bits, or else as many of the first ones as it can. */
static Span choose_unit(Span allowed, int64_t bit, int width)
{
    Span needed = {bit / 8, (bit + width + 7) / 8};
    /* Neighbours that use the same unit let the passes forward one's store to the other's load. */
    static const int sizes[] = {4, 2, 1, 8};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        int64_t first = needed.first / sizes[i] * sizes[i];
        if (first >= allowed.first && first + sizes[i] >= needed.end &&
            first + sizes[i] <= allowed.end)
            return (Span){first, first + sizes[i]};
    }
    int64_t size = 8;
    while (size > needed.end - needed.first)
        size /= 2;
    return (Span){needed.first, needed.first + size};
}

typedef struct {
    Builder *builder;
    const Place *place;
    Span allowed;
} Access;

static const Type *unit_type(const Access *access, Span unit)
{
    return type_integer_of_size(access->builder->function->module->types, unit.end - unit.first,
                                false);
}

static const Type *word_type(const Builder *builder, int64_t size, bool is_signed)
{
    return type_integer_of_size(builder->function->module->types, size > 4 ? 8 : 4, is_signed);
}

static int64_t low_mask(int width)
{
    return (int64_t)(UINT64_MAX >> (64 - width));
}

/* Reads at most 64 bits, extended to 4 or 8 bytes. */
static Value read_bits(const Access *access, int64_t bit, int width, bool is_signed)
{
    Builder *builder = access->builder;
    Span unit = choose_unit(access->allowed, bit, width);
    int shift = (int)(bit - unit.first * 8), present = (int)(unit.end * 8 - bit);
    if (present < width) {
        Value low = build_convert(builder, builder->uint64, read_bits(access, bit, present, false));
        Value high = read_bits(access, bit + present, width - present, is_signed);
        high = build_with_number(builder, OP_SHL, build_convert(builder, builder->uint64, high),
                                 present);
        return build_convert(builder, word_type(builder, 8, is_signed),
                             build_binary(builder, OP_OR, low, high));
    }
    const Type *type = word_type(builder, unit.end - unit.first, is_signed);
    int bits = (int)type_size(type) * 8;
    Value word = build_convert(
        builder, type, place_load(builder, access->place, unit.first, unit_type(access, unit)));
    if (is_signed) {
        word = build_with_number(builder, OP_SHL, word, bits - shift - width);
        return build_with_number(builder, OP_SHR, word, bits - width);
    }
    word = build_with_number(builder, OP_SHR, word, shift);
    return present == width ? word : build_with_number(builder, OP_AND, word, low_mask(width));
}

static void write_bits(const Access *access, int64_t bit, int width, Value value)
{
    Builder *builder = access->builder;
    Span unit = choose_unit(access->allowed, bit, width);
    int shift = (int)(bit - unit.first * 8), present = MIN(width, (int)(unit.end * 8 - bit));
    const Type *type = word_type(builder, unit.end - unit.first, false);
    Value word = build_convert(builder, type, value);
    if (present < (unit.end - unit.first) * 8) {
        Value old = place_load(builder, access->place, unit.first, unit_type(access, unit));
        old = build_with_number(builder, OP_AND, build_convert(builder, type, old),
                                (int64_t)~((uint64_t)low_mask(present) << shift));
        word = build_with_number(builder, OP_AND, word, low_mask(present));
        word = build_binary(builder, OP_OR, old, build_with_number(builder, OP_SHL, word, shift));
    }
    place_store(builder, access->place, unit.first,
                build_convert(builder, unit_type(access, unit), word));
    if (present < width) {
        value = build_convert(builder, builder->uint64, value);
        write_bits(access, bit + present, width - present,
                   build_with_number(builder, OP_SHR, value, present));
    }
}

void legalize_bit_field(Legalizer *legalizer, const Instr *access, const Place *place)
{
    Builder *builder = &legalizer->builder;
    const Field *field = access->path->steps[access->path->step_count - 1].member;
    Access bits = {builder, place, own_bytes(field)};
    int64_t bit = (int64_t)field->bit_offset;
    int low_width = MIN(field->bit_width, 64), high_width = field->bit_width - low_width;
    bool is_signed = field->type->is_signed;

    if (access->op == OP_STORE) {
        Value old = access->args[access->arg_count - 1];
        Pair pair = type_is_wide(old_type(legalizer, old))
                        ? legal_pair(legalizer, old)
                        : (Pair){legal_value(legalizer, old), NO_VALUE};
        write_bits(&bits, bit, low_width, pair.low);
        if (high_width)
            write_bits(&bits, bit + 64, high_width, pair.high);
        return;
    }
    const Type *type = legal_type(legalizer, old_type(legalizer, access->dest));
    Value low = read_bits(&bits, bit, low_width, is_signed);
    if (high_width) {
        Value high = read_bits(&bits, bit + 64, high_width, is_signed);
        high = build_convert(builder, builder->uint64, high);
        pair_assign(legalizer, access->dest,
                    (Pair){build_convert(builder, builder->uint64, low), high});
    } else if (type_is_wide(type)) {
        pair_assign(legalizer, access->dest, pair_widen(builder, low));
    } else {
        legal_assign(legalizer, access->dest, build_convert(builder, type, low));
    }
}
