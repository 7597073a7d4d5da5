/* The ranges of widths cover the ABIs with 16, 32 and 64 bits to a pointer. */
#include "rtl/widths.h"

static const struct {
    const char *name;
    Width width;
} STANDARD_TYPEDEFS[] = {{"int8_t", {8, 8}},     {"uint8_t", {8, 8}},     {"int16_t", {16, 16}},
                         {"uint16_t", {16, 16}}, {"int32_t", {32, 32}},   {"uint32_t", {32, 32}},
                         {"int64_t", {64, 64}},  {"uint64_t", {64, 64}},  {"size_t", {16, 64}},
                         {"ssize_t", {16, 64}},  {"ptrdiff_t", {16, 64}}, {"intptr_t", {16, 64}},
                         {"uintptr_t", {16, 64}}};

const char *type_standard_name(const Type *type)
{
    return type->alias.name ? type->alias.name : type->alias.identity;
}

Width type_width(const Type *type)
{
    if (type->aliased) {
        for (size_t i = 0; i < G_N_ELEMENTS(STANDARD_TYPEDEFS); i++)
            if (!g_strcmp0(type_standard_name(type), STANDARD_TYPEDEFS[i].name))
                return STANDARD_TYPEDEFS[i].width;
        return (Width){0, 0};
    }
    static const Width by_rank[] = {{8, 8}, {16, 16}, {16, 32}, {32, 64}, {64, 64}, {128, 128}};
    if (!type_is_integer(type))
        return (Width){0, 0};
    return by_rank[type->kind < TYPE_SCHAR ? 0 : (type->kind - TYPE_SCHAR) / 2];
}

const Type *type_essence(const Type *type)
{
    while (type->aliased && !type->alias.varies && !type_width(type).least)
        type = type->aliased->unqualified;
    return type;
}

bool type_is_surely_signed(const Type *type)
{
    type = type_essence(type);
    return type_width(type).least && type->is_signed && type->kind != TYPE_CHAR;
}

bool type_spans_addresses(const Type *type)
{
    type = type_essence(type);
    Width width = type_width(type);
    /* The typedefs whose width is open are those that follow the pointer's. */
    return width.least >= 64 || (type->aliased && width.least < width.most) ||
           (type->alias.identity && g_str_has_prefix(type->alias.identity, SPANS_ADDRESSES));
}

bool conversion_keeps_value(const Type *to, const Type *from)
{
    to = type_essence(to);
    from = type_essence(from);
    Width wide = type_width(to), narrow = type_width(from);
    if (to == from || !wide.least || !narrow.least || to->kind <= TYPE_CHAR)
        return to == from && type_is_integer(to);
    if (from->kind == TYPE_CHAR || to->is_signed != from->is_signed)
        return to->is_signed && wide.least > narrow.most;
    return wide.least >= narrow.most || (!to->aliased && !from->aliased && to->kind > from->kind);
}

static bool is_surely_integer(const Type *type)
{
    return type_width(type_essence(type)).least || type_spans_addresses(type);
}

bool common_type_spans_addresses(const Type *left, const Type *right)
{
    return is_surely_integer(left) && is_surely_integer(right) &&
           (type_spans_addresses(left) || type_spans_addresses(right));
}
