/* Initializes an automatic object: zeroes where there are gaps, then a store for each entry. */
#include "src/lower/closed.h"
#include "src/lower/fold.h"

/* From this many entries on, a constant list is copied from read-only data. */
enum { TEMPLATE_ENTRIES = 12 };

static void emit_zeroes(Lowering *l, Place place, const Node *node)
{
    if (type_size(place.type) > 0)
        emit(l, OP_MEMZERO, NO_VALUE,
             (Value[]){place_address(l, place, node), size_constant(l, type_size(place.type))}, 2,
             node);
}

static void emit_copy(Lowering *l, Place place, const Symbol *source, const Node *node)
{
    Value from = place_of_symbol(l, source, source->type).base;
    if (source->size > 0)
        emit(l, OP_MEMCOPY, NO_VALUE,
             (Value[]){place_address(l, place, node), from, size_constant(l, source->size)}, 3,
             node);
}

/* A short string in a long array is not padded in the data. */
static void emit_string(Lowering *l, Place place, const Expr *string)
{
    enum { LONGEST_PADDING = 32 };
    uint64_t size = type_size(place.type), used = MIN(size, type_size(string->type));
    uint64_t length = used;
    while (length > 0 && !string->bytes[length - 1])
        length--;
    if (used < size || size - length > LONGEST_PADDING) {
        emit_zeroes(l, place, &string->node);
        used = length;
    }
    const Type *bytes = type_array(l->types, basic_type(l, TYPE_CHAR), (int64_t)used);
    emit_copy(l, place, string_symbol(l->unit, string->bytes, bytes), &string->node);
}

/* Narrows `place` to the part that an entry names, by a path that the passes can follow. */
static bool find_part(Lowering *l, Place *place, uint64_t bit_offset, const InitEntry *entry)
{
    const Type *type = place->type;
    if (bit_offset == 0 && type->canonical == entry->type->canonical &&
        place->bit_field == entry->bit_field)
        return true;
    if (type->kind == TYPE_COMPLEX && type->base->canonical == entry->type->canonical) {
        *place = place_of_part(l, *place, bit_offset != 0, &entry->value->node);
        return true;
    }
    if (type->kind == TYPE_ARRAY && bit_offset < type_size(type) * 8) {
        uint64_t stride = type_size(type->base) * 8;
        *place = place_element(l, *place, size_constant(l, bit_offset / stride));
        return find_part(l, place, bit_offset % stride, entry);
    }
    for (int i = 0; type->record && i < type->record->field_count; i++) {
        const Field *field = &type->record->fields[i];
        if (bit_offset - field->bit_offset >= type_size(field->type) * 8)
            continue;
        Place member = place_member(l, *place, field);
        if (find_part(l, &member, bit_offset - field->bit_offset, entry)) {
            *place = member;
            return true;
        }
    }
    return false;
}

static bool leaves_gaps(const Expr *list)
{
    uint64_t next = 0;
    VEC_EACH (const InitEntry, entry, list->entries) {
        if (entry->bit_offset != next || entry->bit_field)
            return true;
        next += type_size(entry->type) * 8;
    }
    return next != type_size(list->type) * 8;
}

static void lower_entries(Lowering *l, Place whole, const Expr *list)
{
    GHashTable *values = arena_hash_table(l->arena, NULL, NULL);
    VEC_EACH (const InitEntry, entry, list->entries) {
        Place part = whole;
        const Expr *expr = entry->value;
        if (type_size(entry->type) == 0) {
            if (expr->kind != EXPR_INITIALIZER)
                lower_effects(l, expr);
            continue;
        }
        if (!find_part(l, &part, entry->bit_offset, entry))
            refuse(l, &expr->node, "an initializer for something outside the object");
        if (entry->type->kind == TYPE_ARRAY || expr->kind == EXPR_INITIALIZER) {
            lower_initializer(l, part, expr);
            continue;
        }
        /* The entries of a range share one evaluation. */
        Value value = GPOINTER_TO_INT(g_hash_table_lookup(values, expr));
        if (!value)
            value = lower_value(l, expr);
        g_hash_table_insert(values, (Expr *)expr, GINT_TO_POINTER(value));
        place_write(l, part, value, &expr->node);
    }
}

void lower_initializer(Lowering *l, Place place, const Expr *initializer)
{
    const Node *node = &initializer->node;
    if (initializer->kind == EXPR_UNSUPPORTED)
        refuse(l, node, initializer->name);
    if (place.type->kind == TYPE_ARRAY) {
        initializer = fold_aggregate(&(Folder){.unit = l->unit}, initializer);
        if (!initializer || type_has_variable_size(place.type))
            refuse(l, node, "this initializer for an array");
    }
    if (place.type->kind == TYPE_ARRAY && initializer->kind == EXPR_STRING) {
        emit_string(l, place, initializer);
        return;
    }
    if (initializer->kind != EXPR_INITIALIZER || type_is_scalar(place.type)) {
        place_write(l, place, lower_value(l, initializer), node);
        return;
    }
    bool is_dense = (uint64_t)initializer->entries.count * 32 >= type_size(place.type);
    const Symbol *template = initializer->entries.count >= TEMPLATE_ENTRIES && is_dense
                                 ? template_symbol(l->unit, initializer)
                                 : NULL;
    if (template) {
        emit_copy(l, place, template, node);
        return;
    }
    if (leaves_gaps(initializer))
        emit_zeroes(l, place, node);
    lower_entries(l, place, initializer);
}
