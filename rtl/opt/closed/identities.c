/*
 * The rules of constant folding. Each turns one instruction into one that gives the same value.
 * Floating point is only computed on numbers. Constants are regrouped only in legal RTL, where
 * signed arithmetic wraps.
 */
#include "rtl/opt/closed/fold.h"

static const Type *type_of(const Folder *f, Value value)
{
    return value_type(f->function, value);
}

static bool is_number(const Folder *f, Value value)
{
    return value_info(f->function, value)->kind == VALUE_NUMBER;
}

static uint64_t all_ones(const Type *word)
{
    return UINT64_MAX >> (64 - 8 * type_size(word));
}

/* The bits of a constant word, not extended. */
static uint64_t number_of(const Folder *f, Value value)
{
    return value_info(f->function, value)->bits.low & all_ones(type_of(f, value));
}

static bool equals(const Folder *f, Value value, uint64_t number)
{
    return is_number(f, value) && type_is_word(type_of(f, value)) && number_of(f, value) == number;
}

static Value like(Folder *f, Value model, uint64_t number)
{
    return value_integer(f->function, type_of(f, model), (int64_t)number);
}

/* The source of a value, if that is this operation with a number on the right. */
static const Instr *source_with_number(const Folder *f, Value value, Op op)
{
    const Instr *source = fold_source(f, value);
    if (!source || source->op != op)
        return NULL;
    return is_number(f, source->args[1]) && type_is_word(type_of(f, source->args[1])) ? source
                                                                                      : NULL;
}

/* These three return true, for a rule to return. */
static bool become(Folder *f, Instr *instr, Op op, Value a, Value b)
{
    unsigned flags = instr->flags & INSTR_UNLIKELY;
    *instr = instr_make(f->function, op, instr->dest, (Value[]){a, b}, b ? 2 : 1, instr->origin);
    instr->flags = flags;
    return true;
}

static bool become_copy(Folder *f, Instr *instr, Value source)
{
    return become(f, instr, type_of(f, source) == type_of(f, instr->dest) ? OP_MOVE : OP_CONVERT,
                  source, NO_VALUE);
}

static bool become_number(Folder *f, Instr *instr, uint64_t number)
{
    return become_copy(f, instr, like(f, instr->dest, number));
}

/* Numbers */

/* Machines differ in the sign and payload of the NaNs that they make. */
static bool is_nan(const Folder *f, const Type *type, Bits bits)
{
    Bits differs;
    return type_is_floating(type) &&
           bits_binary(function_model(f->function), OP_NE, type, bits, bits, &differs) &&
           differs.low;
}

static bool fold_numbers(Folder *f, Instr *instr)
{
    Bits operands[2], result;
    for (int i = 0; i < instr->arg_count; i++) {
        if (!is_number(f, instr->args[i]))
            return false;
        operands[i] = value_info(f->function, instr->args[i])->bits;
    }
    const Type *type = type_of(f, instr->dest);
    return constant_result(f->function, instr, operands, &result) && !is_nan(f, type, result) &&
           become_copy(f, instr, value_number(f->function, type, result));
}

/* Truth values */

static bool is_comparison(const Instr *instr)
{
    return instr && OPS[instr->op].signature == SIG_COMPARE;
}

static bool is_zero_or_one(const Folder *f, Value value)
{
    const Instr *source = fold_source(f, value);
    return type_of(f, value)->kind == TYPE_BOOL || is_comparison(source) ||
           (source && source->op == OP_NOT);
}

typedef struct {
    Value value;
    bool is_negated;
} Truth;

