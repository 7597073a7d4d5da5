/*
 * Rewrites a function instruction by instruction into a new one with legal types. The expansions
 * are naive, because the passes run again on the result. Old blocks keep their order, and the
 * blocks that an expansion adds follow the one that they came from.
 */
#include "targets/legalize/legalizer.h"

const Type *legal_type(Legalizer *legalizer, const Type *type)
{
    TypeTable *types = legalizer->portable->module->types;
    if (type->kind == TYPE_POINTER)
        return legalizer->builder.pointer;
    if (type_is_integer(type))
        return type_integer_of_size(types, type_size(type), type->is_signed);
    if (type->kind == TYPE_LDOUBLE && type_size(type) == 8)
        return type_basic(types, TYPE_DOUBLE);
    if (type->kind == TYPE_OPAQUE)
        legalizer->refused = "values of vector and other special types are not supported";
    return type->canonical;
}

const Symbol *legal_object(Legalizer *legalizer, const Symbol *object)
{
    Builder *builder = &legalizer->builder;
    uint64_t stack_align = builder->target->stack_align;
    if (!object || object->kind != SYMBOL_LOCAL || object->align <= stack_align)
        return object;
    const Symbol *padded = g_hash_table_lookup(legalizer->padded, object);
    if (!padded) {
        Value address = build_local(builder, object->size + object->align, stack_align);
        padded = value_info(builder->function, address)->symbol;
        g_hash_table_insert(legalizer->padded, (void *)object, (void *)padded);
    }
    return padded;
}

static Value legal_symbol(Legalizer *legalizer, const ValueInfo *info)
{
    Builder *builder = &legalizer->builder;
    const Symbol *symbol = legal_object(legalizer, info->symbol);
    Value address = value_symbol(builder->function, builder->pointer, symbol, 0);
    if (symbol != info->symbol)
        address = build_align(builder, address, (int64_t)info->symbol->align);
    return build_offset(builder, address, info->offset);
}

Value legal_value(Legalizer *legalizer, Value old)
{
    if (!old)
        return NO_VALUE;
    ValueInfo info = *value_info(legalizer->portable, old);
    info.type = legal_type(legalizer, info.type);
    if (info.kind == VALUE_SYMBOL)
        return build_convert(&legalizer->builder, info.type, legal_symbol(legalizer, &info));
    if (type_is_wide(info.type))
        return pair_pack(legalizer, info.type, legal_pair(legalizer, old));
    if (!legalizer->registers[old].low)
        legalizer->registers[old].low = value_add(legalizer->builder.function, info);
    return legalizer->registers[old].low;
}

void legal_assign(Legalizer *legalizer, Value old, Value value)
{
    if (!old)
        return;
    if (type_is_wide(old_type(legalizer, old))) {
        pair_assign(legalizer, old, pair_unpack(legalizer, value));
        return;
    }
    /* A temporary that was made last and has just been set gives way to the real destination. */
    Function *function = legalizer->builder.function;
    Block *block = &function->blocks.at[legalizer->builder.block];
    Instr *last = block->instrs.count ? &VEC_LAST(block->instrs) : NULL;
    bool is_fresh = last && last->dest == value && value >= legalizer->first_temporary;
    Value dest = legal_value(legalizer, old);
    if (is_fresh)
        last->dest = dest;
    else
        build_move(&legalizer->builder, dest, value);
}

/* A scalar of 8 bytes at most that is zero when the old one is. */
static Value legal_truth(Legalizer *legalizer, Value old)
{
    if (type_is_wide(old_type(legalizer, old))) {
        Pair pair = legal_pair(legalizer, old);
        return build_binary(&legalizer->builder, OP_OR, pair.low, pair.high);
    }
    Value value = legal_value(legalizer, old);
    const Type *type = new_type(legalizer, value);
    if (!type_is_floating(type))
        return value;
    return legal_binary(legalizer, OP_NE, value, legal_zero(legalizer, type));
}

static Value compare_with_zero(Legalizer *legalizer, Op op, Value old)
{
    Builder *builder = &legalizer->builder;
    Value value = type_is_wide(old_type(legalizer, old)) ? legal_truth(legalizer, old)
                                                         : legal_value(legalizer, old);
    if (type_size(new_type(legalizer, value)) < 4)
        value = build_convert(builder, builder->int32, value);
    return legal_binary(legalizer, op, value, legal_zero(legalizer, new_type(legalizer, value)));
}

static bool holds_opaque(const Type *type)
{
    if (type->kind == TYPE_ARRAY || type->kind == TYPE_COMPLEX)
        return holds_opaque(type->base);
    for (int i = 0; type->kind == TYPE_RECORD && i < type->record->field_count; i++)
        if (holds_opaque(type->record->fields[i].type))
            return true;
    return type->kind == TYPE_OPAQUE;
}

