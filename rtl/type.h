/*
 * C types, interned so that equal types are equal pointers.
 *
 * A type holds the facts of the parsing machine (kind, size, signedness), and may also be an
 * alias: the same facts under a name, such as a typedef or a macro. An alias is another pointer
 * than what it stands for. So two values of one Type have the same type in every build, whatever
 * the -D options and the ABI, while `canonical` tells what they are in this one.
 */
#ifndef RTL_TYPE_H
#define RTL_TYPE_H

#include "rtl/arena.h"

/* Each signed integer kind is followed by its unsigned twin, in order of rank. */
typedef enum {
    TYPE_VOID,
    TYPE_BOOL,
    TYPE_CHAR,
    TYPE_SCHAR,
    TYPE_UCHAR,
    TYPE_SHORT,
    TYPE_USHORT,
    TYPE_INT,
    TYPE_UINT,
    TYPE_LONG,
    TYPE_ULONG,
    TYPE_LLONG,
    TYPE_ULLONG,
    TYPE_INT128,
    TYPE_UINT128,
    TYPE_FLOAT,
    TYPE_DOUBLE,
    TYPE_LDOUBLE,
    TYPE_BASIC_COUNT,
    TYPE_COMPLEX = TYPE_BASIC_COUNT,
    TYPE_POINTER,
    TYPE_ARRAY,
    TYPE_RECORD,
    TYPE_FUNCTION,
    TYPE_OPAQUE /* vectors, _Float16 and the like: only a name and a size */
} TypeKind;

enum { QUAL_CONST = 1, QUAL_VOLATILE = 2, QUAL_RESTRICT = 4, QUAL_ATOMIC = 8 };

typedef enum {
    LONG_DOUBLE_IS_DOUBLE,
    LONG_DOUBLE_X87,
    LONG_DOUBLE_QUAD,
    LONG_DOUBLE_OTHER
} LongDoubleFormat;

/* What a target makes of the basic types. */
typedef struct {
    uint8_t size[TYPE_BASIC_COUNT], align[TYPE_BASIC_COUNT];
    uint8_t pointer_size;
    bool char_is_signed, big_endian;
    TypeKind size_kind, ptrdiff_kind;
    LongDoubleFormat long_double;
} DataModel;

extern const DataModel DATA_MODEL_X86_64;

typedef struct Type Type;
struct Node; /* of the AST; rtl/ never opens one */

typedef struct Field {
    const char *name; /* NULL for an anonymous member or a padding bit-field */
    const Type *type;
    const struct Record *record;
    uint64_t bit_offset;
    int bit_width;
    bool is_bit_field;
    const struct Node *declaration;
} Field;

/* A struct or union. It may be filled in after its type is made, so that it can refer to itself. */
typedef struct Record {
    const char *tag; /* or NULL */
    bool is_union, is_complete;
    uint64_t size, align;
    uint64_t member_align; /* what `align` would be without the record's own attribute */
    Field *fields;
    int field_count;
    const struct Node *declaration;
} Record;

/* How an alias is written in C. */
typedef struct {
    const char *name;       /* NULL if no text names this type in every build */
    const char *assumption; /* lines of `what : test` that must hold for `name` to be right */
    const char *identity;   /* tells apart aliases that are otherwise equal */
    bool varies;            /* in another build it may stand for another type */
    uint64_t align;         /* from an attribute, or 0 */
    const struct Node *declaration;
} Alias;

enum { LENGTH_UNKNOWN = -1, LENGTH_VARIABLE = -2 };

struct Type {
    TypeKind kind;
    unsigned qualifiers;
    bool is_signed;
    bool is_variadic, has_prototype;
    const Type *base;         /* pointee, element, part of a complex number, or result */
    int64_t length;           /* of an array */
    const struct Node *bound; /* the expression that gives a variable length */
    const Record *record;
    const Type *const *params;
    int param_count;
    uint64_t own_size, own_align; /* read them with type_size() and type_align() */
    const Type *aliased;          /* NULL unless this is an alias */
    Alias alias;
    const Type *unqualified; /* without top-level qualifiers */
    const Type *canonical;   /* without aliases or qualifiers at any depth */
};

typedef struct TypeTable TypeTable;

TypeTable *type_table_new(Arena *arena, const DataModel *model);
const DataModel *type_table_model(const TypeTable *table);

const Type *type_basic(TypeTable *table, TypeKind kind);
const Type *type_integer_of_size(TypeTable *table, uint64_t size, bool is_signed);
const Type *type_complex(TypeTable *table, const Type *part);
const Type *type_pointer(TypeTable *table, const Type *pointee);
const Type *type_array(TypeTable *table, const Type *element, int64_t length);
const Type *type_variable_array(TypeTable *table, const Type *element, const struct Node *bound);
const Type *type_record(TypeTable *table, const Record *record);
const Type *type_function(TypeTable *table, const Type *result, const Type *const *params,
                          int param_count, bool is_variadic, bool has_prototype);
const Type *type_opaque(TypeTable *table, const char *name, uint64_t size, uint64_t align);
const Type *type_alias(TypeTable *table, const Type *aliased, const Alias *alias);
/* Adds qualifiers. Those of an array go to its elements. */
const Type *type_qualified(TypeTable *table, const Type *type, unsigned qualifiers);
/* The type made as `type` is, with another pointee, element or result, and with no alias. */
const Type *type_with_base(TypeTable *table, const Type *type, const Type *base);

/* Sizes in bytes. void and functions measure 1, as in GNU C; unknown and variable sizes are 0. */
uint64_t type_size(const Type *type);
uint64_t type_align(const Type *type);

bool type_has_variable_size(const Type *type);
bool type_is_variably_modified(const Type *type);
/* Whether C text can declare a variable of this type anywhere in a function, for every build. */
bool type_is_nameable(const Type *type);

static inline bool type_is_integer(const Type *type)
{
    return type->kind >= TYPE_BOOL && type->kind <= TYPE_UINT128;
}

static inline bool type_is_floating(const Type *type)
{
    return type->kind >= TYPE_FLOAT && type->kind <= TYPE_LDOUBLE;
}

static inline bool type_is_arithmetic(const Type *type)
{
    return type_is_integer(type) || type_is_floating(type);
}

/* Complex numbers are not scalars here: RTL moves them as it moves structs. */
static inline bool type_is_scalar(const Type *type)
{
    return type_is_arithmetic(type) || type->kind == TYPE_POINTER;
}

/* The C keywords of a basic kind, such as "unsigned long". */
const char *type_basic_name(TypeKind kind);

#endif
