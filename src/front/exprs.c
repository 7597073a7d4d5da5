/*
 * Converts expressions, dropping implicit conversions. Types come from libclang, except where it
 * shows a parameter as the array that was written, or a variable array whose bound it has lost.
 */
#include "src/front/converter.h"

static Expr *typed_expr(Converter *c, CXCursor cursor, ExprKind kind)
{
    Expr *expr = ARENA_NEW(c->code, Expr);
    expr->kind = kind;
    expr->type = decayed_type(c, convert_type(c, clang_getCursorType(cursor)));
    return expr;
}

Expr *new_expr(Converter *c, CXCursor cursor, ExprKind kind)
{
    Expr *expr = typed_expr(c, cursor, kind);
    place_node(c, &expr->node, NODE_EXPR, cursor);
    return expr;
}

void set_operands(Converter *c, Expr *expr, Expr *const *operands, int count)
{
    expr->operands.at = arena_copy(c->code, operands, (size_t)count * sizeof *operands);
    expr->operands.count = expr->operands.capacity = count;
}

void mark_address_taken(const Expr *lvalue)
{
    switch (lvalue->kind) {
    case EXPR_NAME:
    case EXPR_COMPOUND_LITERAL:
        lvalue->decl->address_taken = true;
        break;
    case EXPR_MEMBER:
    case EXPR_INDEX:
    case EXPR_DEREF:
        VEC_EACH (Expr *const, operand, lvalue->operands)
            if ((*operand)->type->kind == TYPE_ARRAY || (*operand)->type->kind == TYPE_RECORD)
                mark_address_taken(*operand);
        break;
    case EXPR_PAREN:
    case EXPR_CHOICE:
    case EXPR_REAL_PART:
    case EXPR_IMAG_PART:
        mark_address_taken(lvalue->operands.at[0]);
        break;
    default:
        break;
    }
}

static enum CXChildVisitResult mark_name(CXCursor cursor, CXCursor parent G_GNUC_UNUSED,
                                         void *converter)
{
    if (cursor.kind == CXCursor_DeclRefExpr)
        mark_address_taken(convert_expr(converter, cursor));
    return CXChildVisit_Recurse;
}

void mark_all_named(Converter *c, CXCursor cursor)
{
    clang_visitChildren(cursor, mark_name, c);
}

Expr *make_unsupported(Expr *expr, const char *what)
{
    VEC_EACH (Expr *, operand, expr->operands)
        mark_address_taken(*operand);
    expr->kind = EXPR_UNSUPPORTED;
    expr->name = what;
    return expr;
}

Expr *unsupported_expr(Converter *c, CXCursor cursor, const char *what)
{
    Expr *expr = new_expr(c, cursor, EXPR_UNSUPPORTED);
    g_auto(Cursors) operands = cursor_operands(cursor);
    VEC_EACH (const CXCursor, operand, operands) {
        Expr *converted = convert_expr(c, *operand);
        VEC_PUSH(c->arena, expr->operands, converted);
    }
    return make_unsupported(expr, what);
}

Expr *convert_value(Converter *c, CXCursor cursor)
{
    Expr *expr = convert_expr(c, cursor);
    if (expr->type->kind == TYPE_ARRAY)
        mark_address_taken(expr);
    return expr;
}

static Expr *refuse_opaque(Converter *c, Expr *expr)
{
    const Type *type = expr->type;
    VEC_EACH (Expr *, operand, expr->operands)
        if ((*operand)->type->kind == TYPE_OPAQUE)
            type = (*operand)->type;
    if (type->kind != TYPE_OPAQUE)
        return expr;
    return make_unsupported(
        expr, arena_printf(c->arena, "an operation on '%s'", type->canonical->alias.identity));
}

/* A pointer to a variable array has the bounds of the operand that it comes from. */
static void inherit_bounds(Converter *c, Expr *expr, int first)
{
    if (!type_is_variably_modified(expr->type))
        return;
    for (int i = first; i < expr->operands.count; i++) {
        const Type *type = decayed_type(c, expr->operands.at[i]->type);
        if (type_is_variably_modified(type)) {
            expr->type = type->unqualified;
            return;
        }
    }
}

