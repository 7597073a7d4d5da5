/*
 * Expressions, left to right, each result in a new temporary. Every implicit conversion becomes an
 * instruction whose origin is the operator that asks for it. Conditions become branches.
 */
#include "src/lower/arithmetic.h"
#include "src/lower/lowering.h"
#include "src/spell/spell.h"

static Form form_of(const Lowering *l, const Expr *expr)
{
    return l->spelled ? expr->node.spelling->form : FORM_CODE;
}

static const Type *int_type(const Lowering *l)
{
    return type_basic(l->types, TYPE_INT);
}

static Value emit_conversion(Lowering *l, Value value, const Type *type, unsigned flags,
                             const Node *node)
{
    const Type *from = type_of(l, value);
    if (!l->spelled && (!type_is_scalar(from) || !type_is_scalar(type)))
        return from->canonical == type->canonical ? value : convert_extended(l, value, type, node);
    if (!l->spelled)
        return emit_unary(l, OP_CONVERT, type, value, node);
    Value dest = value_temporary(l->function, type);
    emit(l, OP_CONVERT, dest, &value, 1, node)->flags = flags;
    return dest;
}

Value convert(Lowering *l, Value value, const Type *type, const Node *node)
{
    if (!value)
        refuse(l, node, "the value of a void expression");
    type = l->spelled ? type->unqualified : type->canonical;
    return type_of(l, value) == type ? value
                                     : emit_conversion(l, value, type, INSTR_IMPLICIT, node);
}

static Value promote(Lowering *l, Value value, const Node *node)
{
    return convert(l, value, type_promoted(l->types, type_of(l, value), l->spelled), node);
}

static Value lower_pointer_offset(Lowering *l, Op op, Value pointer, Value count, const Node *node)
{
    const Type *type = type_of(l, pointer);
    op = op == OP_ADD ? OP_PTR_ADD : OP_PTR_SUB;
    if (l->spelled || !type_has_variable_size(type->base))
        return emit_binary(l, op, type, pointer, count, node);
    const Type *offset = type_of_pointer_difference(l->types, false);
    const Type *bytes = type_pointer(l->types, type_basic(l->types, TYPE_CHAR));
    Value size = convert(l, lower_size_of(l, type->base, node), offset, node);
    count = emit_binary(l, OP_MUL, offset, convert(l, count, offset, node), size, node);
    Value sum = emit_binary(l, op, bytes, convert(l, pointer, bytes, node), count, node);
    return emit_conversion(l, sum, type, 0, node);
}

static Value lower_pointer_difference(Lowering *l, Value left, Value right, const Node *node)
{
    const Type *type = type_of_pointer_difference(l->types, l->spelled);
    const Type *element = type_of(l, left)->base;
    if (l->spelled || !type_has_variable_size(element))
        return emit_binary(l, OP_PTR_DIFF, type, left, right, node);
    left = convert(l, left, type, node);
    Value bytes = emit_binary(l, OP_SUB, type, left, convert(l, right, type, node), node);
    return emit_binary(l, OP_DIV, type, bytes,
                       convert(l, lower_size_of(l, element, node), type, node), node);
}

static Value lower_pointer_operator(Lowering *l, Op op, Value left, Value right, const Node *node)
{
    bool left_points = type_of(l, left)->kind == TYPE_POINTER;
    bool right_points = type_of(l, right)->kind == TYPE_POINTER;
    if (OPS[op].signature == SIG_COMPARE) {
        if (!left_points)
            left = convert(l, left, type_of(l, right), node);
        if (!right_points)
            right = convert(l, right, type_of(l, left), node);
        return emit_binary(l, op, int_type(l), left, right, node);
    }
    if (left_points && right_points)
        return lower_pointer_difference(l, left, right, node);
    return lower_pointer_offset(l, op, left_points ? left : right, left_points ? right : left,
                                node);
}

Value lower_operator(Lowering *l, Op op, Value left, Value right, const Node *node)
{
    const Type *left_type = type_of(l, left), *right_type = type_of(l, right);
    if (!type_is_scalar(left_type) || !type_is_scalar(right_type))
        refuse(l, node, "arithmetic on a vector or another unsupported type");
    if (left_type->kind == TYPE_POINTER || right_type->kind == TYPE_POINTER)
        return lower_pointer_operator(l, op, left, right, node);
    if (OPS[op].signature == SIG_SHIFT) {
        left = promote(l, left, node);
        return emit_binary(l, op, type_of(l, left), left, promote(l, right, node), node);
    }
    const Type *type = type_common(l->types, left_type, right_type, l->spelled);
    left = convert(l, left, type, node);
    right = convert(l, right, type, node);
    return emit_binary(l, op, OPS[op].signature == SIG_COMPARE ? int_type(l) : type, left, right,
                       node);
}

static Value lower_truth(Lowering *l, const Expr *expr)
{
    Value value = lower_value(l, expr);
    if (type_is_scalar(type_of(l, value)))
        return value;
    return convert(l, value, type_basic(l->types, TYPE_BOOL), &expr->node);
}

