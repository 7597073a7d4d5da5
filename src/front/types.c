/*
 * Converts types. Typedefs, enums and typeof become aliases. A record gets its fields later than
 * its type, so that types may refer to each other in any order.
 */
#include "src/front/converter.h"

static guint hash_type(const void *key)
{
    return g_direct_hash(((const CXType *)key)->data[0]) >> 2;
}

static gboolean types_equal(const void *a, const void *b)
{
    return clang_equalTypes(*(const CXType *)a, *(const CXType *)b) != 0;
}

void start_types(Converter *c)
{
    c->converted_types = arena_hash_table(c->scratch, hash_type, types_equal);
    c->bounds = arena_hash_table(c->scratch, hash_type, types_equal);
}

static void remember(Converter *c, GHashTable *table, CXType key, const void *value)
{
    g_hash_table_insert(table, arena_copy(c->scratch, &key, sizeof key), (void *)value);
}

TypeKind basic_kind(CXType type)
{
    static const struct {
        enum CXTypeKind theirs;
        TypeKind ours;
    } KINDS[] = {{CXType_Void, TYPE_VOID},         {CXType_Bool, TYPE_BOOL},
                 {CXType_Char_S, TYPE_CHAR},       {CXType_Char_U, TYPE_CHAR},
                 {CXType_SChar, TYPE_SCHAR},       {CXType_UChar, TYPE_UCHAR},
                 {CXType_Short, TYPE_SHORT},       {CXType_UShort, TYPE_USHORT},
                 {CXType_Int, TYPE_INT},           {CXType_UInt, TYPE_UINT},
                 {CXType_Long, TYPE_LONG},         {CXType_ULong, TYPE_ULONG},
                 {CXType_LongLong, TYPE_LLONG},    {CXType_ULongLong, TYPE_ULLONG},
                 {CXType_Int128, TYPE_INT128},     {CXType_UInt128, TYPE_UINT128},
                 {CXType_Float, TYPE_FLOAT},       {CXType_Double, TYPE_DOUBLE},
                 {CXType_LongDouble, TYPE_LDOUBLE}};
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        if (KINDS[i].theirs == type.kind)
            return KINDS[i].ours;
    return TYPE_OPAQUE;
}

const Type *decayed_type(Converter *c, const Type *type)
{
    if (type->kind == TYPE_ARRAY)
        return type_pointer(c->types, type->base);
    return type->kind == TYPE_FUNCTION ? type_pointer(c->types, type) : type;
}

static uint64_t measure(long long answer)
{
    return answer < 0 ? 0 : (uint64_t)answer;
}

static const Type *opaque_type(Converter *c, CXType type)
{
    CXType bare = clang_getUnqualifiedType(clang_getCanonicalType(type));
    const char *name = take_string(c->scratch, clang_getTypeSpelling(bare));
    /* libclang crashes if it is asked to measure the likes of <builtin fn type>. */
    if (*name == '<')
        return type_basic(c->types, TYPE_VOID);
    return type_opaque(c->types, name, measure(clang_Type_getSizeOf(bare)),
                       measure(clang_Type_getAlignOf(bare)));
}

static const Type *nameless_alias(Converter *c, const Type *aliased, CXType type)
{
    uint64_t align = aliased->kind == TYPE_FUNCTION ? 0 : measure(clang_Type_getAlignOf(type));
    Alias alias = {.identity = arena_printf(c->scratch, "typeof %d", ++c->unique_count),
                   .align = align == type_align(aliased) ? 0 : align};
    return type_alias(c->types, aliased, &alias);
}

const Type *typedef_alias(Converter *c, const Decl *decl)
{
    Alias alias = {.name = decl->name, .align = decl->align, .declaration = &decl->node};
    return type_alias(c->types, decl->type, &alias);
}

static const Type *pointer_type(Converter *c, CXType type)
{
    const Type *pointee = convert_type(c, clang_getPointeeType(type));
    /* libclang shows an array or function parameter as it was written, even behind a pointer. */
    if (clang_getPointeeType(clang_getCanonicalType(type)).kind == CXType_Pointer)
        pointee = decayed_type(c, pointee);
    return type_pointer(c->types, pointee);
}