static void inherit_pointee(Converter *c, Expr *expr, CXCursor cursor)
{
    const Type *shown = convert_type(c, clang_getCursorType(cursor));
    if (shown == expr->type && !type_is_variably_modified(shown))
        return;
    VEC_EACH (Expr *, operand, expr->operands) {
        const Type *pointer = decayed_type(c, (*operand)->type);
        if (pointer->kind == TYPE_POINTER)
            expr->type = pointer->base;
    }
}

static Expr *convert_name(Converter *c, CXCursor cursor)
{
    Decl *decl = convert_decl(c, clang_getCursorReferenced(cursor));
    if (!decl || !decl->type)
        return unsupported_expr(c, cursor, "a name within its own type");
    Expr *expr = new_expr(c, cursor, EXPR_NAME);
    expr->decl = decl;
    /* A global has the type that it had been given by this point. A builtin is shown with none. */
    const Type *shown = convert_type(c, clang_getCursorType(cursor));
    bool is_shown_right = !decl->is_local && shown->kind == decl->type->kind;
    expr->type = is_shown_right || decl->kind == DECL_ENUMERATOR ? shown : decl->type;
    if (c->function && decl->symbol && decl->symbol->returns_twice)
        c->function->calls_setjmp = true;
    return expr;
}

typedef struct {
    ExprKind kind;
    Op op;
} Operator;

static const Operator UNARY_OPERATORS[] = {[CXUnaryOperator_PostInc] = {EXPR_POSTFIX, OP_ADD},
                                           [CXUnaryOperator_PostDec] = {EXPR_POSTFIX, OP_SUB},
                                           [CXUnaryOperator_PreInc] = {EXPR_PREFIX, OP_ADD},
                                           [CXUnaryOperator_PreDec] = {EXPR_PREFIX, OP_SUB},
                                           [CXUnaryOperator_AddrOf] = {EXPR_ADDRESS, OP_MOVE},
                                           [CXUnaryOperator_Deref] = {EXPR_DEREF, OP_MOVE},
                                           [CXUnaryOperator_Plus] = {EXPR_UNARY, OP_MOVE},
                                           [CXUnaryOperator_Minus] = {EXPR_UNARY, OP_NEG},
                                           [CXUnaryOperator_Not] = {EXPR_UNARY, OP_COMPLEMENT},
                                           [CXUnaryOperator_LNot] = {EXPR_UNARY, OP_NOT},
                                           [CXUnaryOperator_Real] = {EXPR_REAL_PART, OP_MOVE},
                                           [CXUnaryOperator_Imag] = {EXPR_IMAG_PART, OP_MOVE},
                                           [CXUnaryOperator_Extension] = {EXPR_PAREN, OP_MOVE}};