static Value lower_unary(Lowering *l, const Expr *expr)
{
    const Node *node = &expr->node;
    if (expr->op == OP_NOT)
        return emit_unary(l, OP_NOT, int_type(l), lower_truth(l, expr->operands.at[0]), node);
    Value operand = lower_value(l, expr->operands.at[0]);
    if (!type_is_arithmetic(type_of(l, operand)))
        refuse(l, node, "arithmetic on a vector or another unsupported type");
    operand = promote(l, operand, node);
    return expr->op == OP_MOVE ? operand
                               : emit_unary(l, expr->op, type_of(l, operand), operand, node);
}

static Value lower_binary(Lowering *l, const Expr *expr)
{
    /* `n + p` is printed as `p + n`, so its operands are taken in that order. */
    bool swaps =
        l->spelled && expr->op == OP_ADD && !type_is_arithmetic(expr->operands.at[1]->type);
    Value first = lower_value(l, expr->operands.at[swaps]);
    return lower_operator(l, expr->op, first, lower_value(l, expr->operands.at[!swaps]),
                          &expr->node);
}

/* `=`, the compound assignments, ++ and --. */
static Value lower_assignment(Lowering *l, const Expr *expr, bool wants_value)
{
    const Node *node = &expr->node;
    Place place = lower_place(l, expr->operands.at[0]);
    Value value = expr->kind == EXPR_ASSIGN ? lower_value(l, expr->operands.at[1])
                                            : value_integer(l->function, int_type(l), 1);
    Value before = NO_VALUE;
    if (expr->op != OP_MOVE) {
        Value current = before = place_read(l, place, node);
        if (wants_value && expr->kind == EXPR_POSTFIX && place.variable)
            before = emit_unary(l, OP_MOVE, type_of(l, current), current, node);
        value = lower_operator(l, expr->op, current, value, node);
    }
    value = place_write(l, place, value, node);
    if (expr->kind == EXPR_POSTFIX)
        return before;
    return wants_value && place.bit_field ? place_read(l, place, node) : value;
}

Value lower_call_to(Lowering *l, const Expr *call, Value callee)
{
    const Node *node = &call->node;
    int count = call->operands.count;
    Value *args = ARENA_ARRAY(l->arena, Value, count);
    args[0] = callee;
    const Type *signature = type_of(l, args[0])->base;
    if (!signature || signature->kind != TYPE_FUNCTION)
        refuse(l, node, "a call of something that is not a function");
    for (int i = 1; i < count; i++) {
        Value value = lower_value(l, call->operands.at[i]);
        const Type *type = type_of(l, value);
        /* The next compiler converts the arguments, to whatever the parameters are in its build. */
        if (l->spelled)
            args[i] = value;
        else if (signature->has_prototype && i <= signature->param_count)
            args[i] = convert(l, value, signature->params[i - 1], node);
        else if (type->kind == TYPE_FLOAT)
            args[i] = convert(l, value, type_basic(l->types, TYPE_DOUBLE), node);
        else
            args[i] = promote(l, value, node);
    }
    const Type *result = l->spelled ? signature->base : signature->base->canonical;
    Value dest = result->kind == TYPE_VOID ? NO_VALUE : value_temporary(l->function, result);
    emit(l, OP_CALL, dest, args, count, node)->signature = signature;
    return dest;
}

static Value lower_cast(Lowering *l, const Expr *expr)
{
    const Expr *operand = expr->operands.at[0];
    if (expr->type->kind == TYPE_VOID) {
        lower_effects(l, operand);
        return NO_VALUE;
    }
    if (l->spelled)
        return emit_conversion(l, lower_value(l, operand), expr->node.spelling->type, 0,
                               &expr->node);
    lower_bounds(l, expr->type);
    return convert(l, lower_value(l, operand), expr->type, &expr->node);
}

static const Type *type_of_choice(Lowering *l, const Expr *expr, const Value arms[2])
{
    const Type *yes = type_of(l, arms[0]), *no = type_of(l, arms[1]);
    if (type_is_arithmetic(yes) && type_is_arithmetic(no))
        return type_common(l->types, yes, no, l->spelled);
    if (yes == no)
        return l->spelled ? yes : yes->canonical;
    const Type *type = expr->type;
    if (type->kind == TYPE_ARRAY)
        type = type_pointer(l->types, type->base);
    if (!l->spelled)
        return type->canonical;
    /* Keep what is known of the pointee, which may vary between builds. */
    if (type->kind == TYPE_POINTER)
        type = type_pointer(l->types, type_nameless(l->types, type->base, expr, NULL));
    return type_nameless(l->types, type, expr, NULL);
}

