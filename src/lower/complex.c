/*
 * Complex arithmetic, on pairs of scalars. A complex register is made only where a whole number is
 * passed on, since taking one apart goes through memory.
 */
#include "src/lower/arithmetic.h"
#include "src/lower/closed.h"

/* A real number has no imaginary part, which is not the same as one of zero: see C11 G.5. */
typedef struct {
    Value real, imaginary;
} Pair;

static bool is_complex(const Type *type)
{
    return type->kind == TYPE_COMPLEX;
}

Place place_of_part(Lowering *l, Place complex, bool is_imaginary, const Node *node)
{
    const Type *part = type_qualified(l->types, complex.type->base->canonical,
                                      complex.type->qualifiers & QUAL_VOLATILE);
    /* A member keeps its path, which shows the passes any union around it. */
    Place parts = complex;
    parts.type = type_array(l->types, part, 2);
    if (!parts.steps.count)
        parts.base = convert(l, parts.base, type_pointer(l->types, part), node);
    return place_element(l, parts, size_constant(l, is_imaginary));
}

static Pair split(Lowering *l, Value value, const Node *node);

static Pair read_pair(Lowering *l, Place place, const Node *node)
{
    if (!is_complex(place.type) || (place.type->qualifiers & QUAL_ATOMIC))
        return split(l, place_read(l, place, node), node);
    Value real = place_read(l, place_of_part(l, place, false, node), node);
    return (Pair){real, place_read(l, place_of_part(l, place, true, node), node)};
}

static Pair split(Lowering *l, Value value, const Node *node)
{
    if (!is_complex(type_of(l, value)))
        return (Pair){value, NO_VALUE};
    Place place = place_new(l, type_of(l, value));
    place_write(l, place, value, node);
    return read_pair(l, place, node);
}

static Value imaginary_or_zero(Lowering *l, Pair pair)
{
    return pair.imaginary ? pair.imaginary : lower_number(l, type_of(l, pair.real), (Bits){0});
}

/* Each part that it has, as `type`. */
static Pair convert_parts(Lowering *l, Pair pair, const Type *type, const Node *node)
{
    Value real = convert(l, pair.real, type, node);
    return (Pair){real, pair.imaginary ? convert(l, pair.imaginary, type, node) : NO_VALUE};
}

static Value compare(Lowering *l, Op op, Pair x, Pair y, const Node *node)
{
    Value real = lower_operator(l, op, x.real, y.real, node);
    Value imaginary = lower_operator(l, op, imaginary_or_zero(l, x), imaginary_or_zero(l, y), node);
    return lower_operator(l, op == OP_EQ ? OP_AND : OP_OR, real, imaginary, node);
}

static Pair convert_pair(Lowering *l, Pair pair, const Type *type, const Node *node)
{
    if (type->kind == TYPE_BOOL)
        pair.real = compare(l, OP_NE, pair, (Pair){size_constant(l, 0), NO_VALUE}, node);
    if (!is_complex(type))
        return (Pair){convert(l, pair.real, type, node), NO_VALUE};
    pair = convert_parts(l, pair, type->base, node);
    return (Pair){pair.real, imaginary_or_zero(l, pair)};
}

static Value join(Lowering *l, Pair pair, const Node *node);

static Pair write_pair(Lowering *l, Place place, Pair pair, const Node *node)
{
    pair = convert_pair(l, pair, place.type, node);
    if (!is_complex(place.type)) {
        pair.real = place_write(l, place, pair.real, node);
    } else if (place.type->qualifiers & QUAL_ATOMIC) {
        place_write(l, place, join(l, pair, node), node);
    } else {
        place_write(l, place_of_part(l, place, false, node), pair.real, node);
        place_write(l, place_of_part(l, place, true, node), pair.imaginary, node);
    }
    return pair;
}

static Value join(Lowering *l, Pair pair, const Node *node)
{
    if (!pair.imaginary)
        return pair.real;
    Place place = place_new(l, type_complex(l->types, type_of(l, pair.real)));
    write_pair(l, place, pair, node);
    return place_read(l, place, node);
}