static const Type *function_type(Converter *c, CXType type)
{
    bool has_prototype = type.kind == CXType_FunctionProto;
    int count = has_prototype ? clang_getNumArgTypes(type) : 0;
    const Type **params = ARENA_ARRAY(c->scratch, const Type *, count + 1);
    for (int i = 0; i < count; i++)
        params[i] = decayed_type(c, convert_type(c, clang_getArgType(type, i)))->unqualified;
    return type_function(c->types, convert_type(c, clang_getResultType(type))->unqualified, params,
                         count, has_prototype && clang_isFunctionTypeVariadic(type), has_prototype);
}

static const Type *atomic_type(Converter *c, CXType type)
{
    const Type *value = convert_type(c, clang_Type_getValueType(type));
    if (measure(clang_Type_getSizeOf(type)) != type_size(value))
        return opaque_type(c, type);
    if (measure(clang_Type_getAlignOf(type)) > type_align(value))
        value = nameless_alias(c, value, type);
    return type_qualified(c->types, value, QUAL_ATOMIC);
}

/* The type under an attribute that does not change it, such as _Nonnull; else the type itself. */
static CXType without_attribute(CXType type)
{
    CXType modified = clang_Type_getModifiedType(type);
    if (modified.kind == CXType_Invalid)
        return type;
    CXType before = clang_getUnqualifiedType(clang_getCanonicalType(modified));
    CXType after = clang_getUnqualifiedType(clang_getCanonicalType(type));
    bool is_function = clang_getResultType(type).kind != CXType_Invalid;
    return is_function || clang_equalTypes(before, after) ? modified : type;
}

/* Of typeof and other sugar, libclang gives only the canonical type. */
static const Type *unexposed_type(Converter *c, CXType type)
{
    CXType canonical = clang_getCanonicalType(type), modified = without_attribute(type);
    if (canonical.kind == type.kind)
        return opaque_type(c, type);
    if (!clang_equalTypes(modified, type))
        return convert_type(c, modified);
    return nameless_alias(c, convert_type(c, canonical), type);
}

static const Node *find_bound(Converter *c, CXType array)
{
    CXType key = clang_getUnqualifiedType(array);
    return g_hash_table_lookup(c->bounds, &key);
}

static const Type *convert_unqualified(Converter *c, CXType type)
{
    switch (type.kind) {
    case CXType_Elaborated:
        return convert_type(c, clang_Type_getNamedType(type));
    case CXType_Typedef:
        return typedef_alias(c, convert_decl(c, clang_getTypeDeclaration(type)));
    case CXType_Record:
    case CXType_Enum:
        return convert_decl(c, clang_getTypeDeclaration(type))->type;
    case CXType_Pointer:
        return pointer_type(c, type);
    case CXType_ConstantArray:
    case CXType_IncompleteArray:
        return type_array(c->types, convert_type(c, clang_getElementType(type)),
                          MAX(clang_getArraySize(type), LENGTH_UNKNOWN));
    case CXType_VariableArray:
        return type_variable_array(c->types, convert_type(c, clang_getElementType(type)),
                                   find_bound(c, type));
    case CXType_FunctionProto:
    case CXType_FunctionNoProto:
        return function_type(c, type);
    case CXType_Complex: {
        const Type *part = convert_type(c, clang_getElementType(type));
        return type_is_arithmetic(part) ? type_complex(c->types, part) : opaque_type(c, type);
    }
    case CXType_Atomic:
        return atomic_type(c, type);
    case CXType_Attributed:
    case CXType_Auto:
    case CXType_Unexposed:
        return unexposed_type(c, type);
    default:
        return basic_kind(type) == TYPE_OPAQUE ? opaque_type(c, type)
                                               : type_basic(c->types, basic_kind(type));
    }
}

const Type *convert_type(Converter *c, CXType type)
{
    const Type *converted = g_hash_table_lookup(c->converted_types, &type);
    if (converted)
        return converted;
    unsigned qualifiers = (clang_isConstQualifiedType(type) ? QUAL_CONST : 0) |
                          (clang_isVolatileQualifiedType(type) ? QUAL_VOLATILE : 0) |
                          (clang_isRestrictQualifiedType(type) ? QUAL_RESTRICT : 0);
    /* An address space would be lost by any type that we could write. */
    bool is_elsewhere = type.kind != CXType_Invalid && clang_getAddressSpace(type) != 0;
    converted = is_elsewhere ? opaque_type(c, type) : convert_unqualified(c, type);
    converted = type_qualified(c->types, converted, qualifiers);
    /* The bounds of a variable type may not be known yet. */
    if (!type_is_variably_modified(converted))
        remember(c, c->converted_types, type, converted);
    return converted;
}