/* c ? a : b, and && and || as values: both arms end by setting one temporary. */
static Value lower_choice(Lowering *l, const Expr *expr, bool wants_value)
{
    const Node *node = &expr->node;
    bool is_logical = expr->kind != EXPR_CONDITIONAL;
    bool has_value = is_logical || (wants_value && expr->type->kind != TYPE_VOID);
    int starts[2] = {new_block(l), new_block(l)}, ends[2], join = new_block(l);
    Value arms[2] = {NO_VALUE, NO_VALUE};
    if (!is_logical && expr->operands.count == 2) {
        arms[0] = lower_value(l, expr->operands.at[0]);
        emit_branch(l, convert(l, arms[0], type_basic(l->types, TYPE_BOOL), node), starts[0],
                    starts[1], node);
    } else {
        lower_condition(l, is_logical ? expr : expr->operands.at[0], starts[0], starts[1]);
    }
    for (int i = 0; i < 2; i++) {
        enter_block(l, starts[i], node);
        const Expr *arm = expr->operands.at[expr->operands.count - 2 + i];
        if (is_logical)
            arms[i] = value_integer(l->function, int_type(l), !i);
        else if (!arms[i] && has_value)
            arms[i] = lower_value(l, arm);
        else if (!arms[i])
            lower_effects(l, arm);
        if (l->block < 0)
            enter_block(l, new_block(l), node);
        ends[i] = l->block;
        l->block = -1;
    }
    /* Only now is the common type known, so go back and finish the arms. */
    Value result =
        has_value ? value_temporary(l->function, type_of_choice(l, expr, arms)) : NO_VALUE;
    for (int i = 0; i < 2; i++) {
        l->block = ends[i];
        if (result)
            emit_move(l, result, convert(l, arms[i], type_of(l, result), node), node);
        emit_jump(l, join, node);
    }
    enter_block(l, join, node);
    return result;
}

Value lower_number(Lowering *l, const Type *type, Bits bits)
{
    return value_add(l->function,
                     (ValueInfo){.kind = VALUE_NUMBER, .type = type->canonical, .bits = bits});
}

static Value lower_expression(Lowering *l, const Expr *expr, bool wants_value)
{
    const Node *node = &expr->node;
    Value value;
    if (form_of(l, expr) == FORM_CONSTANT)
        return lower_constant_text(l, expr);
    if (form_of(l, expr) == FORM_TEXT)
        return lower_text(l, node, wants_value);
    if (!l->spelled && lower_extended_value(l, expr, wants_value, &value))
        return value;
    switch (expr->kind) {
    case EXPR_NUMBER:
    case EXPR_CONSTANT:
        return lower_number(l, expr->type, expr->bits);
    case EXPR_PAREN:
    case EXPR_CHOICE:
        return lower_expression(l, expr->operands.at[0], wants_value);
    case EXPR_UNARY:
        return lower_unary(l, expr);
    case EXPR_BINARY:
        return lower_binary(l, expr);
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_CONDITIONAL:
        return lower_choice(l, expr, wants_value);
    case EXPR_COMMA:
        lower_effects(l, expr->operands.at[0]);
        return lower_expression(l, expr->operands.at[1], wants_value);
    case EXPR_ASSIGN:
    case EXPR_PREFIX:
    case EXPR_POSTFIX:
        return lower_assignment(l, expr, wants_value);
    case EXPR_ADDRESS:
        return place_address(l, lower_place(l, expr->operands.at[0]), node);
    case EXPR_CALL:
        return lower_call_to(l, expr, lower_value(l, expr->operands.at[0]));
    case EXPR_CAST:
        return lower_cast(l, expr);
    case EXPR_NAME:
        if (expr->decl->kind == DECL_ENUMERATOR)
            return lower_number(l, expr->type, expr->decl->value);
        return place_read(l, lower_place(l, expr), node);
    case EXPR_DEREF:
    case EXPR_INDEX:
    case EXPR_MEMBER:
    case EXPR_STRING:
    case EXPR_COMPOUND_LITERAL:
        return place_read(l, lower_place(l, expr), node);
    case EXPR_LABEL_ADDRESS:
        return value_symbol(l->function, expr->type->canonical, label_symbol(l->unit, expr->decl),
                            0);
    default:
        refuse(l, node,
               expr->kind == EXPR_UNSUPPORTED || expr->kind == EXPR_BUILTIN
                   ? expr->name
                   : "this kind of expression");
    }
}

Value lower_value(Lowering *l, const Expr *expr)
{
    return lower_expression(l, expr, true);
}

void lower_effects(Lowering *l, const Expr *expr)
{
    lower_expression(l, expr, false);
}

void lower_condition(Lowering *l, const Expr *expr, int if_true, int if_false)
{
    bool is_code = form_of(l, expr) == FORM_CODE;
    if (is_code && expr->kind == EXPR_PAREN) {
        lower_condition(l, expr->operands.at[0], if_true, if_false);
    } else if (is_code && expr->kind == EXPR_UNARY && expr->op == OP_NOT) {
        lower_condition(l, expr->operands.at[0], if_false, if_true);
    } else if (is_code && (expr->kind == EXPR_AND || expr->kind == EXPR_OR)) {
        int second = new_block(l);
        bool is_and = expr->kind == EXPR_AND;
        lower_condition(l, expr->operands.at[0], is_and ? second : if_true,
                        is_and ? if_false : second);
        enter_block(l, second, &expr->node);
        lower_condition(l, expr->operands.at[1], if_true, if_false);
    } else if (!l->spelled && without_expectation(l, expr)) {
        lower_condition(l, without_expectation(l, expr), if_true, if_false);
    } else {
        emit_branch(l, lower_truth(l, expr), if_true, if_false, &expr->node);
    }
}
