/* Folds constant expressions. Whatever may have an effect, or has no defined value, fails. */
#include "src/lower/fold.h"

#include "rtl/bits.h"
#include "src/lower/arithmetic.h"
#include "src/lower/closed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool fold(const Folder *f, const Expr *expr, Constant *result);

static TypeTable *types_of(const Folder *f)
{
    return f->unit->module->types;
}

static const DataModel *model_of(const Folder *f)
{
    return type_table_model(types_of(f));
}

static const Type *part_type(const Type *type)
{
    return type->kind == TYPE_COMPLEX ? type->base : type;
}

static Constant truth_value(const Folder *f, bool truth)
{
    return (Constant){.type = type_basic(types_of(f), TYPE_INT), .bits = bits_from_unsigned(truth)};
}

static bool test(const Folder *f, Constant value, bool *truth)
{
    const Type *part = part_type(value.type);
    *truth = value.target || bits_is_true(model_of(f), part, value.bits) ||
             bits_is_true(model_of(f), part, value.imaginary);
    return !value.target || (!value.target->is_weak && !value.minus);
}

static bool convert_constant(const Folder *f, Constant *value, const Type *type)
{
    const DataModel *model = model_of(f);
    const Type *from = part_type(value->type), *to = part_type(type);
    bool truth;
    if (!bits_supports(model, from) || !bits_supports(model, to))
        return false;
    if (type->kind == TYPE_BOOL) {
        if (!test(f, *value, &truth))
            return false;
        *value = (Constant){.type = type, .bits = bits_from_unsigned(truth)};
        return true;
    }
    value->type = type;
    if (value->target)
        return !type_is_floating(to) && type == to &&
               (type_size(to) == model->pointer_size || value->minus);
    if (type == to)
        value->imaginary = (Bits){0};
    return bits_convert(model, to, from, value->bits, &value->bits) &&
           bits_convert(model, to, from, value->imaginary, &value->imaginary);
}

bool fold_constant(const Folder *folder, const Expr *expr, const Type *type, Constant *result)
{
    return fold(folder, expr, result) && convert_constant(folder, result, type);
}

static bool fold_truth(const Folder *f, const Expr *expr, bool *truth)
{
    Constant value;
    return fold(f, expr, &value) && test(f, value, truth);
}

static bool fold_element(Op op, Constant left, Constant right, Constant *result)
{
    bool left_points = left.type->kind == TYPE_POINTER;
    Constant pointer = left_points ? left : right, count = left_points ? right : left;
    if (pointer.type->kind != TYPE_POINTER)
        return false;
    uint64_t distance = count.bits.low * type_size(pointer.type->base);
    *result = pointer;
    result->bits.low += op == OP_ADD ? distance : -distance;
    result->bits = bits_wrap(pointer.type, result->bits);
    return !count.target && !type_has_variable_size(pointer.type->base);
}

static bool fold_address(const Folder *f, const Expr *expr, Constant *result)
{
    Expr *const *operands = expr->operands.at;
    Constant index;
    *result = (Constant){0};
    switch (expr->kind) {
    case EXPR_NAME:
    case EXPR_COMPOUND_LITERAL:
        result->target = expr->decl->symbol;
        if (!result->target || result->target->is_thread_local)
            return false;
        break;
    case EXPR_STRING:
        result->target = string_symbol(f->unit, expr->bytes, expr->type);
        break;
    case EXPR_PAREN:
    case EXPR_CHOICE:
        return fold_address(f, operands[0], result);
    case EXPR_DEREF:
        return fold(f, operands[0], result);
    case EXPR_INDEX:
        return fold(f, operands[0], result) && fold(f, operands[1], &index) &&
               fold_element(OP_ADD, *result, index, result);
    case EXPR_MEMBER:
        if (!(expr->is_arrow ? fold : fold_address)(f, operands[0], result))
            return false;
        VEC_EACH (const Field *const, field, expr->members)
            result->bits.low += (*field)->bit_offset / 8;
        break;
    case EXPR_REAL_PART:
    case EXPR_IMAG_PART:
        if (!fold_address(f, operands[0], result))
            return false;
        result->bits.low += expr->kind == EXPR_IMAG_PART ? type_size(expr->type) : 0;
        break;
    default:
        return false;
    }
    result->type = type_pointer(types_of(f), expr->type);
    return true;
}

