/* Converts calls, and the operators and builtins of which libclang shows only some parts. */
#include "src/front/printed.h"

#include <string.h>

/* Clang wraps the argument for a transparent union in a literal that the user never wrote. */
static bool unwrap_transparent_union(CXCursor *argument)
{
    if (argument->kind != CXCursor_CompoundLiteralExpr)
        return false;
    g_auto(Cursors) list = cursor_operands(*argument);
    g_auto(Cursors) items = cursor_operands(VEC_LAST(list));
    if (items.count != 1 ||
        !clang_equalRanges(clang_getCursorExtent(*argument), clang_getCursorExtent(items.at[0])))
        return false;
    *argument = items.at[0];
    return true;
}

static void retype_parameter(Converter *c, Expr *callee, int index, const Type *type)
{
    const Type *old = decayed_type(c, callee->type)->base;
    if (index >= old->param_count)
        return;
    const Type **params = arena_copy(c->scratch, old->params, old->param_count * sizeof *params);
    params[index] = decayed_type(c, type)->unqualified;
    const Type *new =
        type_function(c->types, old->base, params, old->param_count, old->is_variadic, true);
    callee->type = callee->type->kind == TYPE_POINTER ? type_pointer(c->types, new) : new;
}

static Expr *constant_expr(Converter *c, CXCursor cursor)
{
    Expr *expr = new_expr(c, cursor, EXPR_CONSTANT);
    return cursor_evaluate(cursor, c->model, expr->type, &expr->bits) ? expr : NULL;
}

/* Builtins that do not evaluate their arguments, and whose answers only clang can work out. */
static const char *const QUESTIONS[] = {
    "__builtin_constant_p",      "__builtin_classify_type",
    "__builtin_object_size",     "__builtin_dynamic_object_size",
    "__atomic_always_lock_free", "__atomic_is_lock_free",
    "__c11_atomic_is_lock_free", NULL};

static bool has_usual_convention(CXCursor callee)
{
    CXType function = clang_getPointeeType(clang_getCanonicalType(clang_getCursorType(callee)));
    enum CXCallingConv convention = clang_getFunctionTypeCallingConv(function);
    return convention == CXCallingConv_C || convention == CXCallingConv_Invalid;
}

Expr *convert_call(Converter *c, CXCursor cursor, const Cursors *children)
{
    Expr *callee = convert_expr(c, children->at[0]);
    bool is_direct = callee->kind == EXPR_NAME && callee->decl->kind == DECL_FUNCTION;
    const char *name = is_direct ? callee->decl->name : "";
    /* Clang has accepted a call in static data as a constant, but would make a NaN quiet. */
    bool is_constant = c->in_static_data && !g_str_has_prefix(name, "__builtin_nan");
    if (wants_object_code(c) && (is_constant || g_strv_contains(QUESTIONS, name))) {
        Expr *answer = constant_expr(c, cursor);
        if (answer)
            return answer;
    }
    Expr *call = new_expr(c, cursor, EXPR_CALL);
    VEC_PUSH(c->arena, call->operands, callee);
    for (int i = 1; i < children->count; i++) {
        CXCursor argument = children->at[i];
        if (unwrap_transparent_union(&argument))
            retype_parameter(c, callee, i - 1, convert_type(c, clang_getCursorType(argument)));
        Expr *value = convert_value(c, argument);
        /* These take by reference what they do not load. */
        if ((g_str_has_prefix(name, "__builtin_va_") || !strcmp(name, "__builtin_addressof")) &&
            argument.kind != CXCursor_UnexposedExpr)
            mark_address_taken(value);
        VEC_PUSH(c->arena, call->operands, value);
    }
    if (wants_object_code(c) && !has_usual_convention(children->at[0]))
        return make_unsupported(call, "a calling convention other than the usual one");
    return call;
}

static Expr *builtin_expr(Converter *c, CXCursor cursor, const char *name, Expr *operand)
{
    Expr *expr = wrap_expr(c, cursor, EXPR_BUILTIN, operand);
    expr->name = name;
    return expr;
}

static Expr *convert_atomic(Converter *c, CXCursor cursor, const char *name,
                            const Cursors *children)
{
    /* For each count of operands, which child holds each one as it is written. */
    static const int ORDER[][6] = {
        [2] = {0, 1}, {0, 2, 1}, {0, 2, 3, 1}, {0, 2, 4, 1, 3}, {0, 2, 4, 5, 1, 3}};
    if (children->count < 2 || children->count > 6)
        return unsupported_expr(c, cursor, name);
    Expr *expr = builtin_expr(c, cursor, name, convert_value(c, children->at[0]));
    for (int i = 1; i < children->count; i++) {
        Expr *operand = convert_value(c, children->at[ORDER[children->count][i]]);
        VEC_PUSH(c->arena, expr->operands, operand);
    }
    return expr;
}

