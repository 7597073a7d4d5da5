/*
 * Turns paths and pointer arithmetic into sums of scaled 64-bit terms and a constant, then fits
 * each sum to the target: the last term and the constant go into the addressing mode if they can.
 * Constants are drawn out of indices where no overflow can hide, so that a[i - 1], a[i] and
 * a[i + 1] share their computation.
 */
#include "targets/legalize/legalizer.h"

enum { MOST_TERMS = 8, DEEPEST_FOLD = 4 };

typedef struct {
    Value old;
    uint64_t scale;
} Term;

/* Scales and offsets wrap, as addresses do. */
typedef struct {
    Value base; /* a new value */
    Term terms[MOST_TERMS];
    int count;
    uint64_t offset;
} Sum;

bool target_takes_address(const Target *target, int64_t scale, int64_t offset, int size)
{
    Operand address = operand_memory(FIRST_VIRTUAL, offset);
    if (scale < 0 || scale > UINT8_MAX)
        return false;
    if (scale) {
        address.index = FIRST_VIRTUAL;
        address.scale = scale;
    }
    return target->can_address(&address, size);
}

static Instr *build_access(Builder *builder, Op op, Value dest, const Place *place, Value stored)
{
    Module *module = builder->function->module;
    Step step = {.element = type_array(module->types, builder->pointer->base, place->scale)};
    Value args[3] = {place->base, place->index};
    int count = place->index ? 2 : 1;
    if (stored)
        args[count++] = stored;
    Instr *instr = build_instr(builder, op, dest, args, count);
    instr->path = path_intern(module, &step, place->index ? 1 : 0, place->offset, place->object);
    instr->flags = place->flags;
    return instr;
}

Value place_load(Builder *builder, const Place *place, int64_t offset, const Type *type)
{
    Place part = *place;
    part.offset += offset;
    Value dest = value_temporary(builder->function, type);
    build_access(builder, OP_LOAD, dest, &part, NO_VALUE);
    return dest;
}

void place_store(Builder *builder, const Place *place, int64_t offset, Value value)
{
    Place part = *place;
    part.offset += offset;
    build_access(builder, OP_STORE, NO_VALUE, &part, value);
}

/* The largest factor of `scale` that the mode takes, or 0 if it takes no index. */
static int64_t mode_scale(const Builder *builder, uint64_t scale, int64_t offset, int size)
{
    for (int64_t factor = 16; factor; factor /= 2)
        if (scale % factor == 0 && target_takes_address(builder->target, factor, offset, size))
            return factor;
    return 0;
}

/* The term's index, multiplied by all of its scale but `factor`. */
static Value scaled_index(Legalizer *legalizer, Term term, int64_t factor)
{
    Builder *builder = &legalizer->builder;
    Value index = type_is_wide(old_type(legalizer, term.old)) ? legal_pair(legalizer, term.old).low
                                                              : legal_value(legalizer, term.old);
    index = build_convert(builder, builder->int64, index);
    int64_t rest = (int64_t)term.scale / factor;
    if (rest == -1)
        return build_unary(builder, OP_NEG, builder->int64, index);
    return build_with_number(builder, OP_MUL, index, rest);
}

/* base + term + offset, where the target takes `offset` beside an index or it is 0. */
static Value add_term(Legalizer *legalizer, Value base, Term term, int64_t offset)
{
    Builder *builder = &legalizer->builder;
    int64_t factor = mode_scale(builder, term.scale, offset, 0);
    if (factor <= 1 && !offset)
        return build_binary(builder, OP_PTR_ADD, base, scaled_index(legalizer, term, 1));
    Place place = {base, scaled_index(legalizer, term, factor), factor, offset, NULL, 0};
    Value dest = value_temporary(builder->function, builder->pointer);
    build_access(builder, OP_ADDRESS, dest, &place, NO_VALUE);
    return dest;
}

static void keep_terms(Legalizer *legalizer, Sum *sum, int kept)
{
    int added = sum->count - kept;
    for (int i = 0; i < added; i++)
        sum->base = add_term(legalizer, sum->base, sum->terms[i], 0);
    for (int i = 0; i < kept && added > 0; i++)
        sum->terms[i] = sum->terms[added + i];
    sum->count = MIN(sum->count, kept);
}

/* Whether arithmetic in the type gives the true result, modulo 2 to the 64. */
static bool is_exact(const Legalizer *legalizer, const Type *type)
{
    bool wraps = !type->is_signed || legalizer->portable->module->signed_overflow_wraps;
    return type_size(type) == 8 || (type_size(type) == 4 && !wraps);
}

