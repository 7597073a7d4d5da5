/*
 * The last steps on a closed function. Code that a constant condition rules out is dropped, as
 * every C compiler does, since it may name things that do not exist. Then what is left is refused
 * if it has a value that the backends cannot pass or hold.
 */
#include "rtl/bits.h"
#include "src/lower/closed.h"

static int successor_taken(const Function *function, const Instr *end)
{
    const DataModel *model = type_table_model(function->module->types);
    const ValueInfo *selector = value_info(function, end->args[0]);
    if (end->op == OP_BRANCH)
        return !bits_is_true(model, selector->type, selector->bits);
    for (int i = 1; i < end->arg_count; i += 2) {
        Bits above, below;
        bits_binary(model, OP_GE, selector->type, selector->bits,
                    value_info(function, end->args[i])->bits, &above);
        bits_binary(model, OP_LE, selector->type, selector->bits,
                    value_info(function, end->args[i + 1])->bits, &below);
        if (above.low && below.low)
            return 1 + i / 2;
    }
    return 0;
}

static void settle_constant_branch(const Function *function, Block *block)
{
    Instr *end = &VEC_LAST(block->instrs);
    if ((end->op != OP_BRANCH && end->op != OP_SWITCH) ||
        value_info(function, end->args[0])->kind != VALUE_NUMBER)
        return;
    block->successors.at[0] = block->successors.at[successor_taken(function, end)];
    block->successors.count = 1;
    *end = (Instr){.op = OP_JUMP, .origin = end->origin};
}

static void drop_unreachable_blocks(Lowering *l)
{
    Function *function = l->function;
    bool *is_reached = ARENA_ARRAY(l->arena, bool, function->blocks.count);
    VEC(int) pending = {0};
    for (int b = 0; b < function->blocks.count; b++)
        if (b == 0 || function->blocks.at[b].label)
            VEC_PUSH(l->arena, pending, b);
    while (pending.count > 0) {
        int b = pending.at[--pending.count];
        if (is_reached[b])
            continue;
        is_reached[b] = true;
        settle_constant_branch(function, &function->blocks.at[b]);
        VEC_EACH (const int, successor, function->blocks.at[b].successors)
            VEC_PUSH(l->arena, pending, *successor);
    }
    int count = 0;
    VEC_EACH (const int, b, l->layout)
        if (is_reached[*b])
            l->layout.at[count++] = *b;
    l->layout.count = count;
}

static const Type *opaque_part(const Type *type)
{
    if (type->kind == TYPE_ARRAY)
        return opaque_part(type->base);
    for (int i = 0; type->record && i < type->record->field_count; i++) {
        const Type *part = opaque_part(type->record->fields[i].type);
        if (part)
            return part;
    }
    return type->kind == TYPE_OPAQUE ? type : NULL;
}

/* A struct that holds a vector can be copied, but the ABIs pass it in ways of its own. */
static void check_value(Lowering *l, Value value, bool is_passed, const Node *node)
{
    const Type *type = type_of(l, value);
    const Type *opaque = is_passed || type->kind == TYPE_OPAQUE ? opaque_part(type) : NULL;
    if (opaque)
        refuse(l, node,
               arena_printf(l->arena, "a value of type '%s'", opaque->canonical->alias.identity));
}

static void check_values(Lowering *l)
{
    VEC_EACH (const Value, param, l->function->params)
        check_value(l, *param, true, &l->definition->node);
    VEC_EACH (const int, b, l->layout) {
        VEC_EACH (const Instr, instr, l->function->blocks.at[*b].instrs) {
            bool passes = instr->op == OP_CALL || instr->op == OP_RETURN || instr->op == OP_VA_ARG;
            check_value(l, instr->dest, passes, instr->origin->node);
            for (int i = 0; passes && i < instr->arg_count; i++)
                check_value(l, instr->args[i], true, instr->origin->node);
        }
    }
}

void finish_closed_function(Lowering *l)
{
    drop_unreachable_blocks(l);
    check_values(l);
}
