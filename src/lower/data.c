/* Static data: the bytes and relocations of initializers, and the symbols that lowering adds. */
#include "rtl/bits.h"
#include "src/lower/closed.h"
#include "src/lower/fold.h"

#include <string.h>

typedef struct AddedSymbols {
    GHashTable *strings;   /* a set, by contents */
    GHashTable *functions; /* by link name */
} AddedSymbols;

static guint hash_contents(const void *key)
{
    const Symbol *symbol = key;
    guint hash = 0;
    for (uint64_t i = 0; i < symbol->size; i++)
        hash = hash * 31 + symbol->data[i];
    return hash;
}

static gboolean contents_equal(const void *left, const void *right)
{
    const Symbol *a = left, *b = right;
    return a->type == b->type && !memcmp(a->data, b->data, a->size);
}

static AddedSymbols *added_symbols(Unit *unit)
{
    if (unit->added_symbols)
        return unit->added_symbols;
    AddedSymbols *added = unit->added_symbols = ARENA_NEW(unit->arena, AddedSymbols);
    added->strings = arena_hash_table(unit->arena, hash_contents, contents_equal);
    added->functions = arena_hash_table(unit->arena, g_str_hash, g_str_equal);
    VEC_EACH (Symbol *, symbol, unit->module->symbols)
        if ((*symbol)->kind == SYMBOL_FUNCTION)
            g_hash_table_insert(added->functions, (char *)(*symbol)->link_name, *symbol);
    return added;
}

static Symbol *add_constant_object(Unit *unit, const Type *type)
{
    Symbol *symbol = module_add_symbol(unit->module, SYMBOL_STATIC, NULL, type);
    symbol->link_name = arena_printf(unit->arena, ".Lconstant.%d", symbol->id);
    symbol->is_defined = symbol->is_read_only = true;
    return symbol;
}

const Symbol *string_symbol(Unit *unit, const uint8_t *bytes, const Type *type)
{
    GHashTable *strings = added_symbols(unit)->strings;
    Symbol pattern = {.type = type->canonical, .size = type_size(type), .data = bytes};
    Symbol *symbol = g_hash_table_lookup(strings, &pattern);
    if (!symbol) {
        symbol = add_constant_object(unit, pattern.type);
        symbol->data = bytes;
        g_hash_table_add(strings, symbol);
    }
    return symbol;
}

const Symbol *library_symbol(Unit *unit, const char *name, const Type *type)
{
    GHashTable *functions = added_symbols(unit)->functions;
    Symbol *symbol = g_hash_table_lookup(functions, name);
    if (!symbol) {
        symbol =
            module_add_symbol(unit->module, SYMBOL_FUNCTION, arena_strdup(unit->arena, name), type);
        symbol->is_external = true;
        g_hash_table_insert(functions, (char *)symbol->name, symbol);
    }
    return symbol;
}

/* The contents of an object under construction. */
typedef struct {
    Folder folder;
    const DataModel *model;
    uint64_t size;
    uint8_t *bytes;     /* NULL while all are zero */
    GTree *relocations; /* a set, by offset */
    const Expr *culprit;
} Image;

