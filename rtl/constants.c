/* Reads paths and initial data, and hands arithmetic to rtl/bits.h. */
#include "rtl/constants.h"

const Field *path_bit_field(const Path *path)
{
    const Field *last = path->step_count ? path->steps[path->step_count - 1].member : NULL;
    return last && last->is_bit_field ? last : NULL;
}

bool instr_constant_offset(const Function *function, const Instr *instr, int64_t *offset)
{
    const Value *index = instr->args + 1;
    const Path *path = instr->path;
    int64_t number;
    if (!path) {
        if (!value_as_integer(function, *index, &number))
            return false;
        uint64_t bytes = (uint64_t)number * type_size(value_type(function, instr->args[0])->base);
        *offset = (int64_t)(instr->op == OP_PTR_SUB ? -bytes : bytes);
        return true;
    }
    uint64_t bytes = (uint64_t)path->offset;
    for (int i = 0; i < path->step_count; i++) {
        if (path->steps[i].member)
            bytes += path->steps[i].member->bit_offset / 8;
        else if (value_as_integer(function, *index++, &number))
            bytes += (uint64_t)number * type_size(path->steps[i].element);
        else
            return false;
    }
    *offset = (int64_t)bytes;
    return !path_bit_field(path);
}

bool address_is_never_null(const Symbol *symbol, int64_t offset)
{
    return (symbol->kind == SYMBOL_LOCAL || (symbol->is_defined && !symbol->is_weak)) &&
           (uint64_t)offset <= symbol->size;
}

bool constant_in_object(const DataModel *model, const Symbol *object, int64_t offset,
                        const Type *type, Bits *result)
{
    uint64_t start = (uint64_t)offset, size = type_size(type);
    if (object->kind != SYMBOL_STATIC || !object->is_read_only || !object->is_defined ||
        object->is_weak || object->may_share_memory || object->alias_of || object->section ||
        !type_is_scalar(type) || size > 8 || start > object->size || size > object->size - start)
        return false;
    VEC_EACH (const Relocation, relocation, object->relocations)
        if (relocation->offset < start + size && start < relocation->offset + relocation->size)
            return false;
    *result = object->data ? bits_load(model, type, object->data + start) : (Bits){0};
    return true;
}

bool constant_result(const Function *function, const Instr *instr, const Bits *operands,
                     Bits *result)
{
    const DataModel *model = function_model(function);
    if (OPS[instr->op].signature > SIG_COMPARE)
        return false;
    const Type *to = value_type(function, instr->dest);
    const Type *from = value_type(function, instr->args[0]);
    if (!bits_supports(model, to) || !bits_supports(model, from))
        return false;
    if (instr->op == OP_CONVERT)
        return bits_convert(model, to, from, operands[0], result);
    if (instr->arg_count == 1)
        return bits_unary(model, instr->op, from, operands[0], result);
    return bits_binary(model, instr->op, from, operands[0], operands[1], result);
}

static bool is_at_most(const DataModel *model, const Type *type, Bits a, Bits b)
{
    Bits result;
    return bits_binary(model, OP_LE, type, a, b, &result) && result.low;
}

int constant_successor(const Function *function, const Instr *end, Bits bits)
{
    const DataModel *model = function_model(function);
    const Type *type = value_type(function, end->args[0]);
    if (end->op == OP_BRANCH)
        return !bits_is_true(model, type, bits);
    for (int i = 1; i < end->arg_count; i += 2)
        if (is_at_most(model, type, value_info(function, end->args[i])->bits, bits) &&
            is_at_most(model, type, bits, value_info(function, end->args[i + 1])->bits))
            return 1 + i / 2;
    return 0;
}
