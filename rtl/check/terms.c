/*
 * The rules of the normal form. Sums, products and left shifts are polynomials modulo 2 to the
 * width, so they need no rule for each identity. Floating point is only computed on numbers.
 */
#include "rtl/check/terms.h"

enum { MOST_ADDENDS = 12 };

static guint hash_term(const void *key)
{
    const Term *term = key;
    uint64_t hash = (uint64_t)term->kind * 131 + (uint64_t)term->width;
    const uint64_t parts[] = {(uintptr_t)term->detail, term->bits.low, term->bits.high,
                              (uintptr_t)term->left, (uintptr_t)term->right};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        hash = ((hash ^ hash >> 29) + parts[i]) * UINT64_C(0x9e3779b97f4a7c15);
    return (guint)(hash >> 32);
}

static gboolean terms_equal(const void *left, const void *right)
{
    const Term *a = left, *b = right;
    return a->kind == b->kind && a->width == b->width && a->detail == b->detail &&
           bits_equal(a->bits, b->bits) && a->left == b->left && a->right == b->right;
}

Terms terms_new(Arena *arena, const DataModel *model)
{
    return (Terms){arena, model, arena_hash_table(arena, hash_term, terms_equal)};
}

const Term *term_intern(Terms *terms, Term term)
{
    Term *known = g_hash_table_lookup(terms->table, &term);
    if (!known) {
        term.id = (int)g_hash_table_size(terms->table);
        known = arena_copy(terms->arena, &term, sizeof term);
        g_hash_table_add(terms->table, known);
    }
    return known;
}

static const Term *node(Terms *terms, int kind, int width, const Term *left, const Term *right)
{
    return term_intern(terms, (Term){.kind = kind, .width = width, .left = left, .right = right});
}

static int width_of(const Type *type)
{
    return type_is_word(type) ? 8 * (int)type_size(type) : 0;
}

const Term *term_of_type(Terms *terms, const Type *type, Term term)
{
    term.width = type->kind == TYPE_BOOL ? 1 : width_of(type);
    return term_resize(terms, term_intern(terms, term), width_of(type), false);
}

/* Numbers */

static uint64_t all_ones(int width)
{
    return UINT64_MAX >> (64 - width);
}

static bool is_number(const Term *term)
{
    return term->kind == TERM_NUMBER;
}

static bool equals(const Term *word, uint64_t number)
{
    return is_number(word) && word->width && word->bits.low == (number & all_ones(word->width));
}

const Term *term_word(Terms *terms, int width, uint64_t number)
{
    return term_intern(
        terms, (Term){.kind = TERM_NUMBER, .width = width, .bits.low = number & all_ones(width)});
}

const Term *term_number(Terms *terms, const Type *type, Bits bits)
{
    if (type_is_word(type))
        return term_word(terms, width_of(type), bits.low);
    return term_intern(terms, (Term){.kind = TERM_NUMBER, .detail = type->canonical, .bits = bits});
}

Bits term_bits(const Term *number, const Type *type)
{
    return number->width ? bits_wrap(type, number->bits) : number->bits;
}

/* Puts two operands that commute in order: a number goes right. */
static void order(const Term **a, const Term **b)
{
    const Term *first = *a;
    if (!is_number(*b) && (is_number(first) || first->id > (*b)->id)) {
        *a = *b;
        *b = first;
    }
}

/* Polynomials */

/* The addends are in the order of their ids. There is room for those of two terms. */
typedef struct {
    struct {
        const Term *term;
        uint64_t factor;
    } addends[2 * MOST_ADDENDS];
    int count;
    uint64_t constant;
} Sum;

static void add_addend(Sum *sum, const Term *term, uint64_t factor)
{
    int at = 0;
    while (at < sum->count && sum->addends[at].term->id < term->id)
        at++;
    if (at == sum->count || sum->addends[at].term != term) {
        for (int i = sum->count++; i > at; i--)
            sum->addends[i] = sum->addends[i - 1];
        sum->addends[at].term = term;
        sum->addends[at].factor = 0;
    }
    sum->addends[at].factor += factor;
}

static void add_term(Sum *sum, const Term *term, uint64_t factor)
{
    for (; term->kind == TERM_SUM; term = term->right)
        add_addend(sum, term->left, term->bits.low * factor);
    if (is_number(term))
        sum->constant += term->bits.low * factor;
    else
        add_addend(sum, term, factor);
}

/* NULL if it has too many addends. */
static const Term *term_of_sum(Terms *terms, int width, const Sum *sum)
{
    const Term *term = term_word(terms, width, sum->constant);
    int count = 0;
    for (int i = 0; i < sum->count; i++) {
        uint64_t factor = sum->addends[i].factor & all_ones(width);
        if (!factor)
            continue;
        if (++count > MOST_ADDENDS)
            return NULL;
        term = term_intern(
            terms, (Term){TERM_SUM, width, NULL, {factor, 0}, sum->addends[i].term, term, 0});
    }
    return count == 1 && term->bits.low == 1 && equals(term->right, 0) ? term->left : term;
}