static Expr *convert_variable_offsetof(Converter *c, CXCursor cursor, const char *name,
                                       const Cursors *children)
{
    const Type *type = NULL;
    const CXCursor *step = children->at, *end = step + children->count;
    if (step < end && step->kind == CXCursor_TypeRef)
        type = convert_type(c, clang_getCursorType(*step++));
    if (!type || type->kind != TYPE_RECORD)
        return unsupported_expr(c, cursor, name);
    Expr *null = wrap_expr(c, cursor, EXPR_CAST, new_expr(c, cursor, EXPR_NUMBER));
    null->type = type_pointer(c->types, type);
    Expr *place = null;
    for (; step < end && place->kind != EXPR_UNSUPPORTED; step++) {
        if (step->kind == CXCursor_MemberRef) {
            place = select_member(c, new_expr(c, cursor, EXPR_MEMBER), place, *step);
            continue;
        }
        if (place->type->kind != TYPE_ARRAY)
            return unsupported_expr(c, cursor, name);
        Expr *operands[] = {place, convert_expr(c, *step)};
        place = new_expr(c, cursor, EXPR_INDEX);
        place->type = operands[0]->type->base;
        set_operands(c, place, operands, 2);
    }
    Expr *address = wrap_expr(c, cursor, EXPR_ADDRESS, place);
    address->type = type_pointer(c->types, place->type);
    return builtin_expr(c, cursor, name, address);
}

/* The arms that are not chosen here may be in another build, so they still take addresses. */
static Expr *choose(Converter *c, CXCursor cursor, const Cursors *children, int chosen)
{
    for (int i = 1; i < children->count && !wants_object_code(c); i++)
        if (i != chosen)
            convert_value(c, children->at[i]);
    return wrap_expr(c, cursor, EXPR_CHOICE, convert_expr(c, children->at[chosen]));
}

/* libclang has no answer where __builtin_constant_p is asked about something that is not. */
static bool evaluate_condition(Converter *c, CXCursor cursor, bool *truth)
{
    Bits value = {0};
    if (cursor_evaluate(cursor, c->model, type_basic(c->types, TYPE_LLONG), &value) ||
        (cursor.kind == CXCursor_CallExpr &&
         !strcmp(cursor_first_token(c->scratch, cursor), "__builtin_constant_p"))) {
        *truth = value.low != 0;
        return true;
    }
    bool negates = clang_getCursorUnaryOperatorKind(cursor) == CXUnaryOperator_LNot;
    g_auto(Cursors) operands = cursor_operands(cursor);
    if ((!negates && cursor.kind != CXCursor_ParenExpr) ||
        !evaluate_condition(c, operands.at[0], truth))
        return false;
    *truth ^= negates;
    return true;
}

Expr *convert_builtin(Converter *c, CXCursor cursor, const Cursors *children)
{
    const char *name = cursor_first_token(c->arena, cursor);
    if (!strcmp(name, "__builtin_va_arg")) {
        Expr *list = convert_expr(c, VEC_LAST(*children));
        if (list->type->kind != TYPE_POINTER || VEC_LAST(*children).kind != CXCursor_UnexposedExpr)
            mark_address_taken(list);
        Expr *expr = builtin_expr(c, cursor, name, list);
        expr->type =
            convert_written_type(c, clang_getCursorType(cursor), children->at, children->count - 1);
        return expr;
    }
    if (g_str_has_prefix(name, "__atomic_") || g_str_has_prefix(name, "__c11_atomic_"))
        return convert_atomic(c, cursor, name, children);
    bool truth;
    if (!strcmp(name, "__builtin_choose_expr") && evaluate_condition(c, children->at[0], &truth))
        return choose(c, cursor, children, truth ? 1 : 2);

    static const char *const CONSTANTS[] = {"__builtin_offsetof", "__builtin_types_compatible_p",
                                            "__builtin_LINE", "__builtin_COLUMN", NULL};
    Expr *constant = g_strv_contains(CONSTANTS, name) ? constant_expr(c, cursor) : NULL;
    if (constant)
        return constant;
    if (!strcmp(name, "__builtin_offsetof"))
        return convert_variable_offsetof(c, cursor, name, children);
    return unsupported_expr(c, cursor, name);
}

static bool has_variable_size(Converter *c, CXCursor cursor)
{
    return type_has_variable_size(convert_type(c, clang_getCursorType(cursor)));
}

/* Whether it is sizeof a type name whose brackets hold a variable. */
static bool is_sizeof_with_bounds(Converter *c, CXCursor cursor)
{
    Bits size;
    if (cursor.kind != CXCursor_UnaryExpr ||
        cursor_evaluate(cursor, c->model, type_basic(c->types, TYPE_ULLONG), &size))
        return false;
    g_auto(Cursors) children = cursor_children(cursor);
    return children.count != 1 || !has_variable_size(c, children.at[0]);
}

