/*
 * Decides whether shifts and products divide by a constant, for every dividend, knowing nothing of
 * how their numbers were chosen. Negative dividends and the others are taken apart.
 *
 * On such a range each step is shown to have the shape floor(a * x + b), for some real a and b.
 * That is monotone, so it overflows nowhere if it does not at the ends. And a line stays within the
 * staircase x / d if it does so at the ends and on both sides of the first and the last stair. So
 * the steps are computed, exactly, at those six points.
 */
#include "rtl/check/lemmas.h"
#include "rtl/softfloat.h"

#include <math.h>

enum { POINTS = 6, LONGEST_RUN = 16 };

typedef enum {
    SHAPE_NONE,
    SHAPE_CONSTANT,
    SHAPE_LINEAR,   /* a * x + b, for integers */
    SHAPE_FLOOR,    /* floor(a * x + b) */
    SHAPE_MULTIPLE, /* factor * quotient, which is one of the above */
    SHAPE_REMAINDER /* x - factor * quotient */
} Shape;

typedef struct {
    Shape shape;
    Int128 at[POINTS];
    Int128 factor, quotient[POINTS];
    /* Its instruction, and a floor h if it is (linear - h) or that halved. */
    const Instr *source, *less, *half_less;
} Curve;

typedef struct {
    const Function *function;
    const Instr *first; /* from here on, the dividend is not set */
    Value dividend;
    Int128 x[POINTS];
} Range;

static Int128 least_of(const Type *type)
{
    return type->is_signed ? -((Int128)1 << (8 * type_size(type) - 1)) : 0;
}

static Int128 greatest_of(const Type *type)
{
    return ((Int128)1 << (8 * type_size(type) - type->is_signed)) - 1;
}

static bool is_plain_integer(const Type *type)
{
    return type_is_integer(type) && type_is_word(type) && type->kind != TYPE_BOOL;
}

static Int128 number_of(const ValueInfo *info)
{
    uint64_t low = bits_wrap(info->type, info->bits).low;
    return info->type->is_signed ? (Int128)(int64_t)low : (Int128)low;
}

/* Returns false if there is no rule, or no result. */
static bool compute_at(Op op, const Type *type, Int128 a, Int128 b, Int128 *result)
{
    int width = 8 * (int)type_size(type);
    switch (op) {
    case OP_MOVE:
    case OP_CONVERT:
    case OP_NEG:
        *result = op == OP_NEG ? -a : a;
        return true;
    case OP_ADD:
    case OP_SUB:
        *result = op == OP_ADD ? a + b : a - b;
        return true;
    case OP_MUL:
        return !__builtin_mul_overflow(a, b, result);
    case OP_MUL_HIGH:
        *result = type->is_signed ? a * b >> 64 : (Int128)((Uint128)a * (Uint128)b >> 64);
        return width == 64;
    case OP_SHR:
        *result = a >> (b & 63);
        return b >= 0 && b < width;
    default:
        *result = op == OP_AND ? a & b : a >= b;
        return op == OP_AND || op == OP_GE;
    }
}

static bool is_dividend(const Range *r, const Curve *curve)
{
    return curve->shape == SHAPE_LINEAR && curve->at[0] == r->x[0] && curve->at[1] == r->x[1];
}

static Shape with_quotient(Curve *result, Shape shape, const Int128 *at, int shift, Int128 factor)
{
    for (int i = 0; i < POINTS; i++)
        result->quotient[i] = at[i] >> shift;
    result->factor = factor;
    return shape;
}

/* A mask of high bits leaves a multiple of a power of two, and one of low bits the rest. */
static Shape shape_of_mask(const Range *r, const Curve *a, Int128 mask, Curve *result)
{
    for (int shift = 0; shift < 64; shift++) {
        Int128 power = (Int128)1 << shift;
        if (mask == -power)
            return with_quotient(result, SHAPE_MULTIPLE, a->at, shift, power);
        if (mask == power - 1 && is_dividend(r, a))
            return with_quotient(result, SHAPE_REMAINDER, a->at, shift, power);
    }
    return SHAPE_NONE;
}

static Shape shape_of_sum(const Range *r, Op op, const Curve *a, const Curve *b, Curve *result)
{
    if (op == OP_SUB && b->shape == SHAPE_MULTIPLE && is_dividend(r, a))
        return with_quotient(result, SHAPE_REMAINDER, b->quotient, 0, b->factor);
    /* floor((y - h) / 2) + h is floor((y + h) / 2). */
    if (op == OP_ADD && a->half_less && a->half_less == b->source)
        return SHAPE_FLOOR;
    if (op == OP_SUB && a->shape == SHAPE_LINEAR && b->shape == SHAPE_FLOOR)
        result->less = b->source;
    bool has_one_floor =
        MIN(a->shape, b->shape) <= SHAPE_LINEAR && MAX(a->shape, b->shape) <= SHAPE_FLOOR;
    return has_one_floor ? MAX(a->shape, b->shape) : SHAPE_NONE;
}