static const Expr *constant_initializer(const Folder *f, const Decl *decl)
{
    const Type *element = decl->type;
    while (element->kind == TYPE_ARRAY)
        element = element->base;
    bool is_fixed = (element->qualifiers & (QUAL_CONST | QUAL_VOLATILE)) == QUAL_CONST;
    return (f->reads_objects && is_fixed) || !decl->name ? decl->init : NULL;
}

static const InitEntry *find_entry(const Expr *list, uint64_t bit_offset)
{
    for (int i = list->entries.count; i-- > 0;) {
        const InitEntry *entry = &list->entries.at[i];
        if (bit_offset - entry->bit_offset < entry_width(entry))
            return entry;
    }
    return NULL;
}

static bool read_bytes(const Folder *f, const uint8_t *bytes, uint64_t size, uint64_t offset,
                       const Type *type, Constant *result)
{
    if (!type_is_integer(type) || offset > size || size - offset < type_size(type))
        return false;
    *result = (Constant){.type = type, .bits = bits_load(model_of(f), type, bytes + offset)};
    return true;
}

static bool read_initializer(const Folder *f, const Expr *init, uint64_t bit_offset,
                             const Type *type, Constant *result)
{
    init = init ? fold_aggregate(f, init) : NULL;
    if (!init)
        return false;
    if (init->kind == EXPR_STRING)
        return read_bytes(f, init->bytes, type_size(init->type), bit_offset / 8, type, result);
    const InitEntry *entry = find_entry(init, bit_offset);
    *result = (Constant){.type = type};
    if (!entry)
        return true;
    if (entry->type->kind == TYPE_ARRAY || entry->type->kind == TYPE_RECORD)
        return read_initializer(f, entry->value, bit_offset - entry->bit_offset, type, result);
    if (entry->type->canonical != type->canonical || !fold_constant(f, entry->value, type, result))
        return false;
    if (entry->bit_field)
        result->bits = bits_extend(result->bits, entry->bit_field->bit_width, type->is_signed);
    return true;
}

static bool fold_lvalue(const Folder *f, const Expr *expr, Constant *result)
{
    const Type *type = expr->type;
    if (type->kind == TYPE_ARRAY || type->kind == TYPE_FUNCTION) {
        bool is_constant = fold_address(f, expr, result);
        result->type = type_pointer(types_of(f), type->kind == TYPE_ARRAY ? type->base : type);
        return is_constant;
    }
    if (expr->kind == EXPR_NAME || expr->kind == EXPR_COMPOUND_LITERAL) {
        const Expr *init = constant_initializer(f, expr->decl);
        return init && fold_constant(f, init, type, result);
    }
    Constant address;
    if (!f->reads_objects || !fold_address(f, expr, &address) || !address.target)
        return false;
    const Symbol *object = address.target;
    if (!object->declaration)
        return object->data &&
               read_bytes(f, object->data, object->size, address.bits.low, type, result);
    uint64_t bit = expr->kind == EXPR_MEMBER ? VEC_LAST(expr->members)->bit_offset % 8 : 0;
    return read_initializer(f, constant_initializer(f, (const Decl *)object->declaration),
                            address.bits.low * 8 + bit, type, result);
}

const Expr *fold_aggregate(const Folder *folder, const Expr *expr)
{
    bool truth;
    switch (expr->kind) {
    case EXPR_STRING:
    case EXPR_INITIALIZER:
        return expr;
    case EXPR_PAREN:
    case EXPR_CHOICE:
        return fold_aggregate(folder, expr->operands.at[0]);
    case EXPR_CONDITIONAL:
        if (!fold_truth(folder, expr->operands.at[0], &truth))
            return NULL;
        return fold_aggregate(folder, expr->operands.at[expr->operands.count - (truth ? 2 : 1)]);
    case EXPR_NAME:
    case EXPR_COMPOUND_LITERAL: {
        const Expr *init = constant_initializer(folder, expr->decl);
        return init ? fold_aggregate(folder, init) : NULL;
    }
    default:
        return NULL;
    }
}

