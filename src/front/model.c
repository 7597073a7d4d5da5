/*
 * Learns the target's data model. libclang has no query for it, so every parse first includes one
 * typedef whose parameter types hold the answers.
 */
#include "src/front/converter.h"

#include <string.h>

#define PROBE_NAME "c2copt_model__"

const char MODEL_PROBE[] =
    "__extension__ typedef void " PROBE_NAME "(_Bool, char, short, int, long, long long,\n"
    "    float, double, long double, __SIZE_TYPE__, __PTRDIFF_TYPE__,\n"
    "    char (*)[__LDBL_MANT_DIG__], char (*)[1 + (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)],\n"
    "#ifdef __GNUC_GNU_INLINE__\n"
    "    char (*)[2]);\n"
    "#else\n"
    "    char (*)[1]);\n"
    "#endif\n";

enum { ASK_CHAR = 1, ASK_SIZE = 9, ASK_PTRDIFF, ASK_PRECISION, ASK_BIG_ENDIAN, ASK_GNU_INLINE };

/* The parameter that stands for each kind. */
static const int ASK_KIND[TYPE_BASIC_COUNT] = {
    [TYPE_BOOL] = 0,   [TYPE_CHAR] = 1,   [TYPE_SCHAR] = 1, [TYPE_UCHAR] = 1,  [TYPE_SHORT] = 2,
    [TYPE_USHORT] = 2, [TYPE_INT] = 3,    [TYPE_UINT] = 3,  [TYPE_LONG] = 4,   [TYPE_ULONG] = 4,
    [TYPE_LLONG] = 5,  [TYPE_ULLONG] = 5, [TYPE_FLOAT] = 6, [TYPE_DOUBLE] = 7, [TYPE_LDOUBLE] = 8};

static long long length_answer(CXType probe, int question)
{
    return clang_getArraySize(clang_getPointeeType(clang_getArgType(probe, question)));
}

static LongDoubleFormat long_double_format(long long precision)
{
    if (precision <= 53)
        return LONG_DOUBLE_IS_DOUBLE;
    if (precision == 64)
        return LONG_DOUBLE_X87;
    return precision == 113 ? LONG_DOUBLE_QUAD : LONG_DOUBLE_OTHER;
}

static DataModel model_from(CXType probe)
{
    DataModel model = DATA_MODEL_X86_64;
    for (TypeKind kind = TYPE_BOOL; kind < TYPE_BASIC_COUNT; kind++) {
        if (kind == TYPE_INT128 || kind == TYPE_UINT128)
            continue;
        CXType type = clang_getArgType(probe, ASK_KIND[kind]);
        model.size[kind] = (uint8_t)clang_Type_getSizeOf(type);
        model.align[kind] = (uint8_t)clang_Type_getAlignOf(type);
    }
    model.pointer_size = (uint8_t)clang_Type_getSizeOf(clang_getArgType(probe, ASK_PRECISION));
    model.char_is_signed = clang_getArgType(probe, ASK_CHAR).kind == CXType_Char_S;
    model.big_endian = length_answer(probe, ASK_BIG_ENDIAN) == 2;
    model.size_kind = basic_kind(clang_getArgType(probe, ASK_SIZE));
    model.ptrdiff_kind = basic_kind(clang_getArgType(probe, ASK_PTRDIFF));
    model.long_double = long_double_format(length_answer(probe, ASK_PRECISION));
    return model;
}

bool read_data_model(Converter *c)
{
    for (int i = 0; i < c->top_level.count; i++) {
        CXCursor *cursor = &c->top_level.at[i];
        if (strcmp(take_string(c->scratch, clang_getCursorSpelling(*cursor)), PROBE_NAME) != 0)
            continue;
        CXType probe = clang_getCanonicalType(clang_getCursorType(*cursor));
        DataModel model = model_from(probe);
        c->types = type_table_new(c->arena, &model);
        c->model = type_table_model(c->types);
        c->has_gnu_inline = length_answer(probe, ASK_GNU_INLINE) == 2;
        memmove(cursor, cursor + 1, (size_t)(--c->top_level.count - i) * sizeof *cursor);
        return true;
    }
    return false;
}