/* The earliest word that tells whether a value is zero. */
static Truth truth_of(const Folder *f, Value value)
{
    Truth truth = {value, false};
    for (const Instr *source; (source = fold_source(f, truth.value));
         truth.value = source->args[0]) {
        const Type *to = type_of(f, truth.value);
        if (OPS[source->op].signature > SIG_COMPARE || !type_is_word(to) ||
            !type_is_word(type_of(f, source->args[0])))
            break;
        if (source->op == OP_CONVERT) {
            if (to->kind != TYPE_BOOL && type_size(to) < type_size(type_of(f, source->args[0])) &&
                !is_zero_or_one(f, source->args[0]))
                break;
        } else if (source->op == OP_NOT || ((source->op == OP_EQ || source->op == OP_NE) &&
                                            equals(f, source->args[1], 0))) {
            truth.is_negated ^= source->op != OP_NE;
        } else {
            break;
        }
    }
    return truth;
}

static bool is_never_null(const Folder *f, Value value)
{
    const ValueInfo *info = value_info(f->function, value);
    return info->kind == VALUE_SYMBOL && address_is_never_null(info->symbol, info->offset);
}

/* For `ne x, 0`, and if `wants_zero` for `eq x, 0` and `not x`. */
static bool fold_zero_test(Folder *f, Instr *instr, bool wants_zero)
{
    if (is_never_null(f, instr->args[0]))
        return become_number(f, instr, !wants_zero);
    Truth truth = truth_of(f, instr->args[0]);
    bool is_negated = truth.is_negated != wants_zero;
    const Instr *test = fold_source(f, truth.value);
    if (is_comparison(test) && !is_negated)
        return become_copy(f, instr, truth.value);
    if (is_comparison(test) && type_is_word(type_of(f, test->args[0])))
        return become(f, instr, comparison_negated(test->op), test->args[0], test->args[1]);
    return truth.value != instr->args[0] && type_size(type_of(f, truth.value)) >= 4 &&
           become(f, instr, is_negated ? OP_EQ : OP_NE, truth.value, like(f, truth.value, 0));
}

static bool fold_comparison(Folder *f, Instr *instr)
{
    Op op = instr->op;
    Value a = instr->args[0], b = instr->args[1];
    if (a == b)
        return become_number(f, instr, op == OP_EQ || op == OP_LE || op == OP_GE);
    if (is_number(f, a) && !is_number(f, b))
        return become(f, instr, comparison_mirrored(op), b, a);
    return (op == OP_EQ || op == OP_NE) && equals(f, b, 0) && fold_zero_test(f, instr, op == OP_EQ);
}

static bool fold_select(Folder *f, Instr *instr)
{
    Value condition = instr->args[0], yes = instr->args[1], no = instr->args[2];
    if (!type_is_word(type_of(f, condition)))
        return false;
    if (yes == no || is_number(f, condition))
        return become_copy(f, instr, equals(f, condition, 0) ? no : yes);
    bool gives_bit =
        (equals(f, yes, 1) && equals(f, no, 0)) || (equals(f, yes, 0) && equals(f, no, 1));
    if (gives_bit && equals(f, yes, 1) && is_zero_or_one(f, condition))
        return become_copy(f, instr, condition);
    return gives_bit && type_of(f, instr->dest)->kind == TYPE_INT &&
           type_size(type_of(f, condition)) >= 4 &&
           become(f, instr, equals(f, yes, 1) ? OP_NE : OP_EQ, condition, like(f, condition, 0));
}

bool fold_block_end(Folder *f, Block *block)
{
    Instr *end = &VEC_LAST(block->instrs);
    if (end->op != OP_BRANCH && end->op != OP_SWITCH)
        return false;
    int *successors = block->successors.at;
    const ValueInfo *info = value_info(f->function, end->args[0]);
    if (info->kind == VALUE_NUMBER && bits_supports(function_model(f->function), info->type)) {
        block_end_in_jump(f->function, block,
                          successors[constant_successor(f->function, end, info->bits)]);
        return true;
    }
    if (end->op == OP_SWITCH)
        return false;
    if (successors[0] == successors[1] || is_never_null(f, end->args[0])) {
        block_end_in_jump(f->function, block, successors[0]);
        return true;
    }
    Truth truth = truth_of(f, end->args[0]);
    if (truth.value == end->args[0])
        return false;
    instr_set_arg(f->function, end, 0, truth.value);
    if (truth.is_negated) {
        int first = successors[0];
        successors[0] = successors[1];
        successors[1] = first;
    }
    return true;
}