static bool fold_unary(const Folder *f, const Expr *expr, Constant *result)
{
    bool truth;
    if (expr->op == OP_NOT) {
        if (!fold_truth(f, expr->operands.at[0], &truth))
            return false;
        *result = truth_value(f, !truth);
        return true;
    }
    if (!fold_constant(f, expr->operands.at[0], expr->type, result) || result->target)
        return false;
    const Type *part = part_type(expr->type);
    if (expr->type == part)
        return bits_unary(model_of(f), expr->op, part, result->bits, &result->bits);
    if (expr->op == OP_NEG)
        bits_unary(model_of(f), OP_NEG, part, result->bits, &result->bits);
    return expr->op == OP_MOVE ||
           bits_unary(model_of(f), OP_NEG, part, result->imaginary, &result->imaginary);
}

/* Addresses as pointers or as integers. */
static bool fold_addresses(const Folder *f, const Expr *expr, Constant left, Constant right,
                           Constant *result)
{
    const Type *difference = type_of_pointer_difference(types_of(f), false);
    bool same_object = left.target == right.target && left.minus == right.minus;
    bool both_point = left.type->kind == TYPE_POINTER && right.type->kind == TYPE_POINTER;
    *result = (Constant){.type = expr->type};
    if (OPS[expr->op].signature == SIG_COMPARE) {
        if (same_object)
            return bits_binary(model_of(f), expr->op, left.type, left.bits, right.bits,
                               &result->bits);
        bool truth;
        Constant address = left.target ? left : right, other = left.target ? right : left;
        *result = truth_value(f, expr->op == OP_NE);
        return expr->op <= OP_NE && !other.target && !other.bits.low && test(f, address, &truth);
    }
    if (expr->op != OP_ADD && expr->op != OP_SUB)
        return false;
    if (expr->type->kind == TYPE_POINTER)
        return fold_element(expr->op, left, right, result);
    bits_binary(model_of(f), expr->op, difference, left.bits, right.bits, &result->bits);
    Bits size = bits_from_unsigned(both_point ? type_size(left.type->base) : 1);
    if (expr->op == OP_SUB && same_object)
        return bits_binary(model_of(f), OP_DIV, difference, result->bits, size, &result->bits) &&
               bits_convert(model_of(f), expr->type, difference, result->bits, &result->bits);
    Constant address = left.target ? left : right;
    result->target = address.target;
    result->minus = address.minus;
    if (!left.target || !right.target)
        return expr->op == OP_ADD || (left.target && !both_point);
    result->minus = right.target;
    return expr->op == OP_SUB && size.low == 1 && !left.minus && !right.minus &&
           left.target->kind == SYMBOL_LABEL && right.target->kind == SYMBOL_LABEL;
}

/* a * b + c * d, or the difference of those products. */
static Bits sum_of_products(const DataModel *model, const Type *type, Op op, const Bits terms[4])
{
    Bits first, second;
    bits_binary(model, OP_MUL, type, terms[0], terms[1], &first);
    bits_binary(model, OP_MUL, type, terms[2], terms[3], &second);
    bits_binary(model, op, type, first, second, &first);
    return first;
}

