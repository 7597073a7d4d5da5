/* Makes types: each constructor fills in a pattern and looks it up in one hash table. */
#include "rtl/type.h"

#include <string.h>

const DataModel DATA_MODEL_X86_64 = {
    .size = {1, 1, 1, 1, 1, 2, 2, 4, 4, 8, 8, 8, 8, 16, 16, 4, 8, 16},
    .align = {1, 1, 1, 1, 1, 2, 2, 4, 4, 8, 8, 8, 8, 16, 16, 4, 8, 16},
    .pointer_size = 8,
    .char_is_signed = true,
    .size_kind = TYPE_ULONG,
    .ptrdiff_kind = TYPE_LONG,
    .long_double = LONG_DOUBLE_X87,
};

struct TypeTable {
    Arena *arena;
    DataModel model;
    GHashTable *interned;
    const Type *basic[TYPE_BASIC_COUNT];
};

const char *type_basic_name(TypeKind kind)
{
    static const char *const names[TYPE_BASIC_COUNT] = {"void",
                                                        "_Bool",
                                                        "char",
                                                        "signed char",
                                                        "unsigned char",
                                                        "short",
                                                        "unsigned short",
                                                        "int",
                                                        "unsigned",
                                                        "long",
                                                        "unsigned long",
                                                        "long long",
                                                        "unsigned long long",
                                                        "__int128",
                                                        "unsigned __int128",
                                                        "float",
                                                        "double",
                                                        "long double"};
    return names[kind];
}

static guint hash_type(const void *key)
{
    const Type *type = key;
    guint hash = type->kind * 16 + type->qualifiers;
    const void *parts[] = {type->base, type->bound, type->record, type->aliased,
                           type->alias.declaration};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        hash = hash * 31 + g_direct_hash(parts[i]);
    for (int i = 0; i < type->param_count; i++)
        hash = hash * 31 + g_direct_hash(type->params[i]);
    if (type->alias.name)
        hash += g_str_hash(type->alias.name);
    if (type->alias.identity)
        hash += g_str_hash(type->alias.identity);
    return hash * 31 + (guint)type->length;
}

static bool aliases_equal(const Alias *a, const Alias *b)
{
    return !g_strcmp0(a->name, b->name) && !g_strcmp0(a->assumption, b->assumption) &&
           !g_strcmp0(a->identity, b->identity) && a->varies == b->varies && a->align == b->align &&
           a->declaration == b->declaration;
}

static gboolean types_equal(const void *left, const void *right)
{
    const Type *a = left, *b = right;
    return a->kind == b->kind && a->qualifiers == b->qualifiers && a->base == b->base &&
           a->length == b->length && a->bound == b->bound && a->record == b->record &&
           a->is_variadic == b->is_variadic && a->has_prototype == b->has_prototype &&
           a->own_size == b->own_size && a->aliased == b->aliased &&
           aliases_equal(&a->alias, &b->alias) && a->param_count == b->param_count &&
           (!a->param_count || !memcmp(a->params, b->params, a->param_count * sizeof *a->params));
}

static const Type *intern(TypeTable *table, Type pattern);

static const char *keep_text(TypeTable *table, const char *text)
{
    return text ? arena_strdup(table->arena, text) : NULL;
}

static const Type *find_unqualified(TypeTable *table, const Type *type)
{
    if (!type->qualifiers)
        return type;
    /* The name of `typedef const int T` cannot be written without its qualifier. */
    if (type->aliased && type->aliased->qualifiers) {
        if (!type->alias.varies)
            return type->aliased->unqualified;
        Alias nameless = {.identity = type->alias.name ? type->alias.name : type->alias.identity,
                          .varies = true};
        return type_alias(table, type->aliased->unqualified, &nameless);
    }
    Type pattern = *type;
    pattern.qualifiers = 0;
    return intern(table, pattern);
}

static const Type *find_canonical(TypeTable *table, const Type *type)
{
    if (type->aliased)
        return type->aliased->canonical;
    Type pattern = *type;
    pattern.qualifiers = 0;
    if (type->base)
        pattern.base = type->base->canonical;
    const Type **params = g_new(const Type *, type->param_count + 1);
    for (int i = 0; i < type->param_count; i++)
        params[i] = type->params[i]->canonical;
    pattern.params = params;
    const Type *canonical = intern(table, pattern);
    g_free(params);
    return canonical;
}

static const Type *intern(TypeTable *table, Type pattern)
{
    Type *type = g_hash_table_lookup(table->interned, &pattern);
    if (type)
        return type;
    type = arena_copy(table->arena, &pattern, sizeof pattern);
    type->params = arena_copy(table->arena, pattern.params, pattern.param_count * sizeof(Type *));
    type->alias.name = keep_text(table, pattern.alias.name);
    type->alias.assumption = keep_text(table, pattern.alias.assumption);
    type->alias.identity = keep_text(table, pattern.alias.identity);
    g_hash_table_add(table->interned, type);
    type->unqualified = find_unqualified(table, type);
    type->canonical = find_canonical(table, type);
    return type;
}

static bool kind_is_signed(const DataModel *model, TypeKind kind)
{
    if (kind == TYPE_CHAR)
        return model->char_is_signed;
    return kind >= TYPE_SCHAR && kind <= TYPE_UINT128 && (kind - TYPE_SCHAR) % 2 == 0;
}