static const Term *without_constant(Terms *terms, const Term *term, uint64_t factor)
{
    Sum sum = {0};
    add_term(&sum, term, factor);
    sum.constant = 0;
    return term_of_sum(terms, term->width, &sum);
}

const Term *term_add(Terms *terms, const Term *a, const Term *b, uint64_t factor)
{
    Sum sum = {0};
    add_term(&sum, a, 1);
    add_term(&sum, b, factor);
    const Term *result = term_of_sum(terms, a->width, &sum);
    if (result)
        return result;
    a = without_constant(terms, a, 1);
    b = without_constant(terms, b, factor);
    order(&a, &b);
    return term_add(terms, node(terms, OP_ADD, a->width, a, b),
                    term_word(terms, a->width, sum.constant), 1);
}

static const Term *scale(Terms *terms, const Term *term, uint64_t factor)
{
    return term_add(terms, term_word(terms, term->width, 0), term, factor);
}

static const Term *opaque_product(Terms *terms, const Term *a, const Term *b)
{
    order(&a, &b);
    return node(terms, OP_MUL, a->width, a, b);
}

const Term *term_multiply(Terms *terms, const Term *a, const Term *b)
{
    order(&a, &b);
    if (is_number(b))
        return scale(terms, a, b->bits.low);
    Sum x = {0}, y = {0}, product = {0};
    add_term(&x, a, 1);
    add_term(&y, b, 1);
    if ((x.count + 1) * (y.count + 1) > 2 * MOST_ADDENDS)
        return opaque_product(terms, a, b);
    add_term(&product, a, y.constant);
    for (int j = 0; j < y.count; j++) {
        add_addend(&product, y.addends[j].term, x.constant * y.addends[j].factor);
        for (int i = 0; i < x.count; i++)
            add_addend(&product, opaque_product(terms, x.addends[i].term, y.addends[j].term),
                       x.addends[i].factor * y.addends[j].factor);
    }
    const Term *result = term_of_sum(terms, a->width, &product);
    return result ? result : opaque_product(terms, a, b);
}

const Symbol *term_symbol(const Term *term, int64_t *offset)
{
    *offset = 0;
    if (term->kind == TERM_SUM && term->bits.low == 1 && is_number(term->right)) {
        *offset = (int64_t)term->right->bits.low;
        term = term->left;
    }
    return term->kind == TERM_SYMBOL ? term->detail : NULL;
}

/* Bits */

static bool is_extended(const Term *term)
{
    return term->kind == TERM_ZERO_EXTENDED || term->kind == TERM_SIGN_EXTENDED;
}

static bool is_masked(const Term *term)
{
    return term->kind == OP_AND && is_number(term->right);
}

static const Term *mask(Terms *terms, const Term *word, uint64_t kept)
{
    if (is_number(word))
        return term_word(terms, word->width, word->bits.low & kept);
    if (is_masked(word))
        return mask(terms, word->left, kept & word->right->bits.low);
    uint64_t possible = all_ones((word->kind == TERM_ZERO_EXTENDED ? word->left : word)->width);
    kept &= possible;
    if (kept == possible)
        return word;
    const Term *number = term_word(terms, word->width, kept);
    return kept ? node(terms, OP_AND, word->width, word, number) : number;
}

static const Term *bitwise(Terms *terms, Op op, const Term *a, const Term *b)
{
    order(&a, &b);
    if (op == OP_AND && is_number(b))
        return mask(terms, a, b->bits.low);
    if (a == b)
        return op == OP_XOR ? term_word(terms, a->width, 0) : a;
    if (op == OP_OR && equals(b, UINT64_MAX))
        return b;
    return equals(b, 0) ? a : node(terms, op, a->width, a, b);
}

const Term *term_resize(Terms *terms, const Term *word, int width, bool is_signed)
{
    if (width == word->width)
        return word;
    if (is_number(word))
        return term_word(terms, width, bits_extend(word->bits, word->width, is_signed).low);
    bool narrows = width < word->width;
    if (word->kind == TERM_ZERO_EXTENDED ||
        (word->kind == TERM_SIGN_EXTENDED && (narrows || is_signed)) ||
        (word->kind == TERM_LOW_BITS && narrows))
        return term_resize(terms, word->left, width, word->kind == TERM_SIGN_EXTENDED);
    if (narrows && is_masked(word))
        return mask(terms, term_resize(terms, word->left, width, false), word->right->bits.low);
    int kind = narrows ? TERM_LOW_BITS : is_signed ? TERM_SIGN_EXTENDED : TERM_ZERO_EXTENDED;
    return node(terms, kind, width, word, NULL);
}

/* Truth values */

const Term *term_is_true(Terms *terms, const Term *scalar)
{
    int64_t offset;
    const Symbol *symbol = term_symbol(scalar, &offset);
    if (symbol && address_is_never_null(symbol, offset))
        return term_word(terms, 1, 1);
    if (is_number(scalar) && scalar->width)
        return term_word(terms, 1, scalar->bits.low != 0);
    if (is_number(scalar) && bits_supports(terms->model, scalar->detail))
        return term_word(terms, 1, bits_is_true(terms->model, scalar->detail, scalar->bits));
    if (is_extended(scalar))
        return term_is_true(terms, scalar->left);
    return scalar->width == 1 ? scalar : node(terms, TERM_NONZERO, 1, scalar, NULL);
}