static const Operator BINARY_OPERATORS[] = {[CXBinaryOperator_Mul] = {EXPR_BINARY, OP_MUL},
                                            [CXBinaryOperator_Div] = {EXPR_BINARY, OP_DIV},
                                            [CXBinaryOperator_Rem] = {EXPR_BINARY, OP_MOD},
                                            [CXBinaryOperator_Add] = {EXPR_BINARY, OP_ADD},
                                            [CXBinaryOperator_Sub] = {EXPR_BINARY, OP_SUB},
                                            [CXBinaryOperator_Shl] = {EXPR_BINARY, OP_SHL},
                                            [CXBinaryOperator_Shr] = {EXPR_BINARY, OP_SHR},
                                            [CXBinaryOperator_LT] = {EXPR_BINARY, OP_LT},
                                            [CXBinaryOperator_GT] = {EXPR_BINARY, OP_GT},
                                            [CXBinaryOperator_LE] = {EXPR_BINARY, OP_LE},
                                            [CXBinaryOperator_GE] = {EXPR_BINARY, OP_GE},
                                            [CXBinaryOperator_EQ] = {EXPR_BINARY, OP_EQ},
                                            [CXBinaryOperator_NE] = {EXPR_BINARY, OP_NE},
                                            [CXBinaryOperator_And] = {EXPR_BINARY, OP_AND},
                                            [CXBinaryOperator_Xor] = {EXPR_BINARY, OP_XOR},
                                            [CXBinaryOperator_Or] = {EXPR_BINARY, OP_OR},
                                            [CXBinaryOperator_LAnd] = {EXPR_AND, OP_MOVE},
                                            [CXBinaryOperator_LOr] = {EXPR_OR, OP_MOVE},
                                            [CXBinaryOperator_Assign] = {EXPR_ASSIGN, OP_MOVE},
                                            [CXBinaryOperator_MulAssign] = {EXPR_ASSIGN, OP_MUL},
                                            [CXBinaryOperator_DivAssign] = {EXPR_ASSIGN, OP_DIV},
                                            [CXBinaryOperator_RemAssign] = {EXPR_ASSIGN, OP_MOD},
                                            [CXBinaryOperator_AddAssign] = {EXPR_ASSIGN, OP_ADD},
                                            [CXBinaryOperator_SubAssign] = {EXPR_ASSIGN, OP_SUB},
                                            [CXBinaryOperator_ShlAssign] = {EXPR_ASSIGN, OP_SHL},
                                            [CXBinaryOperator_ShrAssign] = {EXPR_ASSIGN, OP_SHR},
                                            [CXBinaryOperator_AndAssign] = {EXPR_ASSIGN, OP_AND},
                                            [CXBinaryOperator_XorAssign] = {EXPR_ASSIGN, OP_XOR},
                                            [CXBinaryOperator_OrAssign] = {EXPR_ASSIGN, OP_OR},
                                            [CXBinaryOperator_Comma] = {EXPR_COMMA, OP_MOVE}};

Expr *wrap_expr(Converter *c, CXCursor cursor, ExprKind kind, Expr *operand)
{
    Expr *expr = new_expr(c, cursor, kind);
    set_operands(c, expr, &operand, 1);
    if (kind == EXPR_PAREN || kind == EXPR_CHOICE)
        expr->type = operand->type;
    return expr;
}

static Expr *convert_unary(Converter *c, CXCursor cursor, CXCursor child)
{
    Operator meaning = UNARY_OPERATORS[clang_getCursorUnaryOperatorKind(cursor)];
    Expr *operand = convert_expr(c, child);
    Expr *expr = wrap_expr(c, cursor, meaning.kind, operand);
    expr->op = meaning.op;
    if (expr->kind == EXPR_PAREN)
        return expr;
    if (expr->kind == EXPR_DEREF) {
        inherit_pointee(c, expr, cursor);
        return expr;
    }
    if (expr->kind != EXPR_ADDRESS) {
        inherit_bounds(c, expr, 0);
        return refuse_opaque(c, expr);
    }
    mark_address_taken(operand);
    if (type_is_variably_modified(expr->type) || type_is_variably_modified(operand->type))
        expr->type = type_pointer(c->types, operand->type);
    return expr;
}

/* Its range comes from its operands, since libclang would walk down a long chain for each link. */
static Expr *convert_infix(Converter *c, CXCursor cursor, Operator meaning, const Cursors *children)
{
    Expr *expr = typed_expr(c, cursor, meaning.kind), *operands[3] = {0};
    int count = children->count;
    for (int i = 0; i < count; i++)
        operands[i] = convert_value(c, children->at[i]);
    place_node_between(&expr->node, NODE_EXPR, &operands[0]->node, &operands[count - 1]->node);
    set_operands(c, expr, operands, count);
    expr->op = meaning.op;
    inherit_bounds(c, expr, meaning.kind == EXPR_COMMA || count == 3);
    bool only_moves =
        meaning.op == OP_MOVE && (expr->kind == EXPR_ASSIGN || expr->kind == EXPR_COMMA);
    return only_moves ? expr : refuse_opaque(c, expr);
}