static Shape shape_of(const Range *r, Op op, const Curve *a, const Curve *b, Curve *result)
{
    if (op == OP_ADD || op == OP_SUB)
        return shape_of_sum(r, op, a, b, result);
    if (op == OP_MOVE || op == OP_CONVERT)
        return with_quotient(result, a->shape, a->quotient, 0, a->factor);
    if (a->shape > SHAPE_FLOOR || b->shape != SHAPE_CONSTANT)
        return SHAPE_NONE;
    if (a->shape == SHAPE_CONSTANT || op == OP_NEG || (op == OP_MUL && a->shape == SHAPE_LINEAR))
        return a->shape;
    if (op == OP_MUL)
        return with_quotient(result, SHAPE_MULTIPLE, a->at, 0, b->at[0]);
    if (op == OP_AND)
        return shape_of_mask(r, a, b->at[0], result);
    result->half_less = op == OP_SHR && b->at[0] == 1 ? a->less : NULL;
    /* A comparison of a monotone function is a single stair. */
    return op != OP_MUL_HIGH || a->shape == SHAPE_LINEAR ? SHAPE_FLOOR : SHAPE_NONE;
}

static Curve curve_of_instr(const Range *r, const Instr *instr);

/* The operand as `user` finds it. */
static Curve curve_of(const Range *r, Value value, const Instr *user)
{
    const ValueInfo *info = value_info(r->function, value);
    Curve curve = {.shape = SHAPE_NONE};
    if (value == r->dividend || (info->kind == VALUE_NUMBER && is_plain_integer(info->type))) {
        curve.shape = value == r->dividend ? SHAPE_LINEAR : SHAPE_CONSTANT;
        for (int i = 0; i < POINTS; i++)
            curve.at[i] = value == r->dividend ? r->x[i] : number_of(info);
        return curve;
    }
    while (user != r->first)
        if ((--user)->dest == value)
            return curve_of_instr(r, user);
    return curve;
}

static Curve curve_of_instr(const Range *r, const Instr *instr)
{
    const Type *type = value_type(r->function, instr->dest);
    Curve result = {.source = instr}, none = {.shape = SHAPE_NONE};
    if (OPS[instr->op].signature > SIG_COMPARE || !is_plain_integer(type))
        return none;
    Curve a = curve_of(r, instr->args[0], instr), b = {.shape = SHAPE_CONSTANT};
    if (instr->arg_count > 1)
        b = curve_of(r, instr->args[1], instr);
    if (!a.shape || !b.shape)
        return none;
    for (int i = 0; i < POINTS; i++)
        if (!compute_at(instr->op, type, a.at[i], b.at[i], &result.at[i]) ||
            result.at[i] < least_of(type) || result.at[i] > greatest_of(type))
            return none;
    result.shape = shape_of(r, instr->op, &a, &b, &result);
    if (result.shape == SHAPE_FLOOR && result.at[0] == result.at[1])
        result.shape = SHAPE_CONSTANT;
    /* A remainder is not monotone, so only the type of the dividend is sure to hold it. */
    bool may_overflow = result.shape == SHAPE_REMAINDER &&
                        type->canonical != value_type(r->function, r->dividend)->canonical;
    return may_overflow ? none : result;
}

/* The dividends are `sign` times the magnitudes from `least` to `most`. */
static bool divides_range(Range *r, const Instr *instr, const Instr *claim, int sign, Int128 most)
{
    Int128 divisor = number_of(value_info(r->function, claim->args[1])), d = ABS(divisor);
    if (d < 2)
        return false;
    Int128 least = sign < 0, last = most / d * d;
    const Int128 magnitudes[POINTS] = {least, most, d - 1, d, last - 1, last};
    for (int i = 0; i < POINTS; i++)
        r->x[i] = sign * CLAMP(magnitudes[i], least, most);
    Curve curve = curve_of_instr(r, instr);
    bool is_remainder = claim->op == OP_MOD;
    if (is_remainder ? curve.shape != SHAPE_REMAINDER || curve.factor != d
                     : !curve.shape || curve.shape > SHAPE_FLOOR)
        return false;
    for (int i = 0; i < POINTS; i++)
        if (is_remainder ? curve.quotient[i] != r->x[i] / d : curve.at[i] != r->x[i] / divisor)
            return false;
    return true;
}

/* Both round the same real number once, if the factor is the very reciprocal. */
static bool scales_exactly(const Function *function, const Instr *instr, const Instr *claim)
{
    if (instr->op != OP_MUL || instr->args[0] != claim->args[0])
        return false;
    int exponents[2];
    double product = 1;
    for (int i = 0; i < 2; i++) {
        const ValueInfo *info = value_info(function, (i ? instr : claim)->args[1]);
        if (info->kind != VALUE_NUMBER || type_size(info->type) > 8)
            return false;
        product *=
            frexp(bits_to_double(function_model(function), info->type, info->bits), &exponents[i]);
    }
    return product == 0.25 && exponents[0] + exponents[1] == 2;
}

bool block_divides(const Function *function, const Block *block, const Instr *instr,
                   const Instr *claim)
{
    const Type *type = value_type(function, claim->dest);
    if (type_is_floating(type))
        return scales_exactly(function, instr, claim);
    Range r = {function, instr, .dividend = claim->args[0]};
    while (r.first != block->instrs.at && r.first[-1].dest != r.dividend &&
           instr - r.first < LONGEST_RUN)
        r.first--;
    return is_plain_integer(type) && value_info(function, claim->args[1])->kind == VALUE_NUMBER &&
           divides_range(&r, instr, claim, 1, greatest_of(type)) &&
           (!type->is_signed || divides_range(&r, instr, claim, -1, -least_of(type)));
}
