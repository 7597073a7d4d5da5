/* Writes legal RTL, one instruction at a time. */
#include "targets/builder.h"

Builder builder_for(Function *function, const Target *target)
{
    TypeTable *types = function->module->types;
    return (Builder){.function = function,
                     .target = target,
                     .int32 = type_basic(types, TYPE_INT),
                     .uint32 = type_basic(types, TYPE_UINT),
                     .int64 = type_basic(types, TYPE_LONG),
                     .uint64 = type_basic(types, TYPE_ULONG),
                     .pointer = type_pointer(types, type_basic(types, TYPE_CHAR))};
}

Instr *build_instr(Builder *builder, Op op, Value dest, const Value *args, int arg_count)
{
    Function *function = builder->function;
    Block *block = &function->blocks.at[builder->block];
    VEC_PUSH(function->arena, block->instrs,
             instr_make(function, op, dest, args, arg_count, builder->origin));
    return &VEC_LAST(block->instrs);
}

Value build_unary(Builder *builder, Op op, const Type *result, Value operand)
{
    Value dest = value_temporary(builder->function, result);
    build_instr(builder, op, dest, &operand, 1);
    return dest;
}

Value build_binary(Builder *builder, Op op, Value left, Value right)
{
    bool compares = OPS[op].signature == SIG_COMPARE;
    const Type *type = compares ? builder->int32 : value_type(builder->function, left);
    Value dest = value_temporary(builder->function, type);
    build_instr(builder, op, dest, (Value[]){left, right}, 2);
    return dest;
}

Value build_with_number(Builder *builder, Op op, Value left, int64_t right)
{
    bool shifts = OPS[op].signature == SIG_SHIFT;
    if (right == 0 && (shifts || op == OP_ADD || op == OP_OR))
        return left;
    if (op == OP_MUL && right > 0 && !(right & (right - 1)))
        return build_with_number(builder, OP_SHL, left, __builtin_ctzll(right));
    const Type *type = shifts ? builder->int32 : value_type(builder->function, left);
    return build_binary(builder, op, left, value_integer(builder->function, type, right));
}

Value build_convert(Builder *builder, const Type *type, Value value)
{
    const ValueInfo *info = value_info(builder->function, value);
    if (info->type == type)
        return value;
    if (info->kind == VALUE_NUMBER && !type_is_floating(type))
        return value_integer(builder->function, type, (int64_t)info->bits.low);
    return build_unary(builder, OP_CONVERT, type, value);
}

Value build_offset(Builder *builder, Value pointer, int64_t bytes)
{
    const ValueInfo *info = value_info(builder->function, pointer);
    if (bytes == 0)
        return pointer;
    if (info->kind == VALUE_SYMBOL)
        return value_symbol(builder->function, builder->pointer, info->symbol,
                            (int64_t)((uint64_t)info->offset + (uint64_t)bytes));
    return build_binary(builder, OP_PTR_ADD, pointer,
                        value_integer(builder->function, builder->int64, bytes));
}

Value build_align(Builder *builder, Value pointer, int64_t align)
{
    Value number = build_convert(builder, builder->int64, pointer);
    Value negated = build_unary(builder, OP_NEG, builder->int64, number);
    return build_binary(builder, OP_PTR_ADD, pointer,
                        build_with_number(builder, OP_AND, negated, align - 1));
}

Value build_load(Builder *builder, const Type *type, Value pointer, int64_t offset)
{
    Value dest = value_temporary(builder->function, type);
    build_instr(builder, OP_LOAD, dest, &pointer, 1)->path =
        path_intern(builder->function->module, NULL, 0, offset, NULL);
    return dest;
}

void build_store(Builder *builder, Value pointer, int64_t offset, Value value)
{
    build_instr(builder, OP_STORE, NO_VALUE, (Value[]){pointer, value}, 2)->path =
        path_intern(builder->function->module, NULL, 0, offset, NULL);
}

void build_move(Builder *builder, Value dest, Value value)
{
    build_instr(builder, OP_MOVE, dest, &value, 1);
}

Value build_local(Builder *builder, uint64_t size, uint64_t align)
{
    Module *module = builder->function->module;
    const Type *bytes = type_array(module->types, builder->pointer->base, (int64_t)size);
    Symbol *local = module_add_symbol(module, SYMBOL_LOCAL, NULL, bytes);
    local->align = align;
    return value_symbol(builder->function, builder->pointer, local, 0);
}

void build_library_call(Builder *builder, const char *name, Value dest, const Value *args,
                        int arg_count)
{
    enum { MOST_ARGUMENTS = 3 };
    g_assert(arg_count <= MOST_ARGUMENTS);
    Function *function = builder->function;
    Module *module = function->module;
    const Type *params[MOST_ARGUMENTS];
    Value operands[1 + MOST_ARGUMENTS];
    for (int i = 0; i < arg_count; i++) {
        params[i] = value_type(function, args[i]);
        operands[1 + i] = args[i];
    }
    const Type *signature =
        type_function(module->types, value_type(function, dest), params, arg_count, false, true);
    Symbol *callee =
        module_add_symbol(module, SYMBOL_FUNCTION, arena_strdup(module->arena, name), signature);
    callee->is_external = true;
    operands[0] = value_symbol(function, builder->pointer, callee, 0);
    build_instr(builder, OP_CALL, dest, operands, 1 + arg_count)->signature = signature;
}

static void add_successor(Builder *builder, int successor)
{
    Function *function = builder->function;
    VEC_PUSH(function->arena, function->blocks.at[builder->block].successors, successor);
}

void build_jump(Builder *builder, int target)
{
    build_instr(builder, OP_JUMP, NO_VALUE, NULL, 0);
    add_successor(builder, target);
}

void build_branch(Builder *builder, Value condition, int if_true, int if_false)
{
    build_instr(builder, OP_BRANCH, NO_VALUE, &condition, 1);
    add_successor(builder, if_true);
    add_successor(builder, if_false);
}

Choice build_if(Builder *builder, Value condition)
{
    int then = function_add_block(builder->function);
    Choice choice = {.otherwise = function_add_block(builder->function)};
    choice.join = function_add_block(builder->function);
    build_branch(builder, condition, then, choice.otherwise);
    builder->block = then;
    return choice;
}

void build_else(Builder *builder, Choice choice)
{
    build_jump(builder, choice.join);
    builder->block = choice.otherwise;
}

void build_end_if(Builder *builder, Choice choice)
{
    build_jump(builder, choice.join);
    builder->block = choice.join;
}

Value builder_va_arg_in_slots(Builder *builder, Value list, const Type *type,
                              uint64_t largest_direct, uint64_t largest_align)
{
    bool is_indirect = type_size(type) > largest_direct;
    uint64_t align = is_indirect ? 8 : MIN(type_align(type), largest_align);
    Value place = build_load(builder, builder->pointer, list, 0);
    if (align > 8)
        place = build_align(builder, place, (int64_t)align);
    int64_t size = is_indirect ? 8 : align_up((int64_t)type_size(type), 8);
    build_store(builder, list, 0, build_offset(builder, place, size));
    return is_indirect ? build_load(builder, builder->pointer, place, 0) : place;
}