static int compare_offsets(const void *left, const void *right, void *unused G_GNUC_UNUSED)
{
    const Relocation *a = left, *b = right;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

static uint8_t *bytes_at(Image *image, uint64_t offset)
{
    if (!image->bytes)
        image->bytes = arena_alloc(image->folder.unit->arena, image->size + 1);
    return image->bytes + offset;
}

static void erase(Image *image, uint64_t offset, uint64_t size)
{
    if (image->bytes)
        memset(image->bytes + offset, 0, size);
    for (;;) {
        GTreeNode *node = g_tree_lower_bound(image->relocations, &(Relocation){.offset = offset});
        const Relocation *relocation = node ? g_tree_node_key(node) : NULL;
        if (!relocation || relocation->offset >= offset + size)
            return;
        g_tree_remove(image->relocations, relocation);
    }
}

static void write_bit_field(Image *image, uint64_t bit_offset, int width, Bits bits)
{
    bool big_endian = image->model->big_endian;
    for (int i = 0; i < width; i++) {
        uint64_t position = bit_offset + (uint64_t)(big_endian ? width - 1 - i : i);
        uint8_t mask = (uint8_t)(1U << (big_endian ? 7 - position % 8 : position % 8));
        uint8_t *byte = bytes_at(image, position / 8);
        *byte = ((i < 64 ? bits.low : bits.high) >> i % 64 & 1) ? *byte | mask : *byte & ~mask;
    }
}

static void write_number(Image *image, uint64_t offset, const Type *type, Bits bits)
{
    if (bits.low || bits.high)
        bits_store(image->model, type, bits, bytes_at(image, offset));
}

static bool write_scalar(Image *image, const InitEntry *entry)
{
    Constant value;
    if (!fold_constant(&image->folder, entry->value, entry->type, &value))
        return false;
    uint64_t offset = entry->bit_offset / 8;
    if (entry->bit_field) {
        write_bit_field(image, entry->bit_offset, entry->bit_field->bit_width, value.bits);
        return !value.target;
    }
    if (value.target) {
        Bits addend = bits_extend(value.bits, image->model->pointer_size * 8, true);
        Relocation relocation = {offset, (int)type_size(entry->type), value.target, value.minus,
                                 (int64_t)addend.low};
        g_tree_insert(image->relocations, g_memdup2(&relocation, sizeof relocation), NULL);
    } else if (entry->type->kind == TYPE_COMPLEX) {
        write_number(image, offset, entry->type->base, value.bits);
        write_number(image, offset + type_size(entry->type->base), entry->type->base,
                     value.imaginary);
    } else {
        write_number(image, offset, entry->type, value.bits);
    }
    return true;
}

static bool write_entry(Image *image, InitEntry entry);

static bool write_aggregate(Image *image, InitEntry entry)
{
    const Expr *value = entry.value;
    if (value->kind == EXPR_CAST && value->type->record) {
        entry.value = value->operands.at[0];
        entry.type = entry.value->type;
        if (entry.type->kind == TYPE_ARRAY || entry.type->kind == TYPE_FUNCTION)
            entry.type = type_pointer(image->folder.unit->module->types, entry.type);
        return write_entry(image, entry);
    }
    value = fold_aggregate(&image->folder, value);
    if (!value)
        return false;
    if (value->kind == EXPR_STRING) {
        memcpy(bytes_at(image, entry.bit_offset / 8), value->bytes,
               MIN(type_size(entry.type), type_size(value->type)));
        return true;
    }
    VEC_EACH (const InitEntry, inner, value->entries) {
        InitEntry moved = *inner;
        moved.bit_offset += entry.bit_offset;
        if (!write_entry(image, moved))
            return false;
    }
    return true;
}

static uint64_t end_of(const InitEntry *entry)
{
    return (entry->bit_offset + entry_width(entry) + 7) / 8;
}

static bool write_entry(Image *image, InitEntry entry)
{
    image->culprit = entry.value;
    if (end_of(&entry) > image->size)
        return false;
    if (!entry.bit_field)
        erase(image, entry.bit_offset / 8, type_size(entry.type));
    bool is_aggregate = entry.type->kind == TYPE_ARRAY || entry.type->kind == TYPE_RECORD;
    return is_aggregate ? write_aggregate(image, entry) : write_scalar(image, &entry);
}

static Image image_new(Unit *unit, const Type *type, const Expr *init, bool reads_objects)
{
    Image image = {.folder = {unit, reads_objects},
                   .model = type_table_model(unit->module->types),
                   .size = type_size(type),
                   .relocations = g_tree_new_full(compare_offsets, NULL, g_free, NULL)};
    /* A flexible array member is as long as its initializer. */
    uint64_t reach = 0;
    if (init->kind == EXPR_INITIALIZER)
        VEC_EACH (const InitEntry, entry, init->entries)
            reach = MAX(reach, end_of(entry));
    const Record *record = type->record;
    const Field *last =
        record && record->field_count ? &record->fields[record->field_count - 1] : NULL;
    if (last && last->type->length == LENGTH_UNKNOWN && reach > last->bit_offset / 8) {
        uint64_t element = MAX(1, type_size(last->type->base));
        image.size += (reach - last->bit_offset / 8 + element - 1) / element * element;
    }
    return image;
}

static void image_finish(Image *image, Symbol *symbol)
{
    GTreeNode *node = symbol ? g_tree_node_first(image->relocations) : NULL;
    for (; node; node = g_tree_node_next(node))
        VEC_PUSH(image->folder.unit->arena, symbol->relocations,
                 *(const Relocation *)g_tree_node_key(node));
    if (symbol) {
        symbol->size = image->size;
        symbol->data = symbol->relocations.count ? bytes_at(image, 0) : image->bytes;
    }
    g_tree_unref(image->relocations);
}

bool define_data(Unit *unit, const Decl *variable, Refusal *refusal)
{
    if (!variable->init)
        return true;
    Image image = image_new(unit, variable->type, variable->init, true);
    bool is_constant =
        write_entry(&image, (InitEntry){.type = variable->type, .value = variable->init});
    image_finish(&image, variable->symbol);
    if (!is_constant)
        *refusal = (Refusal){image.culprit->kind == EXPR_UNSUPPORTED
                                 ? image.culprit->name
                                 : "an initializer whose value cannot be worked out",
                             &image.culprit->node.origin};
    return is_constant;
}

const Symbol *template_symbol(Unit *unit, const Expr *list)
{
    Image image = image_new(unit, list->type, list, false);
    bool is_constant = write_entry(&image, (InitEntry){.type = list->type, .value = (Expr *)list});
    Symbol *symbol = is_constant ? add_constant_object(unit, list->type->canonical) : NULL;
    image_finish(&image, symbol);
    return symbol;
}