static void check_passable(Legalizer *legalizer, const Type *type)
{
    if (holds_opaque(type))
        legalizer->refused = "passing vectors and other special types is not supported";
}

/* The same operation on legal operands. */
static void legalize_operands(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    Value *args = ARENA_ARRAY(builder->function->arena, Value, instr->arg_count);
    for (int i = 0; i < instr->arg_count; i++) {
        check_passable(legalizer, old_type(legalizer, instr->args[i]));
        args[i] = legal_value(legalizer, instr->args[i]);
    }
    const Type *result = legal_type(legalizer, old_type(legalizer, instr->dest));
    Value dest = instr->dest ? value_temporary(builder->function, result) : NO_VALUE;
    Instr *legal = build_instr(builder, instr->op, dest, NULL, 0);
    *legal = *instr;
    legal->dest = dest;
    legal->args = args;
    legal_assign(legalizer, instr->dest, dest);
}

static void legalize_alloca(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    int64_t stack_align = builder->target->stack_align, align = stack_align;
    value_as_integer(legalizer->portable, instr->args[1], &align);
    int64_t slack = MAX(align, stack_align) - 1;
    Value size = legal_convert(legalizer, builder->uint64, legal_value(legalizer, instr->args[0]));
    size = build_with_number(builder, OP_ADD, size, slack);
    size = build_with_number(builder, OP_AND, size, -stack_align);
    Value room = value_temporary(builder->function, builder->pointer);
    Value args[] = {size, value_integer(builder->function, builder->uint64, stack_align)};
    build_instr(builder, OP_ALLOCA, room, args, 2);
    legal_assign(legalizer, instr->dest,
                 align > stack_align ? build_align(builder, room, align) : room);
}

static void legalize_va_arg(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    const Type *type = old_type(legalizer, instr->dest)->canonical;
    check_passable(legalizer, type);
    Value place =
        builder->target->next_variadic(builder, legal_value(legalizer, instr->args[0]), type);
    legal_assign(legalizer, instr->dest,
                 build_load(builder, legal_type(legalizer, type), place, 0));
}

static void legalize_atomic(Legalizer *legalizer, const Instr *instr)
{
    Value sized = instr->arg_count > 1 ? instr->args[1] : instr->dest;
    if (type_size(old_type(legalizer, sized)) > 8)
        legalizer->refused = "atomic operations on more than 8 bytes are not supported";
    else
        legalize_operands(legalizer, instr);
}

static void legalize_block_instr(Legalizer *legalizer, const Instr *instr)
{
    int64_t size = 0;
    value_as_integer(legalizer->portable, instr->args[instr->arg_count - 1], &size);
    Value from = instr->op == OP_MEMCOPY ? legal_value(legalizer, instr->args[1]) : NO_VALUE;
    legalize_block_operation(legalizer, instr->op, legal_value(legalizer, instr->args[0]), from,
                             size);
}

static Value legalize_expression(Legalizer *legalizer, const Instr *instr)
{
    const Type *result = legal_type(legalizer, old_type(legalizer, instr->dest));
    const Value *args = instr->args;
    if (instr->op == OP_NOT)
        return compare_with_zero(legalizer, OP_EQ, args[0]);
    if (instr->op == OP_CONVERT && old_type(legalizer, instr->dest)->kind == TYPE_BOOL &&
        old_type(legalizer, args[0])->kind != TYPE_BOOL)
        return legal_convert(legalizer, result, compare_with_zero(legalizer, OP_NE, args[0]));
    if (instr->op == OP_SELECT) {
        Value condition = legal_truth(legalizer, args[0]);
        Value if_true = legal_value(legalizer, args[1]);
        return legal_select(legalizer, condition, if_true, legal_value(legalizer, args[2]));
    }
    Value first = legal_value(legalizer, args[0]);
    if (instr->op == OP_MOVE || instr->op == OP_CONVERT)
        return legal_convert(legalizer, result, first);
    if (instr->arg_count == 1)
        return legal_unary(legalizer, instr->op, result, first);
    return legal_binary(legalizer, instr->op, first, legal_value(legalizer, args[1]));
}

static bool is_expression(const Instr *instr)
{
    return OPS[instr->op].signature <= SIG_COMPARE || instr->op == OP_SELECT;
}

