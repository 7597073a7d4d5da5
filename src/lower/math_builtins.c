/* The builtins that classify, compare and take apart floating and complex numbers. */
#include "rtl/bits.h"
#include "src/lower/arithmetic.h"
#include "src/lower/closed.h"
#include "src/lower/fold.h"

#include <math.h>
#include <string.h>

/* The tests that the builtins are made of. Each gives an int that is 0 or 1. */
typedef Value Test(Lowering *l, Value number, const Node *node);

static Value magnitude(Lowering *l, Value number, const Node *node)
{
    return emit_unary(l, OP_FABS, type_of(l, number), number, node);
}

static Value compare_with_infinity(Lowering *l, Op op, Value number, const Node *node)
{
    const Type *type = type_of(l, number);
    Bits infinity = bits_from_double(type_table_model(l->types), type, INFINITY);
    return lower_operator(l, op, magnitude(l, number, node), lower_number(l, type, infinity), node);
}

static Value is_nan(Lowering *l, Value number, const Node *node)
{
    return lower_operator(l, OP_NE, number, number, node);
}

static Value is_infinite(Lowering *l, Value number, const Node *node)
{
    return compare_with_infinity(l, OP_EQ, number, node);
}

static Value is_finite(Lowering *l, Value number, const Node *node)
{
    return compare_with_infinity(l, OP_LT, number, node);
}

static Value is_normal(Lowering *l, Value number, const Node *node)
{
    const Type *type = type_of(l, number);
    const char *least = type_size(type) == 4 ? "0x1p-126" : "0x1p-1022";
    Bits bits = bits_parse_float(type_table_model(l->types), type,
                                 type_size(type) > 8 ? "0x1p-16382" : least);
    Value is_large =
        lower_operator(l, OP_GE, magnitude(l, number, node), lower_number(l, type, bits), node);
    return lower_operator(l, OP_AND, is_large, is_finite(l, number, node), node);
}

static Value has_sign(Lowering *l, Value number, const Node *node)
{
    /* Narrowing keeps the sign, even of a NaN. */
    if (type_size(type_of(l, number)) > 8)
        number = convert(l, number, basic_type(l, TYPE_DOUBLE), node);
    const Type *integer = type_integer_of_size(l->types, type_size(type_of(l, number)), true);
    return lower_operator(l, OP_LT, reinterpret(l, number, integer, node),
                          value_integer(l->function, integer, 0), node);
}

static Value infinity_sign(Lowering *l, Value number, const Node *node)
{
    const Type *integer = basic_type(l, TYPE_INT);
    Value is_negative =
        lower_operator(l, OP_LT, number, value_integer(l->function, integer, 0), node);
    Value infinite = is_infinite(l, number, node);
    return emit_choice(l, is_negative, emit_unary(l, OP_NEG, integer, infinite, node), infinite,
                       node);
}

static Value classify(Lowering *l, const Expr *call)
{
    enum { IF_NAN, IF_INFINITE, IF_NORMAL, IF_SUBNORMAL, IF_ZERO, NUMBER };
    static Test *const TESTS[] = {is_nan, is_infinite, is_normal};
    const Node *node = &call->node;
    Value args[NUMBER + 1];
    for (int i = 0; i <= NUMBER; i++)
        args[i] = lower_argument(l, call, i);
    Value result = emit_choice(l, args[NUMBER], args[IF_SUBNORMAL], args[IF_ZERO], node);
    for (int i = IF_NAN; i <= IF_NORMAL; i++)
        result = emit_choice(l, TESTS[i](l, args[NUMBER], node), args[i], result, node);
    return result;
}

static Value copy_sign(Lowering *l, const Expr *call)
{
    const Node *node = &call->node;
    Value positive = magnitude(l, lower_argument(l, call, 0), node);
    Value is_negative = has_sign(l, lower_argument(l, call, 1), node);
    return emit_choice(l, is_negative, emit_unary(l, OP_NEG, type_of(l, positive), positive, node),
                       positive, node);
}

static bool lower_comparison(Lowering *l, const Expr *call, const char *name, Value *result)
{
    static const struct {
        const char *name;
        Op op;
    } RELATIONS[] = {{"isgreater", OP_GT},   {"isgreaterequal", OP_GE}, {"isless", OP_LT},
                     {"islessequal", OP_LE}, {"islessgreater", OP_NE},  {"isunordered", OP_OR}};
    size_t i = 0;
    while (i < G_N_ELEMENTS(RELATIONS) && strcmp(name, RELATIONS[i].name) != 0)
        i++;
    if (i == G_N_ELEMENTS(RELATIONS))
        return false;
    const Node *node = &call->node;
    Op op = RELATIONS[i].op;
    Value x = lower_argument(l, call, 0), y = lower_argument(l, call, 1);
    if (op != OP_NE && op != OP_OR) {
        *result = lower_operator(l, op, x, y, node);
        return true;
    }
    Value first = op == OP_OR ? is_nan(l, x, node) : lower_operator(l, OP_LT, x, y, node);
    Value second = op == OP_OR ? is_nan(l, y, node) : lower_operator(l, OP_GT, x, y, node);
    *result = lower_operator(l, OP_OR, first, second, node);
    return true;
}

static bool lower_complex_builtin(Lowering *l, const Expr *call, const char *name, Value *result)
{
    const Node *node = &call->node;
    if (!strcmp(name, "complex")) {
        Value real = lower_argument(l, call, 0);
        *result = make_complex(l, call->type, real, lower_argument(l, call, 1), node);
    } else if (is_of_family(name, "creal") || is_of_family(name, "cimag")) {
        *result = lower_part(l, call->operands.at[1], is_of_family(name, "cimag"));
    } else if (is_of_family(name, "conj")) {
        *result = conjugate(l, call->operands.at[1], call->type, node);
    } else {
        return false;
    }
    return true;
}

bool lower_math_builtin(Lowering *l, const Expr *call, const char *name, Value *result)
{
    static const struct {
        const char *stem;
        Test *test;
    } UNARY[] = {{"isnan", is_nan},       {"isinf", is_infinite},  {"isinf_sign", infinity_sign},
                 {"isfinite", is_finite}, {"isnormal", is_normal}, {"signbit", has_sign},
                 {"fabs", magnitude}};
    for (size_t i = 0; i < G_N_ELEMENTS(UNARY); i++) {
        if (!is_of_family(name, UNARY[i].stem))
            continue;
        Value number = lower_argument(l, call, 0);
        if (!type_is_floating(type_of(l, number)))
            return false;
        *result = UNARY[i].test(l, number, &call->node);
        return true;
    }
    Constant constant;
    if (type_is_floating(call->type) &&
        fold_constant(&(Folder){.unit = l->unit}, call, call->type, &constant))
        *result = lower_number(l, call->type, constant.bits);
    else if (!strcmp(name, "fpclassify"))
        *result = classify(l, call);
    else if (is_of_family(name, "copysign"))
        *result = copy_sign(l, call);
    else
        return lower_comparison(l, call, name, result) ||
               lower_complex_builtin(l, call, name, result);
    return true;
}