static bool is_integer_expr(Converter *c, CXCursor cursor)
{
    return type_is_integer(convert_type(c, clang_getCursorType(cursor)));
}

/* The bounds are listed from the innermost dimension outwards, constant ones too. */
static void pair_bounds(Converter *c, CXType type, const CXCursor *children, int count)
{
    for (;;) {
        while (count > 0 && !clang_isExpression(children[count - 1].kind))
            count--;
        if (count == 0)
            return;
        CXCursor last = children[count - 1];
        if (type.kind == CXType_Pointer) {
            type = clang_getPointeeType(type);
        } else if (type.kind == CXType_FunctionProto || type.kind == CXType_FunctionNoProto) {
            type = clang_getResultType(type);
        } else if (clang_getElementType(type).kind != CXType_Invalid && is_integer_expr(c, last)) {
            if (type.kind == CXType_VariableArray && !find_bound(c, type)) {
                const Node *bound = &convert_expr(c, last)->node;
                remember(c, c->bounds, clang_getUnqualifiedType(type), bound);
                remember(c, c->bounds, clang_getUnqualifiedType(clang_getCanonicalType(type)),
                         bound);
            }
            count -= type.kind != CXType_IncompleteArray;
            type = clang_getElementType(type);
        } else if (type.kind == CXType_Attributed) {
            type = clang_Type_getModifiedType(type);
        } else if (type.kind == CXType_Unexposed &&
                   clang_getCanonicalType(type).kind != CXType_Unexposed) {
            type = clang_getCanonicalType(type);
        } else {
            convert_expr(c, last); /* the operand of typeof, whose casts may hold the bounds */
            return;
        }
    }
}

const Type *convert_written_type(Converter *c, CXType type, const CXCursor *children, int count)
{
    const Type *converted = convert_type(c, type);
    if (!type_is_variably_modified(converted))
        return converted;
    pair_bounds(c, type, children, count);
    return convert_type(c, type);
}

const Type *convert_tag_type(Converter *c, Entity *tag)
{
    Decl *decl = tag->decl;
    if (tag->principal.kind == CXCursor_EnumDecl) {
        CXType integer = clang_getCanonicalType(clang_getEnumDeclIntegerType(tag->principal));
        TypeKind kind = basic_kind(integer) == TYPE_OPAQUE ? TYPE_UINT : basic_kind(integer);
        Alias alias = {.name = decl->name ? arena_printf(c->scratch, "enum %s", decl->name) : NULL,
                       .declaration = &decl->node};
        return type_alias(c->types, type_basic(c->types, kind), &alias);
    }
    CXType type = clang_getCursorType(tag->principal);
    tag->record = ARENA_NEW(c->arena, Record);
    *tag->record = (Record){.tag = decl->name,
                            .is_union = tag->principal.kind == CXCursor_UnionDecl,
                            .is_complete = clang_Type_getSizeOf(type) >= 0,
                            .size = measure(clang_Type_getSizeOf(type)),
                            .align = measure(clang_Type_getAlignOf(type)),
                            .declaration = &decl->node};
    if (tag->record->is_complete)
        VEC_PUSH(c->scratch, c->unfilled_records, tag);
    return type_record(c->types, tag->record);
}

static void fill_record(Converter *c, const Entity *tag)
{
    g_auto(Cursors) cursors = record_fields(clang_getCursorType(tag->principal));
    Record *record = tag->record;
    record->fields = ARENA_ARRAY(c->arena, Field, cursors.count + 1);
    record->field_count = cursors.count;
    for (int i = 0; i < cursors.count; i++) {
        CXCursor cursor = cursors.at[i];
        const Decl *decl = convert_decl(c, cursor);
        record->fields[i] = (Field){.name = decl->name,
                                    .type = decl->type,
                                    .record = record,
                                    .bit_offset = measure(clang_Cursor_getOffsetOfField(cursor)),
                                    .bit_width = MAX(0, clang_getFieldDeclBitWidth(cursor)),
                                    .is_bit_field = clang_Cursor_isBitField(cursor),
                                    .declaration = &decl->node};
        entity_of(c, cursor)->field = &record->fields[i];
        uint64_t align = field_alignment(c, cursor);
        align = MAX(align, type_align(decl->type));
        record->member_align = MAX(record->member_align, MIN(align, record->align));
    }
}

void fill_records(Converter *c)
{
    while (c->unfilled_records.count > 0)
        fill_record(c, c->unfilled_records.at[--c->unfilled_records.count]);
}