/* Conversions */

static bool keeps_value(const Folder *f, const Type *to, Value value)
{
    const Type *from = type_of(f, value);
    if (is_zero_or_one(f, value))
        return true;
    if (to->kind == TYPE_BOOL || type_size(to) < type_size(from))
        return false;
    return to->is_signed == from->is_signed || (to->is_signed && type_size(to) > type_size(from));
}

static bool fold_conversion(Folder *f, Instr *instr)
{
    Value value = instr->args[0];
    const Type *to = type_of(f, instr->dest), *from = type_of(f, value);
    ValueInfo info = *value_info(f->function, value);
    if (to == from)
        return become_copy(f, instr, value);
    if (info.kind == VALUE_SYMBOL && to->kind == TYPE_POINTER)
        return become_copy(f, instr, value_symbol(f->function, to, info.symbol, info.offset));
    const Instr *source = fold_source(f, value);
    if (!source || !type_is_word(to) || !type_is_word(from))
        return false;
    bool takes_low_bits =
        to->kind != TYPE_BOOL && from->kind != TYPE_BOOL && type_size(to) <= type_size(from);
    if (source->op == OP_CONVERT && type_is_word(type_of(f, source->args[0])))
        return (takes_low_bits || keeps_value(f, from, source->args[0])) &&
               become_copy(f, instr, source->args[0]);
    return takes_low_bits && source_with_number(f, value, OP_AND) &&
           !(all_ones(to) & ~number_of(f, source->args[1])) &&
           become_copy(f, instr, source->args[0]);
}

/* Arithmetic on words */

static uint64_t bits_that_may_be_set(const Folder *f, Value value)
{
    const Instr *source = fold_source(f, value);
    uint64_t bits = is_zero_or_one(f, value) ? 1 : all_ones(type_of(f, value));
    const Type *from = source && source->op == OP_CONVERT ? type_of(f, source->args[0]) : NULL;
    return from && type_is_word(from) && !from->is_signed ? bits & all_ones(from) : bits;
}

static bool fold_mask(Folder *f, Instr *instr, Value a, uint64_t mask)
{
    if (!mask)
        return become_number(f, instr, 0);
    if (!(bits_that_may_be_set(f, a) & ~mask))
        return become_copy(f, instr, a);
    const Instr *inner = source_with_number(f, a, OP_AND);
    return inner && become(f, instr, OP_AND, inner->args[0],
                           like(f, a, mask & number_of(f, inner->args[1])));
}

static bool regroup(Folder *f, Instr *instr, Value a, uint64_t number)
{
    Op op = instr->op;
    if (op == OP_SUB)
        return become(f, instr, OP_ADD, a, like(f, a, -number));
    const Instr *inner = source_with_number(f, a, op);
    uint64_t other = inner ? number_of(f, inner->args[1]) : 0, width = 8 * type_size(type_of(f, a));
    if (inner && (op == OP_ADD || op == OP_MUL))
        return become(f, instr, op, inner->args[0],
                      like(f, a, op == OP_ADD ? number + other : number * other));
    if (inner && op == OP_SHL && number < width && other < width - number)
        return become(f, instr, op, inner->args[0], like(f, instr->args[1], number + other));
    if (op != OP_MUL || (number & (number - 1)))
        return false;
    const Type *count_type = function_type_of(f->function, TYPE_INT);
    return become(f, instr, OP_SHL, a,
                  value_integer(f->function, count_type, __builtin_ctzll(number)));
}

static bool fold_with_number(Folder *f, Instr *instr, Value a, uint64_t number)
{
    Op op = instr->op;
    if (op == OP_AND)
        return fold_mask(f, instr, a, number);
    if ((op == OP_MUL && number == 0) || (op == OP_MOD && number == 1))
        return become_number(f, instr, 0);
    if (op == OP_OR && number == all_ones(type_of(f, a)))
        return become_number(f, instr, number);
    if (op == OP_MOD || op == OP_MUL_HIGH)
        return false;
    if (number == (op == OP_MUL || op == OP_DIV))
        return become_copy(f, instr, a);
    return f->function->is_legal && regroup(f, instr, a, number);
}