static Expr *convert_index(Converter *c, CXCursor cursor, const Cursors *children)
{
    Expr *expr = new_expr(c, cursor, EXPR_INDEX), *operands[2];
    for (int i = 0; i < 2; i++)
        operands[i] = convert_expr(c, children->at[i]);
    set_operands(c, expr, operands, 2);
    inherit_pointee(c, expr, cursor);
    return operands[0]->type->kind == TYPE_OPAQUE ? refuse_opaque(c, expr) : expr;
}

static bool find_path(Converter *c, Expr *member, const Record *record, const Field *wanted)
{
    if (wanted->record == record) {
        VEC_PUSH(c->code, member->members, wanted);
        return true;
    }
    for (const Field *field = record->fields; field < record->fields + record->field_count;
         field++) {
        if (field->name || field->type->kind != TYPE_RECORD)
            continue;
        VEC_PUSH(c->code, member->members, field);
        if (find_path(c, member, field->type->record, wanted))
            return true;
        member->members.count--;
    }
    return false;
}

const Field *referenced_field(Converter *c, CXCursor reference)
{
    fill_records(c);
    return entity_of(c, clang_getCursorReferenced(reference))->field;
}

Expr *select_member(Converter *c, Expr *member, Expr *base, CXCursor reference)
{
    set_operands(c, member, &base, 1);
    member->is_arrow = base->type->kind != TYPE_RECORD;
    const Type *holder = member->is_arrow ? base->type->base : base->type;
    const Field *field = referenced_field(c, reference);
    if (!field || !holder || !holder->record || !find_path(c, member, holder->record, field))
        return make_unsupported(member, "a member of something that is not a struct or union");
    unsigned qualifiers = holder->qualifiers;
    for (int i = 0; i < member->members.count - 1; i++)
        qualifiers |= member->members.at[i]->type->qualifiers;
    member->type = type_qualified(c->types, field->type, qualifiers & (QUAL_CONST | QUAL_VOLATILE));
    return member;
}

static Expr *convert_member(Converter *c, CXCursor cursor, CXCursor child)
{
    Expr *base = convert_expr(c, child);
    /* libclang shows some of the steps through anonymous members and hides others. */
    if (base->kind == EXPR_MEMBER && !VEC_LAST(base->members)->name)
        base = base->operands.at[0];
    return select_member(c, new_expr(c, cursor, EXPR_MEMBER), base, cursor);
}

static Expr *convert_cast(Converter *c, CXCursor cursor, const Cursors *children)
{
    const Type *type =
        convert_written_type(c, clang_getCursorType(cursor), children->at, children->count - 1);
    Expr *expr = wrap_expr(c, cursor, EXPR_CAST, convert_value(c, VEC_LAST(*children)));
    expr->type = decayed_type(c, type);
    return type->kind == TYPE_VOID ? expr : refuse_opaque(c, expr);
}

static Expr *convert_compound_literal(Converter *c, CXCursor cursor, const Cursors *children)
{
    Expr *expr = new_expr(c, cursor, EXPR_COMPOUND_LITERAL);
    expr->type =
        convert_written_type(c, clang_getCursorType(cursor), children->at, children->count - 1);
    expr->decl = add_compound_literal(c, cursor, expr->type);
    expr->decl->init = convert_initializer(c, VEC_LAST(*children), expr->type);
    return expr;
}

static Expr *convert_statements(Converter *c, CXCursor cursor, CXCursor block)
{
    Stmt *body = convert_stmt(c, block);
    Expr *expr = new_expr(c, cursor, EXPR_STATEMENTS);
    expr->body = body;
    return expr;
}

static Expr *convert_label_address(Converter *c, CXCursor cursor, CXCursor reference)
{
    Expr *expr = new_expr(c, cursor, EXPR_LABEL_ADDRESS);
    expr->decl = convert_label(c, clang_getCursorReferenced(reference));
    expr->decl->address_taken = true;
    return expr;
}

