/* Makes, copies and compares functions, values and instructions. */
#include "rtl/rtl.h"

#include <string.h>

const OpInfo OPS[OP_COUNT] = {
#define OP(id, name, symbol, signature, properties) {name, symbol, signature, properties},
#include "rtl/ops.h"
#undef OP
};

/* An array of the same items, with no spare room. */
#define VEC_DETACH(arena, vec)                                                                     \
    ((vec).at = arena_copy(arena, (vec).at, (vec).count * sizeof *(vec).at),                       \
     (vec).capacity = (vec).count)

Function *function_new(Arena *arena, Module *module, const Symbol *symbol)
{
    Function *function = ARENA_NEW(arena, Function);
    function->arena = arena;
    function->module = module;
    function->symbol = symbol;
    VEC_PUSH(arena, function->values, (ValueInfo){.type = type_basic(module->types, TYPE_VOID)});
    return function;
}

Function *function_copy(Arena *arena, const Function *function)
{
    Function *copy = arena_copy(arena, function, sizeof *function);
    copy->arena = arena;
    copy->constants = NULL;
    VEC_DETACH(arena, copy->params);
    VEC_DETACH(arena, copy->values);
    VEC_DETACH(arena, copy->blocks);
    VEC_EACH (Block, block, copy->blocks) {
        VEC_DETACH(arena, block->instrs);
        VEC_DETACH(arena, block->successors);
        /* The copy may outlive the arena of the original. */
        VEC_EACH (Instr, instr, block->instrs)
            if (arena != function->arena)
                instr->args = arena_copy(arena, instr->args, instr->arg_count * sizeof(Value));
    }
    return copy;
}

int function_add_block(Function *function)
{
    VEC_PUSH(function->arena, function->blocks, (Block){0});
    return function->blocks.count - 1;
}

int function_instr_count(const Function *function)
{
    int count = 0;
    VEC_EACH (const Block, block, function->blocks)
        count += block->instrs.count;
    return count;
}

void function_reorder_blocks(Function *function, const int *order, int count)
{
    Block *blocks = ARENA_ARRAY(function->arena, Block, count);
    int *position = g_new0(int, function->blocks.count);
    for (int i = 0; i < count; i++)
        position[order[i]] = i;
    for (int i = 0; i < count; i++) {
        blocks[i] = function->blocks.at[order[i]];
        VEC_EACH (int, successor, blocks[i].successors)
            *successor = position[*successor];
    }
    g_free(position);
    function->blocks.at = blocks;
    function->blocks.count = function->blocks.capacity = count;
}

static guint hash_constant(const void *key)
{
    const ValueInfo *info = key;
    uint64_t number = info->bits.low + (uint64_t)info->offset;
    return g_int64_hash(&number) * 31 + (guint)(number >> 32) + g_direct_hash(info->type) +
           g_direct_hash(info->symbol) + (info->text ? g_str_hash(info->text) : 0);
}

static gboolean constants_equal(const void *left, const void *right)
{
    const ValueInfo *a = left, *b = right;
    return a->kind == b->kind && a->type == b->type && a->bits.low == b->bits.low &&
           a->bits.high == b->bits.high && a->symbol == b->symbol && a->offset == b->offset &&
           !g_strcmp0(a->text, b->text);
}

static void index_constant(Function *function, Value value)
{
    ValueInfo *key = arena_copy(function->arena, value_info(function, value), sizeof *key);
    g_hash_table_insert(function->constants, key, GINT_TO_POINTER(value));
}

static Value find_constant(Function *function, const ValueInfo *info)
{
    /* Most copies of a function never add a constant, so the index is built on demand. */
    if (!function->constants) {
        function->constants = arena_hash_table(function->arena, hash_constant, constants_equal);
        for (Value value = 1; value < function->values.count; value++)
            if (!value_is_register(function, value))
                index_constant(function, value);
    }
    return GPOINTER_TO_INT(g_hash_table_lookup(function->constants, info));
}

Value value_add(Function *function, ValueInfo info)
{
    bool is_constant = info.kind > VALUE_VARIABLE;
    info.type = info.type->unqualified;
    Value value = is_constant ? find_constant(function, &info) : NO_VALUE;
    if (value)
        return value;
    value = function->values.count;
    VEC_PUSH(function->arena, function->values, info);
    if (is_constant)
        index_constant(function, value);
    return value;
}

Value value_temporary(Function *function, const Type *type)
{
    return value_add(function, (ValueInfo){.kind = VALUE_TEMPORARY, .type = type});
}

Value value_integer(Function *function, const Type *type, int64_t number)
{
    uint64_t width = type_size(type) * 8, low = (uint64_t)number;
    if (type->kind == TYPE_BOOL) {
        low = number != 0;
    } else if (width < 64) {
        low &= (UINT64_C(1) << width) - 1;
        if (type->is_signed && low >> (width - 1))
            low |= UINT64_MAX << width;
    }
    bool negative = (int64_t)low < 0 && (type->is_signed || width > 64);
    Bits bits = {low, negative ? UINT64_MAX : 0};
    return value_add(function, (ValueInfo){.kind = VALUE_NUMBER, .type = type, .bits = bits});
}

Value value_symbol(Function *function, const Type *pointer_type, const Symbol *symbol,
                   int64_t offset)
{
    return value_add(function, (ValueInfo){.kind = VALUE_SYMBOL,
                                           .type = pointer_type,
                                           .symbol = symbol,
                                           .offset = offset});
}

bool value_as_integer(const Function *function, Value value, int64_t *number)
{
    const ValueInfo *info = value_info(function, value);
    if (info->kind != VALUE_NUMBER || !type_is_integer(info->type))
        return false;
    *number = (int64_t)info->bits.low;
    return info->bits.high == (*number < 0 ? UINT64_MAX : 0);
}

Instr instr_make(Function *function, Op op, Value dest, const Value *args, int arg_count,
                 const Origin *origin)
{
    return (Instr){.op = op,
                   .dest = dest,
                   .arg_count = arg_count,
                   .args = arena_copy(function->arena, args, arg_count * sizeof *args),
                   .origin = origin};
}

void instr_set_arg(Function *function, Instr *instr, int index, Value value)
{
    if (instr->args[index] == value)
        return;
    instr->args = arena_copy(function->arena, instr->args, instr->arg_count * sizeof(Value));
    instr->args[index] = value;
}

bool instr_same_operation(const Instr *a, const Instr *b)
{
    return a->op == b->op && a->flags == b->flags && a->arg_count == b->arg_count &&
           a->path == b->path && a->signature == b->signature && !g_strcmp0(a->text, b->text);
}

bool instr_equal(const Instr *a, const Instr *b)
{
    return instr_same_operation(a, b) && a->dest == b->dest &&
           (!a->arg_count || !memcmp(a->args, b->args, a->arg_count * sizeof(Value)));
}
