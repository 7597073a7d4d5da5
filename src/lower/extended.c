/* Sends the expressions that only closed RTL lowers to where each is handled. */
#include "src/lower/closed.h"

#include <string.h>

static bool updates_atomic(const Expr *expr)
{
    return expr->op != OP_MOVE && (expr->operands.at[0]->type->qualifiers & QUAL_ATOMIC);
}

static Value lower_variable_size(Lowering *l, const Expr *expr)
{
    if (expr->operands.count)
        lower_effects(l, expr->operands.at[0]);
    lower_bounds(l, expr->written_type);
    return lower_size_of(l, expr->written_type, &expr->node);
}

/* A scalar in braces. */
static Value lower_braced(Lowering *l, const Expr *list)
{
    if (list->entries.count == 1 && list->entries.at[0].type->canonical == list->type->canonical)
        return convert(l, lower_value(l, list->entries.at[0].value), list->type, &list->node);
    if (type_is_scalar(list->type))
        return lower_number(l, list->type, (Bits){0});
    Place place = place_new(l, list->type->canonical);
    lower_initializer(l, place, list);
    return place_read(l, place, &list->node);
}

bool lower_extended_value(Lowering *l, const Expr *expr, bool wants_value, Value *result)
{
    switch (expr->kind) {
    case EXPR_CALL:
    case EXPR_BUILTIN:
        return lower_builtin(l, expr, result);
    case EXPR_SIZEOF_VLA:
        *result = lower_variable_size(l, expr);
        return true;
    case EXPR_STATEMENTS:
        *result = lower_statement_expression(l, expr);
        return true;
    case EXPR_INITIALIZER:
        *result = lower_braced(l, expr);
        return true;
    case EXPR_REAL_PART:
    case EXPR_IMAG_PART:
        *result = lower_part(l, expr->operands.at[0], expr->kind == EXPR_IMAG_PART);
        return true;
    case EXPR_ASSIGN:
    case EXPR_PREFIX:
    case EXPR_POSTFIX:
        if (updates_atomic(expr)) {
            *result = lower_atomic_assignment(l, expr);
            return true;
        }
        G_GNUC_FALLTHROUGH;
    default:
        if (!is_complex_operation(expr))
            return false;
        *result = lower_complex(l, expr, wants_value);
        return true;
    }
}

bool lower_extended_place(Lowering *l, const Expr *expr, Place *result)
{
    switch (expr->kind) {
    case EXPR_STRING:
        *result = place_of_symbol(l, string_symbol(l->unit, expr->bytes, expr->type), expr->type);
        return true;
    case EXPR_COMPOUND_LITERAL:
        lower_bounds(l, expr->type);
        *result = place_of_variable(l, expr->decl);
        if (!expr->decl->symbol)
            lower_initializer(l, *result, expr->decl->init);
        return true;
    case EXPR_REAL_PART:
    case EXPR_IMAG_PART:
        *result = lower_place(l, expr->operands.at[0]);
        if (result->type->kind == TYPE_COMPLEX)
            *result = place_of_part(l, *result, expr->kind == EXPR_IMAG_PART, &expr->node);
        return true;
    default:
        return false;
    }
}

static Value convert_to_union(Lowering *l, Value value, const Type *type, const Node *node)
{
    const Record *record = type->record;
    for (int i = 0; i < record->field_count; i++) {
        const Field *field = &record->fields[i];
        const Type *from = type_of(l, value);
        if (field->type->canonical == from->canonical ||
            (field->type->kind == TYPE_POINTER && from->kind == TYPE_POINTER)) {
            Place place = place_new(l, type);
            place_write(l, place_member(l, place, field), value, node);
            return place_read(l, place, node);
        }
    }
    refuse(l, node, "a conversion to a union that has no such member");
}

Value convert_extended(Lowering *l, Value value, const Type *type, const Node *node)
{
    const Type *from = type_of(l, value);
    if (type->kind == TYPE_RECORD && type->record->is_union)
        return convert_to_union(l, value, type, node);
    if ((from->kind != TYPE_COMPLEX && !type_is_arithmetic(from)) ||
        (type->kind != TYPE_COMPLEX && !type_is_arithmetic(type)))
        refuse(l, node, "a conversion of a vector or another unsupported type");
    return convert_complex(l, value, type, node);
}

/* An empty template does nothing but give each output the input that is tied to it. */
static void lower_barrier_operands(Lowering *l, const Assembly *assembly, const Node *node)
{
    int count = assembly->operands.count;
    Place *outputs = ARENA_ARRAY(l->arena, Place, count + 1);
    Value *tied = ARENA_ARRAY(l->arena, Value, count + 1);
    for (int i = 0; i < count; i++) {
        const AsmOperand *operand = &assembly->operands.at[i];
        const char *constraint = operand->constraint;
        int output = *constraint - '0';
        if (*constraint == '=' || *constraint == '+')
            outputs[i] = lower_place(l, operand->expr);
        else if (g_ascii_isdigit(*constraint) && !constraint[1] && output < i)
            tied[output] = snapshot(l, lower_value(l, operand->expr), node);
        else if (strpbrk(constraint, "0123456789["))
            refuse(l, node, "asm with this constraint");
        else
            lower_effects(l, operand->expr);
    }
    for (int i = 0; i < count; i++) {
        if (!tied[i])
            continue;
        const Type *from = type_of(l, tied[i]), *to = outputs[i].type;
        if (type_size(from) != type_size(to) &&
            !(is_integer_or_pointer(from) && is_integer_or_pointer(to)))
            refuse(l, node, "asm that ties operands of different sizes");
        place_write(l, outputs[i], reinterpret(l, tied[i], to, node), node);
    }
}

void lower_asm(Lowering *l, const Stmt *stmt)
{
    const Assembly *assembly = stmt->assembly;
    const char *template = assembly->template;
    if (!template[strspn(template, " \t\n")]) {
        lower_barrier_operands(l, assembly, &stmt->node);
        template = "";
    } else if (assembly->operands.count || (assembly->clobbers.count && strchr(template, '%'))) {
        refuse(l, &stmt->node, "asm with operands");
    }
    VEC_EACH (const char *const, clobber, assembly->clobbers)
        if (*template && strcmp(*clobber, "memory") != 0 && strcmp(*clobber, "cc") != 0)
            refuse(l, &stmt->node, "asm that clobbers registers");
    emit(l, OP_ASM, NO_VALUE, NULL, 0, &stmt->node)->text = template;
}