static bool conversion_keeps_value(const Type *to, const Type *from)
{
    if (!type_is_integer(from) || to->kind == TYPE_BOOL || type_size(to) < type_size(from))
        return false;
    if (type_size(to) == 8 || to->is_signed == from->is_signed)
        return true;
    return to->is_signed && type_size(to) > type_size(from);
}

static void sum_index(Legalizer *legalizer, Sum *sum, Value old, uint64_t scale, int depth);

/* Adds the operands of the instruction that gave an index, if that is better than the index. */
static bool sum_operands(Legalizer *legalizer, Sum *sum, const Instr *source, uint64_t scale,
                         int depth)
{
    const Type *type = old_type(legalizer, source->dest);
    const Value *args = source->args;
    if (source->op == OP_MOVE ||
        (source->op == OP_CONVERT && conversion_keeps_value(type, old_type(legalizer, args[0])))) {
        sum_index(legalizer, sum, args[0], scale, depth);
        return true;
    }
    int64_t number;
    if (source->arg_count != 2 || !is_exact(legalizer, type))
        return false;
    bool is_constant = value_as_integer(legalizer->portable, args[1], &number);
    if ((source->op == OP_ADD || source->op == OP_SUB) &&
        (is_constant || value_info(legalizer->portable, args[0])->kind == VALUE_NUMBER)) {
        sum_index(legalizer, sum, args[0], scale, depth);
        sum_index(legalizer, sum, args[1], source->op == OP_ADD ? scale : -scale, depth);
        return true;
    }
    int other = 0;
    if (source->op == OP_MUL && !is_constant) {
        is_constant = value_as_integer(legalizer->portable, args[0], &number);
        other = 1;
    }
    if (source->op != OP_MUL || !is_constant)
        return false;
    sum_index(legalizer, sum, args[other], scale * (uint64_t)number, depth);
    return true;
}

static void sum_index(Legalizer *legalizer, Sum *sum, Value old, uint64_t scale, int depth)
{
    const ValueInfo *info = value_info(legalizer->portable, old);
    if (info->kind == VALUE_NUMBER || scale == 0) {
        sum->offset += info->bits.low * scale;
        return;
    }
    const Instr *source = depth < DEEPEST_FOLD ? sources_find(&legalizer->sources, old) : NULL;
    if (source && sum_operands(legalizer, sum, source, scale, depth + 1))
        return;
    keep_terms(legalizer, sum, MOST_TERMS - 1);
    sum->terms[sum->count++] = (Term){old, scale};
}

static uint64_t pointee_size(const Legalizer *legalizer, Value old)
{
    return type_size(old_type(legalizer, old)->base);
}

static bool has_variable_index(const Legalizer *legalizer, const Instr *instr)
{
    int count = instr->path ? instr->path->index_count : 1;
    for (int i = 1; i <= count; i++)
        if (value_is_register(legalizer->portable, instr->args[i]))
            return true;
    return false;
}

static bool gives_address(const Instr *instr)
{
    return instr->op == OP_ADDRESS || OPS[instr->op].signature == SIG_PTR_OFFSET;
}

/* The instruction that gave a pointer, seen through casts. */
static const Instr *pointer_source(const Legalizer *legalizer, Value old)
{
    const Instr *source = sources_find(&legalizer->sources, old);
    for (int depth = 0; source && depth < DEEPEST_FOLD; depth++) {
        if (gives_address(source))
            return source;
        if (source->op != OP_MOVE && source->op != OP_CONVERT)
            break;
        source = sources_find(&legalizer->sources, source->args[0]);
    }
    return NULL;
}

/* The address that the instruction gives or accesses; for a bit-field, that of its record. */
static Sum sum_address(Legalizer *legalizer, const Instr *instr, int depth, bool has_index)
{
    has_index |= has_variable_index(legalizer, instr);
    const Instr *source = depth < DEEPEST_FOLD ? pointer_source(legalizer, instr->args[0]) : NULL;
    Sum sum = {0};
    if (source && !(has_index && has_variable_index(legalizer, source)))
        sum = sum_address(legalizer, source, depth + 1, has_index);
    else
        sum.base = legal_value(legalizer, instr->args[0]);

    if (!instr->path) {
        uint64_t size = pointee_size(legalizer, instr->args[0]);
        sum_index(legalizer, &sum, instr->args[1], instr->op == OP_PTR_SUB ? -size : size, 0);
        return sum;
    }
    const Value *index = instr->args + 1;
    for (int i = 0; i < instr->path->step_count; i++) {
        Step step = instr->path->steps[i];
        if (!step.member)
            sum_index(legalizer, &sum, *index++, type_size(step.element), 0);
        else if (!step.member->is_bit_field)
            sum.offset += step.member->bit_offset / 8;
    }
    sum.offset += instr->path->offset;
    return sum;
}