static void legalize_instr(Legalizer *legalizer, const Instr *instr)
{
    if (legalize_wide(legalizer, instr))
        return;
    if (is_expression(instr)) {
        legal_assign(legalizer, instr->dest, legalize_expression(legalizer, instr));
        return;
    }
    switch (instr->op) {
    case OP_PTR_ADD:
    case OP_PTR_SUB:
    case OP_PTR_DIFF:
    case OP_ADDRESS:
        legalize_pointer_arithmetic(legalizer, instr);
        break;
    case OP_LOAD:
    case OP_STORE:
        legalize_access(legalizer, instr);
        break;
    case OP_CALL:
        check_passable(legalizer, instr->signature->base);
        if (!legalize_library_call(legalizer, instr))
            legalize_operands(legalizer, instr);
        break;
    case OP_MEMCOPY:
    case OP_MEMZERO:
        legalize_block_instr(legalizer, instr);
        break;
    case OP_ALLOCA:
        legalize_alloca(legalizer, instr);
        break;
    case OP_VA_ARG:
        legalize_va_arg(legalizer, instr);
        break;
    case OP_ATOMIC_LOAD:
    case OP_ATOMIC_STORE:
    case OP_ATOMIC_CAS:
        legalize_atomic(legalizer, instr);
        break;
    case OP_BRANCH: {
        Value truth = legal_truth(legalizer, instr->args[0]);
        build_instr(&legalizer->builder, OP_BRANCH, NO_VALUE, &truth, 1);
        break;
    }
    default:
        legalize_operands(legalizer, instr);
    }
}

static void legalize_params(Legalizer *legalizer)
{
    Function *function = legalizer->builder.function;
    check_passable(legalizer, function->symbol->type->base);
    VEC_EACH (const Value, old, legalizer->portable->params) {
        const Type *type = old_type(legalizer, *old);
        check_passable(legalizer, type);
        Value param = type_is_wide(type) ? value_temporary(function, type->canonical)
                                         : legal_value(legalizer, *old);
        VEC_PUSH(function->arena, function->params, param);
        if (type_is_wide(type))
            legal_assign(legalizer, *old, param);
    }
}

static void legalize_block(Legalizer *legalizer, int index)
{
    Builder *builder = &legalizer->builder;
    Function *function = builder->function;
    const Block *old = &legalizer->portable->blocks.at[index];
    builder->block = legalizer->old_block = index;
    function->blocks.at[index].label = old->label;
    function->blocks.at[index].unique = old->unique;
    sources_enter_block(&legalizer->sources);
    VEC_EACH (const Instr, instr, old->instrs) {
        if (legalizer->refused)
            return;
        builder->origin = instr->origin;
        legalizer->first_temporary = function->values.count;
        legalize_instr(legalizer, instr);
        sources_pass(&legalizer->sources, instr);
    }
    Block *last = &function->blocks.at[builder->block];
    if (!last->successors.count)
        VEC_EACH (const int, successor, old->successors)
            VEC_PUSH(function->arena, last->successors, *successor);
}

/* Old registers are mapped first, so that any later value is a temporary of one expansion. */
static void map_registers(Legalizer *legalizer)
{
    const Function *portable = legalizer->portable;
    VEC_EACH (const Block, block, portable->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            if (type_is_wide(old_type(legalizer, instr->dest)))
                legal_pair(legalizer, instr->dest);
            else if (old_type(legalizer, instr->dest)->kind != TYPE_OPAQUE)
                legal_value(legalizer, instr->dest);
        }
}

Function *legalize(Arena *arena, const Function *portable, const Target *target, Refusal *refusal)
{
    Function *function = function_new(arena, portable->module, portable->symbol);
    function->origin = portable->origin;
    function->is_legal = true;
    Legalizer legalizer = {.builder = builder_for(function, target),
                           .portable = portable,
                           .sources = sources_new(arena, portable),
                           .registers = ARENA_ARRAY(arena, Pair, portable->values.count),
                           .padded = arena_hash_table(arena, NULL, NULL)};
    for (int i = 0; i < portable->blocks.count; i++)
        function_add_block(function);
    legalizer.builder.origin = portable->origin;
    legalize_params(&legalizer);
    map_registers(&legalizer);

    VEC(int) order = {0};
    for (int i = 0; i < portable->blocks.count && !legalizer.refused; i++) {
        int first_added = function->blocks.count;
        legalize_block(&legalizer, i);
        VEC_PUSH(arena, order, i);
        for (int added = first_added; added < function->blocks.count; added++)
            VEC_PUSH(arena, order, added);
    }
    if (legalizer.refused) {
        const Origin *origin = legalizer.builder.origin;
        *refusal = (Refusal){legalizer.refused, origin ? origin : portable->origin};
        return NULL;
    }
    function_reorder_blocks(function, order.at, order.count);
    return function;
}