static Expr *convert_wrapped(Converter *c, CXCursor cursor, CXCursor child)
{
    Expr *inner = convert_expr(c, child);
    const Type *type = convert_type(c, clang_getCursorType(cursor));
    bool is_opaque = type->kind == TYPE_OPAQUE || inner->type->kind == TYPE_OPAQUE;
    if (!is_opaque || type->canonical == inner->type->canonical || type->kind == TYPE_VOID)
        return inner;
    return refuse_opaque(c, wrap_expr(c, cursor, EXPR_CAST, inner));
}

static Expr *convert_unexposed(Converter *c, CXCursor cursor, const Cursors *children)
{
    if (cursor_is_wrapper(cursor, children))
        return convert_wrapped(c, cursor, children->at[0]);
    if (children->count != 4 || !clang_equalRanges(clang_getCursorExtent(children->at[0]),
                                                   clang_getCursorExtent(children->at[1])))
        return convert_builtin(c, cursor, children);
    /* a ?: b lists `a` three times. */
    CXCursor operands[] = {children->at[0], children->at[3]};
    return convert_infix(c, cursor, (Operator){EXPR_CONDITIONAL, OP_MOVE},
                         &(Cursors){.at = operands, .count = 2});
}

static Expr *convert_with_children(Converter *c, CXCursor cursor, const Cursors *children)
{
    switch (cursor.kind) {
    case CXCursor_UnexposedExpr:
        return convert_unexposed(c, cursor, children);
    case CXCursor_ParenExpr:
        return wrap_expr(c, cursor, EXPR_PAREN, convert_expr(c, children->at[0]));
    case CXCursor_ImaginaryLiteral:
        return refuse_opaque(
            c, wrap_expr(c, cursor, EXPR_IMAGINARY, convert_expr(c, children->at[0])));
    case CXCursor_UnaryOperator:
        return convert_unary(c, cursor, children->at[0]);
    case CXCursor_BinaryOperator:
    case CXCursor_CompoundAssignOperator:
        return convert_infix(c, cursor, BINARY_OPERATORS[clang_getCursorBinaryOperatorKind(cursor)],
                             children);
    case CXCursor_ConditionalOperator:
        return convert_infix(c, cursor, (Operator){EXPR_CONDITIONAL, OP_MOVE}, children);
    case CXCursor_ArraySubscriptExpr:
        return convert_index(c, cursor, children);
    case CXCursor_MemberRefExpr:
        return convert_member(c, cursor, children->at[0]);
    case CXCursor_CallExpr:
        return convert_call(c, cursor, children);
    case CXCursor_CStyleCastExpr:
        return convert_cast(c, cursor, children);
    case CXCursor_CompoundLiteralExpr:
        return convert_compound_literal(c, cursor, children);
    case CXCursor_StmtExpr:
        return convert_statements(c, cursor, children->at[0]);
    case CXCursor_AddrLabelExpr:
        return convert_label_address(c, cursor, children->at[0]);
    case CXCursor_UnaryExpr:
        return convert_sizeof(c, cursor, children);
    case CXCursor_GenericSelectionExpr:
        return convert_generic(c, cursor, children);
    default:
        return unsupported_expr(c, cursor,
                                take_string(c->arena, clang_getCursorKindSpelling(cursor.kind)));
    }
}

Expr *convert_expr(Converter *c, CXCursor cursor)
{
    switch (cursor.kind) {
    case CXCursor_DeclRefExpr:
        return convert_name(c, cursor);
    case CXCursor_IntegerLiteral:
    case CXCursor_CharacterLiteral:
    case CXCursor_FloatingLiteral:
    case CXCursor_CXXBoolLiteralExpr:
        return convert_number(c, cursor);
    case CXCursor_StringLiteral:
        return convert_string(c, cursor);
    case CXCursor_InitListExpr:
        return convert_initializer(c, cursor, convert_type(c, clang_getCursorType(cursor)));
    default: {
        g_auto(Cursors) children = cursor_children(cursor);
        return convert_with_children(c, cursor, &children);
    }
    }
}