/* A place for an access of `size` bytes, or for several at small offsets if that is 0. */
static Place fit_place(Legalizer *legalizer, Sum *sum, int size, bool is_large)
{
    Builder *builder = &legalizer->builder;
    ValueInfo base = *value_info(builder->function, sum->base);
    if (base.kind == VALUE_SYMBOL) {
        sum->offset += base.offset;
        sum->base = value_symbol(builder->function, builder->pointer, base.symbol, 0);
    }
    Place place = {.offset = (int64_t)sum->offset};
    /* Where the offset does not fit, the base takes it first, since that is more often invariant.
     */
    if (is_large || !target_takes_address(builder->target, 0, place.offset, size ? size : 1)) {
        sum->base = build_offset(builder, sum->base, place.offset);
        place.offset = 0;
    }
    keep_terms(legalizer, sum, 1);
    if (sum->count && size)
        place.scale = mode_scale(builder, sum->terms[0].scale, place.offset, size);
    if (place.scale)
        place.index = scaled_index(legalizer, sum->terms[0], place.scale);
    else
        keep_terms(legalizer, sum, 0);
    place.base = sum->base;
    return place;
}

void legalize_access(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    const Path *path = instr->path;
    Value old = instr->op == OP_LOAD ? instr->dest : instr->args[instr->arg_count - 1];
    const Type *type = legal_type(legalizer, old_type(legalizer, old));
    const Field *member = path->step_count ? path->steps[path->step_count - 1].member : NULL;
    bool is_bit_field = member && member->is_bit_field;

    Sum sum = sum_address(legalizer, instr, 0, false);
    bool is_whole = !is_bit_field && !type_is_big(type);
    Place place = fit_place(legalizer, &sum, is_whole ? (int)type_size(type) : 0,
                            type_size(type) > LARGEST_SMALL_ACCESS);
    place.object = legal_object(legalizer, path->object);
    place.flags = instr->flags & INSTR_VOLATILE;

    if (is_bit_field) {
        legalize_bit_field(legalizer, instr, &place);
    } else if (type_is_wide(type) && instr->op == OP_LOAD) {
        Value low = place_load(builder, &place, 0, builder->uint64);
        pair_assign(legalizer, old, (Pair){low, place_load(builder, &place, 8, builder->uint64)});
    } else if (type_is_wide(type)) {
        Pair pair = legal_pair(legalizer, old);
        place_store(builder, &place, 0, pair.low);
        place_store(builder, &place, 8, pair.high);
    } else if (instr->op == OP_LOAD) {
        legal_assign(legalizer, old, place_load(builder, &place, 0, type));
    } else {
        place_store(builder, &place, 0, legal_value(legalizer, old));
    }
}

/* The division is exact, so it is a shift and a product with an inverse modulo 2 to the 64. */
static Value pointer_difference(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    Value left = build_convert(builder, builder->int64, legal_value(legalizer, instr->args[0]));
    Value right = build_convert(builder, builder->int64, legal_value(legalizer, instr->args[1]));
    uint64_t size = MAX(1, pointee_size(legalizer, instr->args[0]));
    int shift = __builtin_ctzll(size);
    uint64_t odd = size >> shift, inverse = odd;
    while (odd * inverse != 1)
        inverse *= 2 - odd * inverse;
    Value bytes = build_binary(builder, OP_SUB, left, right);
    Value count = build_with_number(
        builder, OP_MUL, build_with_number(builder, OP_SHR, bytes, shift), (int64_t)inverse);
    return build_convert(builder, legal_type(legalizer, old_type(legalizer, instr->dest)), count);
}

static Value address_value(Legalizer *legalizer, const Instr *instr)
{
    Builder *builder = &legalizer->builder;
    Sum sum = sum_address(legalizer, instr, 0, true);
    int64_t offset = (int64_t)sum.offset;
    keep_terms(legalizer, &sum, 1);
    if (sum.count && mode_scale(builder, sum.terms[0].scale, offset, 0))
        return add_term(legalizer, sum.base, sum.terms[0], offset);
    keep_terms(legalizer, &sum, 0);
    return build_offset(builder, sum.base, offset);
}

void legalize_pointer_arithmetic(Legalizer *legalizer, const Instr *instr)
{
    legal_assign(legalizer, instr->dest,
                 instr->op == OP_PTR_DIFF ? pointer_difference(legalizer, instr)
                                          : address_value(legalizer, instr));
}