static bool fold_complex(const Folder *f, const Expr *expr, Constant x, Constant y,
                         Constant *result)
{
    const DataModel *model = model_of(f);
    bool x_is_real = x.type->kind != TYPE_COMPLEX, y_is_real = y.type->kind != TYPE_COMPLEX;
    const Type *part = type_common(types_of(f), part_type(x.type), part_type(y.type), false);
    const Type *type = type_complex(types_of(f), part);
    if (!convert_constant(f, &x, type) || !convert_constant(f, &y, type))
        return false;
    Op op = expr->op;
    Bits a = x.bits, b = x.imaginary, c = y.bits, d = y.imaginary;
    *result = (Constant){.type = type};
    Bits *real = &result->bits, *imaginary = &result->imaginary;
    bool ok = bits_binary(model, op, part, a, c, real);
    if (op == OP_EQ || op == OP_NE) {
        bits_binary(model, op, part, b, d, imaginary);
        *result =
            truth_value(f, op == OP_EQ ? real->low & imaginary->low : real->low | imaginary->low);
    } else if ((op == OP_ADD || op == OP_SUB) && y_is_real) {
        *imaginary = b;
    } else if ((op == OP_ADD || op == OP_SUB) && x_is_real) {
        bits_unary(model, op == OP_ADD ? OP_MOVE : OP_NEG, part, d, imaginary);
    } else if (op == OP_ADD || op == OP_SUB) {
        bits_binary(model, op, part, b, d, imaginary);
    } else if (y_is_real) {
        ok = ok && bits_binary(model, op, part, b, c, imaginary);
    } else if (op == OP_MUL && x_is_real) {
        bits_binary(model, op, part, a, d, imaginary);
    } else {
        bool divides = op == OP_DIV;
        *real = sum_of_products(model, part, divides ? OP_ADD : OP_SUB, (Bits[]){a, c, b, d});
        *imaginary = sum_of_products(model, part, divides ? OP_SUB : OP_ADD, (Bits[]){b, c, a, d});
        Bits norm = sum_of_products(model, part, OP_ADD, (Bits[]){c, c, d, d});
        ok = !divides || (bits_binary(model, op, part, *real, norm, real) &&
                          bits_binary(model, op, part, *imaginary, norm, imaginary));
    }
    return ok && convert_constant(f, result, expr->type);
}

static bool fold_binary(const Folder *f, const Expr *expr, Constant *result)
{
    Constant left, right;
    if (!fold(f, expr->operands.at[1], &right) || !fold(f, expr->operands.at[0], &left))
        return false;
    if (left.type->kind == TYPE_COMPLEX || right.type->kind == TYPE_COMPLEX)
        return fold_complex(f, expr, left, right, result);
    if (left.target || right.target || left.type->kind == TYPE_POINTER ||
        right.type->kind == TYPE_POINTER)
        return fold_addresses(f, expr, left, right, result);
    Signature signature = OPS[expr->op].signature;
    const Type *type = signature == SIG_COMPARE
                           ? type_common(types_of(f), left.type, right.type, false)
                           : expr->type;
    *result = (Constant){.type = expr->type};
    return convert_constant(f, &left, type) &&
           (signature == SIG_SHIFT || convert_constant(f, &right, type)) &&
           bits_binary(model_of(f), expr->op, type, left.bits, right.bits, &result->bits);
}

static bool fold_logical(const Folder *f, const Expr *expr, Constant *result)
{
    bool truth;
    if (!fold_truth(f, expr->operands.at[0], &truth))
        return false;
    if (expr->kind == EXPR_CONDITIONAL) {
        int arm = expr->operands.count - (truth ? 2 : 1);
        return fold_constant(f, expr->operands.at[arm], expr->type, result);
    }
    if (truth == (expr->kind == EXPR_AND) && !fold_truth(f, expr->operands.at[1], &truth))
        return false;
    *result = truth_value(f, truth);
    return true;
}

bool is_of_family(const char *name, const char *stem)
{
    const char *suffix = g_str_has_prefix(name, stem) ? name + strlen(stem) : NULL;
    return suffix && (!*suffix || !strcmp(suffix, "f") || !strcmp(suffix, "l"));
}

static bool fold_nan(const Folder *f, const Expr *call, bool signals, Constant *result)
{
    const Expr *text = fold_aggregate(f, call->operands.at[1]);
    if (!text || text->kind != EXPR_STRING || !bits_supports(model_of(f), call->type))
        return false;
    Bits infinity = bits_from_double(model_of(f), call->type, INFINITY);
    Bits quiet = bits_from_double(model_of(f), call->type, NAN);
    Bits quiet_bit = {quiet.low ^ infinity.low, quiet.high ^ infinity.high};
    uint64_t payload = strtoull((const char *)text->bytes, NULL, 0) & (quiet_bit.low - 1);
    result->bits = signals ? infinity : quiet;
    result->bits.low |= payload;
    if (signals && !payload) {
        result->bits.low |= quiet_bit.low >> 1;
        result->bits.high |= quiet_bit.high >> 1;
    }
    return true;
}

