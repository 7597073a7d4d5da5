/*
 * Divides by constants with shifts and products, after Granlund and Montgomery, "Division by
 * Invariant Integers using Multiplication" (1994). No signed step can overflow. A floating division
 * becomes a product only by a power of two, which is exact.
 */
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"
#include "rtl/softfloat.h"

#include <math.h>

/* For magnitudes of up to 2 to the precision, dividing is multiplying by factor / 2 ^ shift. */
typedef struct {
    Uint128 factor;
    int shift;
} Reciprocal;

/* The divisor is no power of two, and is less than 2 to the 63. */
static Reciprocal reciprocal_of(uint64_t divisor, int precision, int least_shift)
{
    for (int shift = least_shift;; shift++) {
        Uint128 power = (Uint128)1 << shift, factor = power / divisor + 1;
        if (factor * divisor - power <= power >> precision)
            return (Reciprocal){factor, shift};
    }
}

static bool is_power_of_two(uint64_t number)
{
    return !(number & (number - 1));
}

static Value widened(Code *code, Value x)
{
    bool is_signed = value_type(code->function, x)->is_signed;
    return code_convert(code, type_integer_of_size(code->function->module->types, 8, is_signed), x);
}

/* x * factor >> shift, where x has 32 bits and the factor no more. */
static Value scale_in_64_bits(Code *code, Value x, Reciprocal reciprocal)
{
    Value product = code_with_number(code, OP_MUL, widened(code, x), (int64_t)reciprocal.factor);
    return code_convert(code, value_type(code->function, x),
                        code_with_number(code, OP_SHR, product, reciprocal.shift));
}

static Value unsigned_quotient(Code *code, Value x, uint64_t divisor, int width)
{
    const Type *type = value_type(code->function, x);
    if (is_power_of_two(divisor))
        return code_with_number(code, OP_SHR, x, __builtin_ctzll(divisor));
    if (divisor >> (width - 1))
        return code_convert(code, type, code_with_number(code, OP_GE, x, (int64_t)divisor));
    Reciprocal reciprocal = reciprocal_of(divisor, width, width);
    bool fits = !(reciprocal.factor >> width);
    if (width == 32 && fits)
        return scale_in_64_bits(code, x, reciprocal);
    if (width == 32) {
        int64_t factor = (int64_t)reciprocal_of(divisor, 32, 64).factor;
        return code_convert(code, type,
                            code_with_number(code, OP_MUL_HIGH, widened(code, x), factor));
    }
    Value high = code_with_number(code, OP_MUL_HIGH, x, (int64_t)reciprocal.factor);
    if (fits)
        return code_with_number(code, OP_SHR, high, reciprocal.shift - 64);
    /* The factor's 65th bit adds x. Halving first keeps the sum within 64 bits. */
    Value half = code_with_number(code, OP_SHR, code_compute(code, OP_SUB, x, high), 1);
    return code_with_number(code, OP_SHR, code_compute(code, OP_ADD, half, high),
                            reciprocal.shift - 65);
}

/* Adds divisor - 1 to a negative x, so that cutting off its low bits rounds toward zero. */
static Value biased(Code *code, Value x, uint64_t divisor, int width)
{
    Value sign = code_with_number(code, OP_SHR, x, width - 1);
    if (divisor == 2)
        return code_compute(code, OP_SUB, x, sign);
    return code_compute(code, OP_ADD, x,
                        code_with_number(code, OP_AND, sign, (int64_t)(divisor - 1)));
}

static Value signed_quotient(Code *code, Value x, uint64_t divisor, int width)
{
    if (is_power_of_two(divisor))
        return code_with_number(code, OP_SHR, biased(code, x, divisor, width),
                                __builtin_ctzll(divisor));
    Reciprocal reciprocal = reciprocal_of(divisor, width - 1, width);
    Value floor;
    if (width == 32) {
        floor = scale_in_64_bits(code, x, reciprocal);
    } else {
        floor = code_with_number(code, OP_MUL_HIGH, x, (int64_t)reciprocal.factor);
        if (reciprocal.factor >> 63)
            floor = code_compute(code, OP_ADD, floor, x);
        floor = code_with_number(code, OP_SHR, floor, reciprocal.shift - 64);
    }
    return code_compute(code, OP_SUB, floor, code_with_number(code, OP_SHR, x, width - 1));
}

static Value remainder_of(Code *code, Value x, uint64_t divisor, int width)
{
    bool is_signed = value_type(code->function, x)->is_signed;
    Value multiple;
    if (is_power_of_two(divisor) && !is_signed)
        return code_with_number(code, OP_AND, x, (int64_t)(divisor - 1));
    if (is_power_of_two(divisor)) {
        multiple =
            code_with_number(code, OP_AND, biased(code, x, divisor, width), (int64_t)-divisor);
    } else {
        Value quotient = (is_signed ? signed_quotient : unsigned_quotient)(code, x, divisor, width);
        multiple = code_with_number(code, OP_MUL, quotient, (int64_t)divisor);
    }
    return code_compute(code, OP_SUB, x, multiple);
}

/* These two return NO_VALUE, and write nothing, if the division stays. */
static Value divide_integer(Code *code, Op op, Value x, uint64_t bits)
{
    const Type *type = value_type(code->function, x);
    int width = 8 * (int)type_size(type);
    bool is_negative = type->is_signed && (int64_t)bits < 0;
    uint64_t divisor = is_negative ? -bits : bits;
    if (divisor < 2 || (width != 32 && width != 64))
        return NO_VALUE;
    if (op == OP_MOD)
        return remainder_of(code, x, divisor, width);
    Value quotient =
        (type->is_signed ? signed_quotient : unsigned_quotient)(code, x, divisor, width);
    return is_negative ? code_compute(code, OP_NEG, quotient, NO_VALUE) : quotient;
}

static Value divide_floating(Code *code, Value x, Bits bits)
{
    enum { SAFE_EXPONENT = 120 }; /* the reciprocal is a normal float too */
    const DataModel *model = function_model(code->function);
    const Type *type = value_type(code->function, x);
    if (type_size(type) > 8)
        return NO_VALUE;
    int exponent;
    double divisor = bits_to_double(model, type, bits);
    if (fabs(frexp(divisor, &exponent)) != 0.5 || ABS(exponent) > SAFE_EXPONENT)
        return NO_VALUE;
    Value factor = value_number(code->function, type, bits_from_double(model, type, 1 / divisor));
    return code_compute(code, OP_MUL, x, factor);
}

static Value expand(Code *code, const Instr *instr)
{
    if (instr->op != OP_DIV && instr->op != OP_MOD)
        return NO_VALUE;
    ValueInfo divisor = *value_info(code->function, instr->args[1]);
    if (divisor.kind != VALUE_NUMBER || !value_is_register(code->function, instr->args[0]))
        return NO_VALUE;
    code->origin = instr->origin;
    return type_is_floating(divisor.type)
               ? divide_floating(code, instr->args[0], divisor.bits)
               : divide_integer(code, instr->op, instr->args[0], divisor.bits.low);
}

bool expand_divisions(Draft *draft)
{
    Code code = {.function = draft->function};
    VEC_EACH (Block, block, draft->function->blocks) {
        VEC_EACH (const Instr, instr, block->instrs) {
            Value result = expand(&code, instr);
            if (!result) {
                code_add(&code, *instr);
                continue;
            }
            code_copy(&code, instr->dest, result);
            Instr claim = *instr;
            claim.dest = result;
            draft_restate(draft, (int)(block - draft->function->blocks.at), claim);
        }
        code_replace_block(&code, block);
    }
    return draft->witness.restated != NULL;
}