static bool fold_arithmetic(Folder *f, Instr *instr)
{
    Op op = instr->op;
    Value a = instr->args[0], b = instr->args[1];
    if (is_number(f, b))
        return type_is_word(type_of(f, b)) && fold_with_number(f, instr, a, number_of(f, b));
    if (is_number(f, a) && instr_is(instr, OP_COMMUTES) && op != OP_MUL_HIGH)
        return become(f, instr, op, b, a);
    if (a == b && (op == OP_SUB || op == OP_XOR))
        return become_number(f, instr, 0);
    return a == b && (op == OP_AND || op == OP_OR) && become_copy(f, instr, a);
}

/* Addresses */

static int64_t wrapping_sum(int64_t a, uint64_t b)
{
    return (int64_t)((uint64_t)a + b);
}

/* a[i + 1] is a[i] at an offset. That leaves no sum for CSE3 to share with the step of i. */
static bool fold_into_path(Folder *f, Instr *instr)
{
    const Path *path = instr->path;
    for (int step = 0, operand = 0; step < path->step_count; step++) {
        if (path->steps[step].member)
            continue;
        Value index = instr->args[++operand];
        const Instr *sum = source_with_number(f, index, OP_ADD);
        sum = sum ? sum : source_with_number(f, index, OP_SUB);
        if (!sum || type_size(type_of(f, index)) != 8)
            continue;
        uint64_t moved = number_of(f, sum->args[1]) * type_size(path->steps[step].element);
        int64_t offset = wrapping_sum(path->offset, sum->op == OP_ADD ? moved : -moved);
        instr_set_arg(f->function, instr, operand, sum->args[0]);
        instr->path =
            path_intern(f->function->module, path->steps, path->step_count, offset, path->object);
        return true;
    }
    return false;
}

/* m[i][j] in one path, so that m[i + 1][j] is the same place at an offset, not in another row. */
static bool join_paths(Folder *f, Instr *instr)
{
    const Instr *row = fold_source(f, instr->args[0]);
    if (!row || row->op != OP_ADDRESS || !(row->flags & INSTR_DECAYS) ||
        !instr->path->index_count || !row->path->index_count ||
        row->path->index_count != row->path->step_count)
        return false;
    Arena *arena = f->function->arena;
    VEC(Step) steps = {0};
    VEC(Value) args = {0};
    const Instr *parts[] = {row, instr};
    for (int part = 0; part < 2; part++) {
        for (int i = 0; i < parts[part]->path->step_count; i++)
            VEC_PUSH(arena, steps, parts[part]->path->steps[i]);
        for (int i = part; i < parts[part]->arg_count; i++)
            VEC_PUSH(arena, args, parts[part]->args[i]);
    }
    instr->args = args.at;
    instr->arg_count = args.count;
    instr->path =
        path_intern(f->function->module, steps.at, steps.count,
                    wrapping_sum(instr->path->offset, row->path->offset), instr->path->object);
    return true;
}