static Pair call_libgcc(Lowering *l, const char *operation, Pair x, Pair y, const Node *node)
{
    const Type *part = type_of(l, x.real);
    char mode = type_table_model(l->types)->long_double == LONG_DOUBLE_X87 ? 'x' : 't';
    if (type_size(part) <= 8)
        mode = type_size(part) == 4 ? 's' : 'd';
    const char *name = arena_printf(l->arena, "__%s%cc3", operation, mode);
    Value args[] = {x.real, imaginary_or_zero(l, x), y.real, y.imaginary};
    return split(l, emit_library_call(l, name, type_complex(l->types, part), args, 4, node), node);
}

/* a * b + c * d, or the difference of those products. */
static Value combine_products(Lowering *l, Op op, const Value factors[4], const Node *node)
{
    Value first = lower_operator(l, OP_MUL, factors[0], factors[1], node);
    Value second = lower_operator(l, OP_MUL, factors[2], factors[3], node);
    return lower_operator(l, op, first, second, node);
}

static Pair multiply(Lowering *l, Pair x, Pair y, const Node *node)
{
    Value a = x.real, b = x.imaginary, c = y.real, d = y.imaginary;
    Value real = combine_products(l, OP_SUB, (Value[]){a, c, b, d}, node);
    Pair product = {real, combine_products(l, OP_ADD, (Value[]){a, d, b, c}, node)};
    const Type *type = type_of(l, real);
    if (!type_is_floating(type))
        return product;
    /* A NaN may stand for an infinity, which libgcc recovers. */
    Pair result = {value_temporary(l->function, type), value_temporary(l->function, type)};
    int recover = new_block(l), done = new_block(l);
    emit_move(l, result.real, product.real, node);
    emit_move(l, result.imaginary, product.imaginary, node);
    emit_branch(l, lower_operator(l, OP_NE, real, real, node), recover, done, node);
    enter_block(l, recover, node);
    product = call_libgcc(l, "mul", x, y, node);
    emit_move(l, result.real, product.real, node);
    emit_move(l, result.imaginary, product.imaginary, node);
    enter_block(l, done, node);
    return result;
}

static Pair divide(Lowering *l, Pair x, Pair y, const Node *node)
{
    if (type_is_floating(type_of(l, x.real)))
        return call_libgcc(l, "div", x, y, node);
    Value a = x.real, b = imaginary_or_zero(l, x), c = y.real, d = y.imaginary;
    Value norm = combine_products(l, OP_ADD, (Value[]){c, c, d, d}, node);
    Value real = combine_products(l, OP_ADD, (Value[]){a, c, b, d}, node);
    Value imaginary = combine_products(l, OP_SUB, (Value[]){b, c, a, d}, node);
    real = lower_operator(l, OP_DIV, real, norm, node);
    return (Pair){real, lower_operator(l, OP_DIV, imaginary, norm, node)};
}

static Value negate(Lowering *l, Value value, const Node *node)
{
    const Type *type = type_promoted(l->types, type_of(l, value), false);
    return emit_unary(l, OP_NEG, type, convert(l, value, type, node), node);
}

static Pair operate(Lowering *l, Op op, Pair x, Pair y, const Node *node)
{
    if (op == OP_EQ || op == OP_NE)
        return (Pair){compare(l, op, x, y, node), NO_VALUE};
    const Type *type = type_common(l->types, type_of(l, x.real), type_of(l, y.real), false);
    x = convert_parts(l, x, type, node);
    y = convert_parts(l, y, type, node);
    if (op == OP_DIV && y.imaginary)
        return divide(l, x, y, node);
    if (op == OP_MUL && x.imaginary && y.imaginary)
        return multiply(l, x, y, node);
    Pair result = {lower_operator(l, op, x.real, y.real, node), x.imaginary};
    if (op == OP_MUL || op == OP_DIV)
        result.imaginary = x.imaginary ? lower_operator(l, op, x.imaginary, y.real, node)
                                       : lower_operator(l, op, x.real, y.imaginary, node);
    else if (x.imaginary && y.imaginary)
        result.imaginary = lower_operator(l, op, x.imaginary, y.imaginary, node);
    else if (y.imaginary)
        result.imaginary = op == OP_SUB ? negate(l, y.imaginary, node) : y.imaginary;
    return result;
}