/* The front end has had clang answer the other calls that a static initializer can hold. */
static bool fold_call(const Folder *f, const Expr *call, Constant *result)
{
    const Expr *callee = call->operands.at[0];
    const char *name = callee->kind == EXPR_NAME ? callee->decl->name : "";
    *result = (Constant){.type = call->type};
    if (is_of_family(name, "__builtin_inf") || is_of_family(name, "__builtin_huge_val")) {
        result->bits = bits_from_double(model_of(f), call->type, INFINITY);
        return bits_supports(model_of(f), call->type);
    }
    if (is_of_family(name, "__builtin_nan") || is_of_family(name, "__builtin_nans"))
        return fold_nan(f, call, is_of_family(name, "__builtin_nans"), result);
    Constant imaginary;
    if (strcmp(name, "__builtin_complex") != 0 || !fold(f, call->operands.at[2], &imaginary) ||
        !fold_constant(f, call->operands.at[1], call->type, result))
        return false;
    result->imaginary = imaginary.bits;
    return true;
}

static bool fold_part(const Folder *f, const Expr *expr, Constant *result)
{
    Constant number;
    if (!fold(f, expr->operands.at[0], &number) || number.target)
        return false;
    *result = (Constant){.type = expr->type};
    if (expr->kind == EXPR_IMAGINARY)
        result->imaginary = number.bits;
    else
        result->bits = expr->kind == EXPR_REAL_PART ? number.bits : number.imaginary;
    return true;
}

/* A scalar or a complex number in braces. */
static bool fold_list(const Folder *f, const Expr *list, Constant *result)
{
    *result = (Constant){.type = list->type};
    VEC_EACH (const InitEntry, entry, list->entries) {
        Constant part;
        if (!fold_constant(f, entry->value, entry->type, &part))
            return false;
        if (entry->bit_offset)
            result->imaginary = part.bits;
        else
            *result = part;
    }
    result->type = list->type;
    return true;
}

static bool fold(const Folder *f, const Expr *expr, Constant *result)
{
    if (expr->type->kind == TYPE_RECORD || expr->type->kind == TYPE_OPAQUE ||
        expr->type->kind == TYPE_VOID)
        return false;
    *result = (Constant){.type = expr->type};
    switch (expr->kind) {
    case EXPR_NUMBER:
    case EXPR_CONSTANT:
        result->bits = expr->bits;
        return true;
    case EXPR_NAME:
        result->bits = expr->decl->value;
        return expr->decl->kind == DECL_ENUMERATOR || fold_lvalue(f, expr, result);
    case EXPR_STRING:
    case EXPR_DEREF:
    case EXPR_INDEX:
    case EXPR_MEMBER:
    case EXPR_COMPOUND_LITERAL:
        return fold_lvalue(f, expr, result);
    case EXPR_ADDRESS:
        return fold_address(f, expr->operands.at[0], result);
    case EXPR_LABEL_ADDRESS:
        result->target = label_symbol(f->unit, expr->decl);
        return true;
    case EXPR_PAREN:
    case EXPR_CHOICE:
        return fold(f, expr->operands.at[0], result);
    case EXPR_CAST:
        return !type_is_variably_modified(expr->type) &&
               fold_constant(f, expr->operands.at[0], expr->type, result);
    case EXPR_UNARY:
        return fold_unary(f, expr, result);
    case EXPR_BINARY:
        return fold_binary(f, expr, result);
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_CONDITIONAL:
        return fold_logical(f, expr, result);
    case EXPR_COMMA:
        return fold(f, expr->operands.at[0], result) && fold(f, expr->operands.at[1], result);
    case EXPR_CALL:
        return fold_call(f, expr, result);
    case EXPR_IMAGINARY:
    case EXPR_REAL_PART:
    case EXPR_IMAG_PART:
        return fold_part(f, expr, result);
    case EXPR_INITIALIZER:
        return fold_list(f, expr, result);
    default:
        return false;
    }
}
