/* What can be told of closed RTL without running it: fixed addresses, data and results. */
#ifndef RTL_CONSTANTS_H
#define RTL_CONSTANTS_H

#include "rtl/bits.h"

/* An integer or pointer of at most 64 bits. */
static inline bool type_is_word(const Type *type)
{
    return (type_is_integer(type) || type->kind == TYPE_POINTER) && type_size(type) <= 8;
}

static inline const DataModel *function_model(const Function *function)
{
    return type_table_model(function->module->types);
}

/* The bit-field that a path ends in, or NULL. */
const Field *path_bit_field(const Path *path);

/* The bytes from an instruction's base pointer to its address, if all its indices are numbers. */
bool instr_constant_offset(const Function *function, const Instr *instr, int64_t *offset);

bool address_is_never_null(const Symbol *symbol, int64_t offset);

/* What a load of this type gives, if the object is read-only and the linker does not change it. */
bool constant_in_object(const DataModel *model, const Symbol *object, int64_t offset,
                        const Type *type, Bits *result);

/* The result of a conversion or arithmetic on these operands, where it is defined. */
bool constant_result(const Function *function, const Instr *instr, const Bits *operands,
                     Bits *result);

/* Which successor a branch or switch takes when its first operand is `bits`. */
int constant_successor(const Function *function, const Instr *end, Bits bits);

#endif