/* Moves a constant from the base or an index of an access into its offset. */
static bool fold_into_mode(Folder *f, Instr *instr)
{
    if (!f->function->is_legal)
        return fold_into_path(f, instr) || join_paths(f, instr);
    const Path *path = instr->path;
    const Type *type = type_of(f, accessed_value(instr));
    if (!type_is_scalar(type) || type_size(type) > 8)
        return false;
    int64_t scale = path->index_count ? (int64_t)type_size(path->steps[0].element) : 0;
    Value args[3] = {instr->args[0], instr->args[scale ? 1 : 0]};
    const Instr *base = source_with_number(f, args[0], OP_PTR_ADD);
    const Instr *index = scale ? source_with_number(f, args[1], OP_ADD) : NULL;
    uint64_t moved;
    if (scale && is_number(f, args[1])) {
        moved = number_of(f, args[1]) * scale;
        scale = 0;
    } else if (index) {
        moved = number_of(f, index->args[1]) * scale;
        args[1] = index->args[0];
    } else if (base) {
        moved = value_info(f->function, base->args[1])->bits.low;
        args[0] = base->args[0];
    } else {
        return false;
    }
    int64_t offset = wrapping_sum(path->offset, moved);
    if (instr->op == OP_ADDRESS && !scale) {
        const Type *int64 = function_type_of(f->function, TYPE_LONG);
        return become(f, instr, OP_PTR_ADD, args[0], value_integer(f->function, int64, offset));
    }
    int size = instr->op == OP_ADDRESS ? 0 : (int)type_size(type), count = scale ? 2 : 1;
    if (!f->machine->can_address(f->machine->context, scale, offset, size))
        return false;
    if (instr->op == OP_STORE)
        args[count++] = accessed_value(instr);
    instr->args = arena_copy(f->function->arena, args, count * sizeof(Value));
    instr->arg_count = count;
    instr->path = legal_path(f->function, scale, offset, path->object);
    return true;
}

static bool fold_address(Folder *f, Instr *instr)
{
    int64_t offset;
    if (!instr_constant_offset(f->function, instr, &offset))
        return instr->path && fold_into_mode(f, instr);
    if (!offset)
        return become_copy(f, instr, instr->args[0]);
    ValueInfo base = *value_info(f->function, instr->args[0]);
    int64_t place = wrapping_sum(base.offset, offset);
    if (base.symbol && base.symbol->kind != SYMBOL_FUNCTION && base.symbol->kind != SYMBOL_LABEL &&
        (uint64_t)place <= base.symbol->size)
        return become_copy(f, instr,
                           value_symbol(f->function, type_of(f, instr->dest), base.symbol, place));
    if (instr->path)
        return fold_into_mode(f, instr);
    const Instr *inner = source_with_number(f, instr->args[0], OP_PTR_ADD);
    if (!inner || !f->function->is_legal)
        return false;
    offset = wrapping_sum(offset, value_info(f->function, inner->args[1])->bits.low);
    return become(f, instr, OP_PTR_ADD, inner->args[0],
                  value_integer(f->function, function_type_of(f->function, TYPE_LONG), offset));
}

static bool fold_load(Folder *f, Instr *instr)
{
    const ValueInfo *base = value_info(f->function, instr->args[0]);
    const Type *type = type_of(f, instr->dest);
    int64_t offset;
    Bits bits;
    if (base->symbol && !instr_has_effect(instr) &&
        instr_constant_offset(f->function, instr, &offset) &&
        constant_in_object(function_model(f->function), base->symbol,
                           wrapping_sum(base->offset, offset), type, &bits))
        return become_copy(f, instr, value_number(f->function, type, bits));
    return fold_into_mode(f, instr);
}

bool fold_expression(Folder *f, Instr *instr)
{
    Signature signature = OPS[instr->op].signature;
    if (signature != SIG_MOVE && signature <= SIG_COMPARE && fold_numbers(f, instr))
        return true;
    bool is_on_words = instr->arg_count && type_is_word(type_of(f, instr->args[0]));
    switch (signature) {
    case SIG_CONVERT:
        return fold_conversion(f, instr);
    case SIG_TEST:
        return is_on_words && instr->op == OP_NOT && fold_zero_test(f, instr, true);
    case SIG_BINARY:
    case SIG_SHIFT:
        return is_on_words && fold_arithmetic(f, instr);
    case SIG_COMPARE:
        return is_on_words && fold_comparison(f, instr);
    case SIG_PTR_OFFSET:
    case SIG_ADDRESS:
        return fold_address(f, instr);
    case SIG_LOAD:
        return fold_load(f, instr);
    case SIG_STORE:
        return fold_into_mode(f, instr);
    default:
        return instr->op == OP_SELECT && fold_select(f, instr);
    }
}