bool is_complex_operation(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_IMAGINARY:
        return true;
    case EXPR_BINARY:
    case EXPR_ASSIGN:
        return is_complex(expr->operands.at[0]->type) || is_complex(expr->operands.at[1]->type);
    case EXPR_UNARY:
    case EXPR_PREFIX:
    case EXPR_POSTFIX:
        return is_complex(expr->type);
    case EXPR_CAST:
        return is_complex(expr->type) ||
               (is_complex(expr->operands.at[0]->type) && type_is_arithmetic(expr->type));
    default:
        return false;
    }
}

static Pair lower_pair(Lowering *l, const Expr *expr);

static Pair lower_complex_assignment(Lowering *l, const Expr *expr)
{
    const Node *node = &expr->node;
    Place place = lower_place(l, expr->operands.at[0]);
    Pair value = {value_integer(l->function, basic_type(l, TYPE_INT), 1), NO_VALUE};
    if (expr->kind == EXPR_ASSIGN)
        value = lower_pair(l, expr->operands.at[1]);
    if (expr->op == OP_MOVE)
        return write_pair(l, place, value, node);
    Pair before = read_pair(l, place, node);
    Pair after = write_pair(l, place, operate(l, expr->op, before, value, node), node);
    return expr->kind == EXPR_POSTFIX ? before : after;
}

static Pair lower_complex_operation(Lowering *l, const Expr *expr)
{
    const Node *node = &expr->node;
    if (expr->kind == EXPR_ASSIGN || expr->kind == EXPR_PREFIX || expr->kind == EXPR_POSTFIX)
        return lower_complex_assignment(l, expr);
    Pair pair = lower_pair(l, expr->operands.at[0]);
    if (expr->kind == EXPR_IMAGINARY) {
        pair = (Pair){imaginary_or_zero(l, pair), pair.real};
    } else if (expr->kind == EXPR_BINARY) {
        pair = operate(l, expr->op, pair, lower_pair(l, expr->operands.at[1]), node);
    } else if (expr->kind == EXPR_UNARY && expr->op != OP_MOVE) {
        pair.real = expr->op == OP_NEG ? negate(l, pair.real, node) : pair.real;
        pair.imaginary = negate(l, pair.imaginary, node);
    }
    return convert_pair(l, pair, expr->type, node);
}

static Pair lower_pair(Lowering *l, const Expr *expr)
{
    const Node *node = &expr->node;
    if (!is_complex(expr->type))
        return (Pair){lower_value(l, expr), NO_VALUE};
    switch (expr->kind) {
    case EXPR_PAREN:
    case EXPR_CHOICE:
        return lower_pair(l, expr->operands.at[0]);
    case EXPR_NAME:
    case EXPR_DEREF:
    case EXPR_INDEX:
    case EXPR_MEMBER:
        return read_pair(l, lower_place(l, expr), node);
    default:
        if (is_complex_operation(expr) && !(expr->operands.at[0]->type->qualifiers & QUAL_ATOMIC))
            return lower_complex_operation(l, expr);
        return split(l, lower_value(l, expr), node);
    }
}

Value lower_complex(Lowering *l, const Expr *expr, bool wants_value)
{
    Pair pair = lower_complex_operation(l, expr);
    return wants_value ? join(l, pair, &expr->node) : NO_VALUE;
}

Value convert_complex(Lowering *l, Value value, const Type *type, const Node *node)
{
    return join(l, convert_pair(l, split(l, value, node), type, node), node);
}

Value lower_any_operator(Lowering *l, Op op, Value left, Value right, const Node *node)
{
    if (!is_complex(type_of(l, left)) && !is_complex(type_of(l, right)))
        return lower_operator(l, op, left, right, node);
    Pair x = split(l, left, node), y = split(l, right, node);
    return join(l, operate(l, op, x, y, node), node);
}

Value lower_part(Lowering *l, const Expr *number, bool is_imaginary)
{
    Pair pair = lower_pair(l, number);
    return is_imaginary ? imaginary_or_zero(l, pair) : pair.real;
}

Value make_complex(Lowering *l, const Type *type, Value real, Value imaginary, const Node *node)
{
    return join(l, convert_pair(l, (Pair){real, imaginary}, type, node), node);
}

Value conjugate(Lowering *l, const Expr *number, const Type *type, const Node *node)
{
    Pair pair = convert_pair(l, lower_pair(l, number), type, node);
    return make_complex(l, type, pair.real, negate(l, pair.imaginary, node), node);
}