static bool is_printed_sizeof_with_bounds(const Word *word)
{
    if (!word_is(word, "sizeof") || !word_is(word + 1, "(") || word[1].space_before)
        return false;
    const Word *end = word_after(word + 1);
    for (word += 2; word < end; word = word_after(word))
        if (word_is(word, "[") && !(g_ascii_isdigit(*word[1].text) && word_is(word + 2, "]")))
            return true;
    return false;
}

Expr *convert_sizeof(Converter *c, CXCursor cursor, const Cursors *children)
{
    static const Construct SIZEOF = {is_sizeof_with_bounds, is_printed_sizeof_with_bounds};
    Expr *expr = constant_expr(c, cursor);
    if (expr)
        return expr;
    expr = new_expr(c, cursor, EXPR_SIZEOF_VLA);
    if (is_sizeof_with_bounds(c, cursor)) {
        g_auto(Cursors) bounds = cursor_operands(cursor);
        const Word *word = printed_construct(c, &SIZEOF, cursor);
        const Word *name = word ? word + 2 : NULL;
        expr->written_type = name ? parse_type_name(c, &name, &bounds) : NULL;
    } else if (clang_isExpression(children->at[0].kind)) {
        Expr *operand = convert_expr(c, children->at[0]);
        set_operands(c, expr, &operand, 1);
        expr->written_type = operand->type;
    } else {
        expr->written_type = convert_type(c, clang_getCursorType(children->at[0]));
    }
    return expr->written_type ? expr : unsupported_expr(c, cursor, "sizeof an unusual array type");
}

static const Node *enum_of(const Type *type)
{
    for (; type->aliased; type = type->aliased)
        if (type->alias.declaration && ((const Decl *)type->alias.declaration)->kind == DECL_TAG)
            return type->alias.declaration;
    return NULL;
}

/* C11 6.2.7, except that a function with no prototype is taken to suit any parameters. */
static bool are_compatible(const Type *a, const Type *b)
{
    if (a->kind != b->kind || a->qualifiers != b->qualifiers || a->record != b->record ||
        (enum_of(a) && enum_of(b) && enum_of(a) != enum_of(b)) ||
        (a->length >= 0 && b->length >= 0 && a->length != b->length))
        return false;
    if (a->has_prototype && b->has_prototype) {
        if (a->param_count != b->param_count || a->is_variadic != b->is_variadic)
            return false;
        for (int i = 0; i < a->param_count; i++)
            if (!are_compatible(a->params[i], b->params[i]))
                return false;
    }
    return a->base ? are_compatible(a->base, b->base) : a->canonical == b->canonical;
}

static bool is_generic(Converter *c G_GNUC_UNUSED, CXCursor cursor)
{
    return cursor.kind == CXCursor_GenericSelectionExpr;
}

static bool is_printed_generic(const Word *word)
{
    return word_is(word, "_Generic");
}

static bool could_be_chosen(CXCursor generic, CXCursor arm)
{
    return clang_equalTypes(clang_getCursorType(generic), clang_getCursorType(arm));
}

/* The position among the children of the arm whose printed type suits, or 0 if in doubt. */
static int find_association(Converter *c, CXCursor cursor, const Cursors *children)
{
    static const Construct GENERIC = {is_generic, is_printed_generic};
    const Word *word = printed_construct(c, &GENERIC, cursor);
    if (!word)
        return 0;
    const Type *wanted = decayed_type(c, convert_type(c, clang_getCursorType(children->at[0])));
    int match = 0, fallback = 0;
    word = word_find(word + 2, ",");
    for (int i = 1; i < children->count; i++, word = word_find(word, ",")) {
        if (!word_is(word++, ","))
            return 0;
        if (!could_be_chosen(cursor, children->at[i]))
            continue;
        if (word_is(word, "default")) {
            fallback = i;
            continue;
        }
        const Type *type = parse_type_name(c, &word, NULL);
        if (!type || (match && are_compatible(type, wanted)))
            return 0;
        if (are_compatible(type, wanted))
            match = i;
    }
    return match ? match : fallback;
}

Expr *convert_generic(Converter *c, CXCursor cursor, const Cursors *children)
{
    int chosen = 0, candidates = 0;
    for (int i = 1; i < children->count; i++) {
        if (could_be_chosen(cursor, children->at[i])) {
            chosen = i;
            candidates++;
        }
    }
    if (candidates > 1)
        chosen = find_association(c, cursor, children);
    return chosen ? choose(c, cursor, children, chosen)
                  : unsupported_expr(c, cursor, "_Generic over unusual type names");
}