const Term *term_not(Terms *terms, const Term *truth)
{
    return term_add(terms, truth, term_word(terms, 1, 1), 1);
}

const Term *term_select(Terms *terms, const Term *truth, const Term *yes, const Term *no)
{
    if (yes == no || is_number(truth))
        return equals(truth, 1) ? yes : no;
    if (equals(yes, 1) && equals(no, 0))
        return term_resize(terms, truth, yes->width, false);
    if (equals(yes, 0) && equals(no, 1))
        return term_resize(terms, term_not(terms, truth), yes->width, false);
    if (truth->kind == TERM_SUM)
        return node(terms, OP_SELECT, yes->width, term_not(terms, truth),
                    node(terms, TERM_PAIR, 0, no, yes));
    return node(terms, OP_SELECT, yes->width, truth, node(terms, TERM_PAIR, 0, yes, no));
}

static const Term *compare(Terms *terms, Op op, const Type *type, const Term *a, const Term *b)
{
    if (op == OP_NE)
        return term_not(terms, compare(terms, OP_EQ, type, a, b));
    if (op == OP_GT || op == OP_GE)
        return compare(terms, op == OP_GT ? OP_LT : OP_LE, type, b, a);
    if (!a->width)
        return term_intern(terms, (Term){op, 1, type->canonical, {0}, a, b, 0});
    if (op == OP_LE)
        return term_not(terms, compare(terms, OP_LT, type, b, a));
    if (op == OP_LT)
        return a == b ? term_word(terms, 1, 0)
                      : term_intern(terms, (Term){op, 1, NULL, {type->is_signed, 0}, a, b, 0});
    order(&a, &b);
    return term_not(terms, term_is_true(terms, term_add(terms, a, b, UINT64_MAX)));
}

/* Operations */

/* NULL if there is no rule. */
static const Term *on_word(Terms *terms, Op op, const Term *a)
{
    if (op != OP_NEG && op != OP_COMPLEMENT)
        return NULL;
    return term_add(terms, term_word(terms, a->width, op == OP_NEG ? 0 : UINT64_MAX), a,
                    UINT64_MAX);
}

static const Term *on_words(Terms *terms, Op op, const Term *a, const Term *b)
{
    switch (op) {
    case OP_ADD:
    case OP_SUB:
        return term_add(terms, a, b, op == OP_ADD ? 1 : UINT64_MAX);
    case OP_MUL:
        return term_multiply(terms, a, b);
    case OP_AND:
    case OP_OR:
    case OP_XOR:
        return bitwise(terms, op, a, b);
    case OP_SHL:
        if (!is_number(b) || b->bits.low >= (uint64_t)a->width)
            return NULL;
        return scale(terms, a, UINT64_C(1) << b->bits.low);
    case OP_SHR:
        return equals(b, 0) ? a : NULL;
    case OP_DIV:
        return equals(b, 1) ? a : NULL;
    case OP_MOD:
        return equals(b, 1) ? term_word(terms, a->width, 0) : NULL;
    default:
        return NULL;
    }
}

static const Term *convert(Terms *terms, const Type *to, const Type *from, const Term *a)
{
    if (to->canonical == from->canonical)
        return a;
    if (to->kind == TYPE_BOOL)
        return term_resize(terms, term_is_true(terms, a), width_of(to), false);
    return type_is_word(to) && a->width ? term_resize(terms, a, width_of(to), from->is_signed)
                                        : NULL;
}

const Term *term_compute(Terms *terms, const Function *function, const Instr *instr, const Term *a,
                         const Term *b)
{
    const Type *to = value_type(function, instr->dest);
    const Type *from = value_type(function, instr->args[0]);
    if (is_number(a) && (!b || is_number(b))) {
        Bits result, operands[2] = {term_bits(a, from)};
        if (b)
            operands[1] = term_bits(b, value_type(function, instr->args[1]));
        if (constant_result(function, instr, operands, &result))
            return term_number(terms, to, result);
    }
    const Term *result = NULL;
    if (instr->op == OP_MOVE || instr->op == OP_CONVERT)
        result = convert(terms, to, from, a);
    else if (instr->op == OP_NOT)
        result = term_resize(terms, term_not(terms, term_is_true(terms, a)), width_of(to), false);
    else if (b && OPS[instr->op].signature == SIG_COMPARE)
        result = term_resize(terms, compare(terms, instr->op, from, a, b), width_of(to), false);
    else if (a->width && (!b || b->width))
        result = b ? on_words(terms, instr->op, a, b) : on_word(terms, instr->op, a);
    if (result)
        return result;
    Bits types = {to->kind, b ? value_type(function, instr->args[1])->kind : 0};
    return term_of_type(terms, to, (Term){instr->op, 0, from->canonical, types, a, b, 0});
}
