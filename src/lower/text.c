/*
 * What the C route keeps as written: constants by their spelling, pieces of text as instructions
 * that read the variables they mention, and declarations that must stay in place.
 */
#include "src/lower/arithmetic.h"
#include "src/lower/lowering.h"
#include "src/spell/spell.h"

#include <string.h>

static const Type *decayed(Lowering *l, const Type *type)
{
    if (type->kind == TYPE_ARRAY)
        return type_pointer(l->types, type->base);
    return type->kind == TYPE_FUNCTION ? type_pointer(l->types, type) : type->unqualified;
}

/* Nothing is known of the text's type in another build, nor of what it points to. */
static const Type *type_of_text(Lowering *l, const Expr *expr)
{
    const Type *type = type_unknown(l->types, decayed(l, expr->type), expr);
    return type->kind == TYPE_POINTER ? type_nameless(l->types, type, expr, NULL)
                                      : type->unqualified;
}

/* A literal takes the first type that holds it, and that depends on the ABI. */
static const Type *type_of_literal(Lowering *l, const Expr *expr)
{
    const Type *type = expr->type->canonical;
    const char *text = spelled_token(l->spelled, expr->node.spelling->first)->text;
    uint64_t magnitude = expr->bits.low << type->is_signed;
    if (strchr(text, '\''))
        return text[0] == '\'' ? type : type_of_text(l, expr);
    if (!type_is_integer(type) || type->kind >= TYPE_LLONG || magnitude <= UINT16_MAX)
        return type;
    if (magnitude > UINT32_MAX || (type->kind >= TYPE_LONG && !strpbrk(text, "lL")))
        return type_of_text(l, expr);
    return type->kind >= TYPE_LONG
               ? type
               : type_assumed(l->types, type, "int has 32 bits : sizeof(int) >= 4");
}

static const Type *type_of_constant(Lowering *l, const Expr *expr)
{
    const Spelling *spelling = expr->node.spelling;
    Expr *const *operands = expr->operands.at;
    if (spelling->type)
        return spelling->type;
    switch (expr->kind) {
    case EXPR_NUMBER:
        return type_of_literal(l, expr);
    case EXPR_STRING:
        return expr->type->base->kind == TYPE_CHAR ? decayed(l, expr->type) : type_of_text(l, expr);
    case EXPR_CONSTANT:
        return expr->type->kind == type_table_model(l->types)->size_kind
                   ? type_of_sizeof(l->types, true)
                   : type_of_text(l, expr);
    case EXPR_NAME:
        return expr->type->kind == TYPE_INT ? expr->type->canonical : type_of_text(l, expr);
    case EXPR_PAREN:
        return type_of_constant(l, operands[0]);
    case EXPR_UNARY:
    case EXPR_BINARY:
        if (OPS[expr->op].signature == SIG_COMPARE || expr->op == OP_NOT)
            return type_basic(l->types, TYPE_INT);
        if (!type_is_arithmetic(expr->type) || !type_is_arithmetic(operands[0]->type))
            return type_of_text(l, expr);
        if (OPS[expr->op].signature != SIG_BINARY)
            return type_promoted(l->types, type_of_constant(l, operands[0]), true);
        return type_common(l->types, type_of_constant(l, operands[0]),
                           type_of_constant(l, operands[1]), true);
    default:
        return type_of_text(l, expr);
    }
}

static void forbid_copies(Lowering *l, const Node *node)
{
    if (l->block < 0)
        enter_block(l, new_block(l), node);
    l->function->blocks.at[l->block].unique = true;
}

Value lower_constant_text(Lowering *l, const Expr *expr)
{
    const Spelling *spelling = expr->node.spelling;
    ValueInfo constant = {.kind = VALUE_SPELLED,
                          .type = type_of_constant(l, expr),
                          .text = spelling->text,
                          .origin = &expr->node.origin};
    if (expr->kind == EXPR_NUMBER && type_is_integer(expr->type) &&
        g_ascii_isdigit(spelling->text[0])) {
        constant.kind = VALUE_NUMBER;
        constant.bits = expr->bits;
    }
    if (spelling->is_unique)
        forbid_copies(l, &expr->node);
    if (spelling->computed) {
        Value value = lower_value(l, spelling->computed);
        emit(l, OP_MOVE, value_temporary(l->function, type_of(l, value)), &value, 1, &expr->node)
            ->text = spelling->text;
    }
    return value_add(l->function, constant);
}

/* Whether the text declares the local, and has no initializer that could take its address. */
static bool only_declares(const Node *node, const Decl *local)
{
    if (node != &local->node)
        return false;
    const char *at = strchr(node->spelling->text, '=');
    return at ? !at[strspn(at, "={0} ")] : !local->init;
}

Value lower_text(Lowering *l, const Node *node, bool wants_value)
{
    const Spelling *spelling = node->spelling;
    VEC(Value) reads = {0}, writes = {0};
    VEC_EACH (const NamedLocal, mention, spelling->mentions) {
        Place place = place_of_variable(l, mention->variable);
        Value variable = place.variable;
        /* What the text declares has no value yet. */
        if (variable && mention->variable->node.spelling->name_token < spelling->first)
            VEC_PUSH(l->arena, reads, variable);
        if (!variable && place.object->kind == SYMBOL_LOCAL &&
            !only_declares(node, mention->variable))
            VEC_PUSH(l->arena, reads, place.base);
        if (variable && mention->is_written)
            VEC_PUSH(l->arena, writes, variable);
    }
    Value result = NO_VALUE;
    if (wants_value && ((const Expr *)node)->type->kind != TYPE_VOID)
        result = value_temporary(l->function, type_of_text(l, (const Expr *)node));
    /* In another build, text whose value is dropped may be there for its effect. */
    Op op = result || spelling->op == OP_TEXT_EFFECT ? spelling->op : OP_TEXT_KEEP;
    emit(l, op, result, reads.at, reads.count, node)->text = spelling->text;
    if (spelling->is_unique)
        forbid_copies(l, node);
    /* An instruction has one result, so each variable that the text sets gets an empty one. */
    VEC_EACH (const Value, variable, writes)
        emit(l, OP_TEXT_KEEP, *variable, NULL, 0, node)->text = "";
    if (spelling->may_goto) {
        int next = new_block(l);
        VEC_PUSH(l->arena, l->computed_gotos, l->block);
        emit_end(l, OP_TEXT_JUMP, NULL, 0, &next, 1, node);
        enter_block(l, next, node);
    }
    return result;
}

void lower_spelled_declaration(Lowering *l, const Stmt *stmt)
{
    VEC_EACH (Decl *const, entry, stmt->decls) {
        const Decl *decl = *entry;
        if (decl->node.spelling->is_anchored) {
            lower_text(l, &decl->node, false);
        } else if (decl->init) {
            Place place = place_of_variable(l, decl);
            place_write(l, place, lower_value(l, decl->init), &decl->node);
        } else if (decl->node.spelling->starts_undefined) {
            emit(l, OP_TEXT, place_of_variable(l, decl).variable, NULL, 0, &decl->node)->text = "";
        }
    }
}
