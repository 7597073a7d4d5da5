/* Small pieces of closed RTL, and the folding of operations on constants as they are emitted. */
#include "rtl/bits.h"
#include "src/lower/closed.h"

#include <math.h>

const Type *basic_type(const Lowering *l, TypeKind kind)
{
    return type_basic(l->types, kind);
}

Value size_constant(Lowering *l, uint64_t size)
{
    return value_integer(l->function, basic_type(l, type_table_model(l->types)->size_kind),
                         (int64_t)size);
}

static bool compute(const DataModel *model, Op op, const Type *type, const ValueInfo *first,
                    const ValueInfo *last, Bits *result)
{
    switch (OPS[op].signature) {
    case SIG_CONVERT:
        return bits_convert(model, type, first->type, first->bits, result);
    case SIG_UNARY:
    case SIG_TEST:
        return bits_unary(model, op, first->type, first->bits, result);
    case SIG_BINARY:
        /* The machine's own NaN, and its flags for overflow and division by zero, must show. */
        return bits_binary(model, op, type, first->bits, last->bits, result) &&
               (!type_is_floating(type) || isfinite(bits_to_double(model, type, *result)));
    case SIG_SHIFT:
    case SIG_COMPARE:
        return bits_binary(model, op, first->type, first->bits, last->bits, result);
    default:
        return false;
    }
}

Value fold_operation(Lowering *l, Op op, const Type *type, const Value *args, int count)
{
    const DataModel *model = type_table_model(l->types);
    if (count == 0 || !bits_supports(model, type))
        return NO_VALUE;
    const ValueInfo *first = value_info(l->function, args[0]);
    const ValueInfo *last = value_info(l->function, args[count - 1]);
    Bits bits;
    if (first->kind != VALUE_NUMBER || last->kind != VALUE_NUMBER ||
        !bits_supports(model, first->type) || !compute(model, op, type, first, last, &bits))
        return NO_VALUE;
    return lower_number(l, type, bits);
}

Value snapshot(Lowering *l, Value value, const Node *node)
{
    if (value_info(l->function, value)->kind != VALUE_VARIABLE)
        return value;
    return emit_unary(l, OP_MOVE, type_of(l, value), value, node);
}

bool is_integer_or_pointer(const Type *type)
{
    return type_is_integer(type) || type->kind == TYPE_POINTER;
}

Value reinterpret(Lowering *l, Value value, const Type *type, const Node *node)
{
    const Type *from = type_of(l, value);
    if (from->canonical == type->canonical ||
        (is_integer_or_pointer(from) && is_integer_or_pointer(type)))
        return convert(l, value, type, node);
    /* Volatile, since the passes take accesses of two types to be to two objects. */
    const Type *stricter = type_align(from) > type_align(type) ? from : type;
    const Symbol *slot = place_new(l, stricter->canonical).object;
    place_write(l,
                place_of_symbol(l, slot, type_qualified(l->types, from->canonical, QUAL_VOLATILE)),
                value, node);
    return place_read(
        l, place_of_symbol(l, slot, type_qualified(l->types, type->canonical, QUAL_VOLATILE)),
        node);
}

Value emit_choice(Lowering *l, Value condition, Value yes, Value no, const Node *node)
{
    Value result = value_temporary(l->function, type_of(l, yes));
    int arms[2] = {new_block(l), new_block(l)}, join = new_block(l);
    emit_branch(l, condition, arms[0], arms[1], node);
    for (int i = 0; i < 2; i++) {
        enter_block(l, arms[i], node);
        emit_move(l, result, i == 0 ? yes : no, node);
        emit_jump(l, join, node);
    }
    enter_block(l, join, node);
    return result;
}

Value emit_library_call(Lowering *l, const char *name, const Type *result, const Value *args,
                        int count, const Node *node)
{
    const Type **params = ARENA_ARRAY(l->arena, const Type *, count + 1);
    Value *all = ARENA_ARRAY(l->arena, Value, count + 1);
    for (int i = 0; i < count; i++) {
        params[i] = type_of(l, args[i]);
        all[i + 1] = args[i];
    }
    const Type *signature = type_function(l->types, result, params, count, false, true);
    all[0] = value_symbol(l->function, type_pointer(l->types, signature),
                          library_symbol(l->unit, name, signature), 0);
    Value dest = result->kind == TYPE_VOID ? NO_VALUE : value_temporary(l->function, result);
    emit(l, OP_CALL, dest, all, count + 1, node)->signature = signature;
    return dest;
}