TypeTable *type_table_new(Arena *arena, const DataModel *model)
{
    TypeTable *table = ARENA_NEW(arena, TypeTable);
    table->arena = arena;
    table->model = *model;
    table->interned = arena_hash_table(arena, hash_type, types_equal);
    for (TypeKind kind = TYPE_VOID; kind < TYPE_BASIC_COUNT; kind++)
        table->basic[kind] = intern(table, (Type){.kind = kind,
                                                  .is_signed = kind_is_signed(model, kind),
                                                  .own_size = model->size[kind],
                                                  .own_align = model->align[kind]});
    return table;
}

const DataModel *type_table_model(const TypeTable *table)
{
    return &table->model;
}

const Type *type_basic(TypeTable *table, TypeKind kind)
{
    return table->basic[kind];
}

const Type *type_integer_of_size(TypeTable *table, uint64_t size, bool is_signed)
{
    for (int kind = TYPE_SCHAR; kind <= TYPE_INT128; kind += 2)
        if (table->model.size[kind] == size)
            return table->basic[kind + !is_signed];
    return NULL;
}

const Type *type_complex(TypeTable *table, const Type *part)
{
    return intern(table, (Type){.kind = TYPE_COMPLEX,
                                .base = part,
                                .own_size = 2 * type_size(part),
                                .own_align = type_align(part)});
}

const Type *type_pointer(TypeTable *table, const Type *pointee)
{
    uint64_t size = table->model.pointer_size;
    return intern(
        table, (Type){.kind = TYPE_POINTER, .base = pointee, .own_size = size, .own_align = size});
}

const Type *type_array(TypeTable *table, const Type *element, int64_t length)
{
    return intern(table, (Type){.kind = TYPE_ARRAY, .base = element, .length = length});
}

const Type *type_variable_array(TypeTable *table, const Type *element, const struct Node *bound)
{
    return intern(
        table,
        (Type){.kind = TYPE_ARRAY, .base = element, .length = LENGTH_VARIABLE, .bound = bound});
}

const Type *type_record(TypeTable *table, const Record *record)
{
    return intern(table, (Type){.kind = TYPE_RECORD, .record = record});
}

const Type *type_function(TypeTable *table, const Type *result, const Type *const *params,
                          int param_count, bool is_variadic, bool has_prototype)
{
    return intern(table, (Type){.kind = TYPE_FUNCTION,
                                .base = result,
                                .params = params,
                                .param_count = param_count,
                                .is_variadic = is_variadic,
                                .has_prototype = has_prototype,
                                .own_size = 1,
                                .own_align = 1});
}

const Type *type_opaque(TypeTable *table, const char *name, uint64_t size, uint64_t align)
{
    return intern(
        table,
        (Type){.kind = TYPE_OPAQUE, .alias.identity = name, .own_size = size, .own_align = align});
}

const Type *type_alias(TypeTable *table, const Type *aliased, const Alias *alias)
{
    Type pattern = *aliased;
    pattern.aliased = aliased;
    pattern.alias = *alias;
    if (!alias->align)
        pattern.alias.align = aliased->alias.align;
    return intern(table, pattern);
}

const Type *type_qualified(TypeTable *table, const Type *type, unsigned qualifiers)
{
    if (!(qualifiers & ~type->qualifiers) || type->kind == TYPE_FUNCTION)
        return type;
    if (type->kind == TYPE_ARRAY)
        return type_with_base(table, type, type_qualified(table, type->base, qualifiers));
    Type pattern = *type;
    pattern.qualifiers |= qualifiers;
    return intern(table, pattern);
}

const Type *type_with_base(TypeTable *table, const Type *type, const Type *base)
{
    Type pattern = *type;
    pattern.base = base;
    pattern.aliased = NULL;
    pattern.alias = (Alias){0};
    return intern(table, pattern);
}

uint64_t type_size(const Type *type)
{
    if (type->kind == TYPE_ARRAY)
        return type->length < 0 ? 0 : (uint64_t)type->length * type_size(type->base);
    return type->kind == TYPE_RECORD ? type->record->size : type->own_size;
}

uint64_t type_align(const Type *type)
{
    if (type->alias.align)
        return type->alias.align;
    if (type->kind == TYPE_ARRAY)
        return type_align(type->base);
    return MAX(1, type->kind == TYPE_RECORD ? type->record->align : type->own_align);
}

bool type_has_variable_size(const Type *type)
{
    for (; type->kind == TYPE_ARRAY; type = type->base)
        if (type->length == LENGTH_VARIABLE)
            return true;
    return false;
}

bool type_is_variably_modified(const Type *type)
{
    for (; type; type = type->base)
        if (type->length == LENGTH_VARIABLE)
            return true;
    return false;
}

bool type_is_nameable(const Type *type)
{
    if (type->aliased)
        return type->alias.name != NULL;
    if (type->kind == TYPE_POINTER)
        return type_is_nameable(type->base);
    /* An array's length and a function's parameters may come from macros. */
    return type->kind < TYPE_BASIC_COUNT || (type->kind == TYPE_RECORD && type->record->tag);
}
