/* Reads the types of RTL text, and the declarations of records, aliases and the data model. */
#include "rtl/text_reader.h"

/* Code that walks types recurses, through aliases too, so their depth has a limit. */
enum { DEEPEST_TYPE = 1000, LARGEST_BASIC_SIZE = 16 };

typedef struct {
    const Type *type;
    Record *record; /* NULL for an alias */
    int depth;
} NamedType;

/* Stands for a node of the AST, which is only ever compared. */
static const struct Node *read_node(TextReader *r)
{
    void *number = GINT_TO_POINTER(reader_integer(r, 1, INT32_MAX));
    if (!g_hash_table_contains(r->nodes, number))
        g_hash_table_insert(r->nodes, number, arena_alloc(r->arena, 1));
    return g_hash_table_lookup(r->nodes, number);
}

static void reach_depth(TextReader *r, int depth)
{
    if (depth > DEEPEST_TYPE)
        reader_fail(r, "the type is nested more than %d deep", DEEPEST_TYPE);
    r->deepest_type = MAX(r->deepest_type, depth);
}

static const Type *read_array(TextReader *r)
{
    const struct Node *bound = reader_accept(r, "node") ? read_node(r) : NULL;
    int64_t length =
        bound || reader_sees(r, "]") ? LENGTH_UNKNOWN : reader_integer(r, 0, INT64_MAX);
    reader_expect(r, "]");
    const Type *element = reader_type(r);
    return bound ? type_variable_array(r->module->types, element, bound)
                 : type_array(r->module->types, element, length);
}

static const Type *read_function_type(TextReader *r, bool has_prototype)
{
    VEC(const Type *) params = {0};
    bool is_variadic = false;
    reader_expect(r, "(");
    for (bool more = !reader_sees(r, ")"); more; more = !is_variadic && reader_accept(r, ",")) {
        is_variadic = reader_accept(r, "variadic");
        if (!is_variadic)
            VEC_PUSH(r->arena, params, reader_type(r));
    }
    reader_expect(r, ")");
    return type_function(r->module->types, reader_type(r), params.at, params.count, is_variadic,
                         has_prototype);
}

static const Type *read_opaque(TextReader *r)
{
    const char *name = reader_string(r);
    uint64_t size = reader_size(r);
    return type_opaque(r->module->types, name, size, reader_size(r));
}

static const Type *read_unqualified(TextReader *r)
{
    TypeTable *types = r->module->types;
    if (reader_sees_name(r, '$')) {
        const NamedType *named = reader_known_name(r, r->names, '$');
        reach_depth(r, r->type_depth + named->depth);
        return named->type;
    }
    if (reader_accept(r, "*"))
        return type_pointer(types, reader_type(r));
    if (reader_accept(r, "["))
        return read_array(r);
    if (reader_accept(r, "complex"))
        return type_complex(types, reader_type(r));
    if (reader_accept(r, "fn"))
        return read_function_type(r, true);
    if (reader_accept(r, "old_fn"))
        return read_function_type(r, false);
    if (reader_accept(r, "opaque"))
        return read_opaque(r);
    return type_basic(types, reader_expect_one_of(r, BASIC_TYPE_WORDS, "a type"));
}

const Type *reader_type(TextReader *r)
{
    unsigned qualifiers = reader_flags(r, QUALIFIER_WORDS);
    reach_depth(r, ++r->type_depth);
    const Type *type = read_unqualified(r);
    r->type_depth--;
    return type_qualified(r->module->types, type, qualifiers);
}

static void declare_type(TextReader *r, char *name, NamedType named)
{
    g_hash_table_insert(r->names, name, arena_copy(r->arena, &named, sizeof named));
}

void reader_record(TextReader *r)
{
    char *name = reader_new_name(r, r->names, '$');
    Record *record = ARENA_NEW(r->arena, Record);
    reader_attributes(r, RECORD_ATTRIBUTES, record);
    declare_type(r, name, (NamedType){type_record(r->module->types, record), record, 0});
}

void reader_members(TextReader *r)
{
    Record *record = ((const NamedType *)reader_known_name(r, r->names, '$'))->record;
    if (!record || record->fields)
        reader_fail(r, "only a record has members, and only one list of them");
    VEC(Field) fields = {0};
    VEC(char *) names = {0};
    reader_expect(r, "{");
    for (reader_end_line(r); !reader_accept(r, "}"); reader_end_line(r)) {
        VEC_PUSH(r->arena, names, reader_new_name(r, r->names, '.'));
        /* The name is taken now, but the member has no address until the list is complete. */
        g_hash_table_insert(r->names, VEC_LAST(names), NULL);
        reader_expect(r, ":");
        Field field = {.type = reader_type(r), .record = record};
        reader_attributes(r, FIELD_ATTRIBUTES, &field);
        if (field.is_bit_field && (field.bit_width < 0 || !type_is_integer(field.type) ||
                                   (uint64_t)field.bit_width > 8 * type_size(field.type)))
            reader_fail(r, "the bit-field does not fit an integer type");
        VEC_PUSH(r->arena, fields, field);
    }
    record->fields = fields.at;
    record->field_count = fields.count;
    for (int i = 0; i < names.count; i++)
        g_hash_table_insert(r->names, names.at[i], &fields.at[i]);
}

void reader_alias(TextReader *r)
{
    char *name = reader_new_name(r, r->names, '$');
    reader_expect(r, ":");
    r->deepest_type = 0;
    const Type *aliased = reader_type(r);
    Alias alias = {0};
    reader_attributes(r, ALIAS_ATTRIBUTES, &alias);
    if (reader_accept(r, "node"))
        alias.declaration = read_node(r);
    declare_type(r, name,
                 (NamedType){type_alias(r->module->types, aliased, &alias), NULL, r->deepest_type});
}

DataModel reader_model(TextReader *r)
{
    DataModel model = {0};
    for (int kind = 0; kind < TYPE_BASIC_COUNT; kind++) {
        model.size[kind] = (uint8_t)reader_integer(r, 1, LARGEST_BASIC_SIZE);
        reader_expect(r, ":");
        model.align[kind] = (uint8_t)reader_integer(r, 0, UINT8_MAX);
    }
    reader_expect(r, "pointer");
    model.pointer_size = (uint8_t)reader_integer(r, 1, LARGEST_BASIC_SIZE);
    model.size_kind = reader_expect_one_of(r, BASIC_TYPE_WORDS, "the type of sizes");
    model.ptrdiff_kind = reader_expect_one_of(r, BASIC_TYPE_WORDS, "the type of differences");
    model.long_double = reader_expect_one_of(r, LONG_DOUBLE_WORDS, "a format of long double");
    model.char_is_signed = reader_accept(r, "signed_char");
    model.big_endian = reader_accept(r, "big_endian");
    return model;
}
