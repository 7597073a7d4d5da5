/* Appends instructions and blocks to the function being lowered, in source order. */
#include "src/lower/lowering.h"

void refuse(Lowering *l, const Node *node, const char *reason)
{
    *l->refusal = (Refusal){reason, &node->origin};
    longjmp(l->escape, 1);
}

int new_block(Lowering *l)
{
    return function_add_block(l->function);
}

void enter_block(Lowering *l, int block, const Node *node)
{
    if (l->block >= 0)
        emit_jump(l, block, node);
    l->block = block;
    VEC_PUSH(l->arena, l->layout, block);
}

Instr *emit(Lowering *l, Op op, Value dest, const Value *args, int count, const Node *node)
{
    /* Unreachable code is kept: it may hold declarations, and it shows the source's structure. */
    if (l->block < 0)
        enter_block(l, new_block(l), node);
    Block *block = &l->function->blocks.at[l->block];
    VEC_PUSH(l->arena, block->instrs,
             instr_make(l->function, op, dest, args, count, &node->origin));
    return &VEC_LAST(block->instrs);
}

Value emit_value(Lowering *l, Op op, const Type *type, const Value *args, int count,
                 const Node *node)
{
    Value constant = l->spelled ? NO_VALUE : fold_operation(l, op, type, args, count);
    if (constant)
        return constant;
    Value dest = type->kind == TYPE_VOID ? NO_VALUE : value_temporary(l->function, type);
    emit(l, op, dest, args, count, node);
    return dest;
}

Value emit_unary(Lowering *l, Op op, const Type *type, Value operand, const Node *node)
{
    return emit_value(l, op, type, &operand, 1, node);
}

Value emit_binary(Lowering *l, Op op, const Type *type, Value left, Value right, const Node *node)
{
    return emit_value(l, op, type, (Value[]){left, right}, 2, node);
}

void emit_move(Lowering *l, Value dest, Value source, const Node *node)
{
    emit(l, OP_MOVE, dest, &source, 1, node);
}

void emit_end(Lowering *l, Op op, const Value *args, int count, const int *successors,
              int successor_count, const Node *node)
{
    emit(l, op, NO_VALUE, args, count, node);
    for (int i = 0; i < successor_count; i++)
        VEC_PUSH(l->arena, l->function->blocks.at[l->block].successors, successors[i]);
    l->block = -1;
}

void emit_jump(Lowering *l, int target, const Node *node)
{
    emit_end(l, OP_JUMP, NULL, 0, &target, 1, node);
}

void emit_branch(Lowering *l, Value condition, int if_true, int if_false, const Node *node)
{
    emit_end(l, OP_BRANCH, &condition, 1, (int[]){if_true, if_false}, 2, node);
}
