/*
 * The arithmetic of C, which needs no widths. An integer's term is its value: a polynomial over the
 * integers. A signed operation needs its result to fit; any other result is wrapped to its type. A
 * pointer is a polynomial too, in which sizes and offsets are unknowns, and each new one needs to
 * be valid. An operation with no rule here needs to be valid as a whole.
 *
 * All terms are words of 64 bits. Operands have small coefficients, so those of results are exact.
 */
#include "rtl/check/symbolic.h"
#include "rtl/widths.h"

enum { WIDTH = 64, LARGEST_COEFFICIENT = 1 << 28 };

static const Term *atom(Symbolic *s, int kind, const void *detail, const Term *left)
{
    return term_intern(&s->terms, (Term){kind, WIDTH, detail, .left = left});
}

static const Term *any(Symbolic *s, const Type *type, Term name)
{
    return atom(s, TERM_OF_TYPE, symbolic_type(s, type), term_intern(&s->terms, name));
}

static const Type *type_of(const Symbolic *s, Value value)
{
    return symbolic_type(s, value_type(s->function, value));
}

/* Integers */

static bool is_countable(const Type *type)
{
    return type_is_integer(type) && type_size(type) <= 8 &&
           (type_width(type).least || type_spans_addresses(type));
}

static bool number_fits(const Symbolic *s, int64_t number, const Type *type)
{
    int width = s->arithmetic->is_portable ? type_width(type).least : 8 * (int)type_size(type);
    if (number < 0 && !type_is_surely_signed(type))
        return false;
    uint64_t magnitude = number < 0 ? ~(uint64_t)number : (uint64_t)number;
    return magnitude <= 1 || (width && !(magnitude >> (width - 1)));
}

static bool fits(const Symbolic *s, const Term *term, const Type *type)
{
    bool has_type = term->kind == TERM_OF_TYPE || term->kind == TERM_WRAPPED;
    return (term->kind == TERM_NUMBER && number_fits(s, (int64_t)term->bits.low, type)) ||
           (has_type && conversion_keeps_value(type, term->detail)) ||
           symbolic_knows(s, term, type, s->epoch);
}

/* A term that gives the same when it is wrapped to the type. */
static const Term *unwrapped(const Term *term, const Type *type)
{
    return term->kind == TERM_WRAPPED && term->detail == type ? term->left : term;
}

static const Term *wrapped(Symbolic *s, const Term *term, const Type *type)
{
    return fits(s, term, type) ? term : atom(s, TERM_WRAPPED, type, term);
}

static bool is_small(uint64_t coefficient)
{
    return coefficient + LARGEST_COEFFICIENT <= (uint64_t)2 * LARGEST_COEFFICIENT;
}

static const Term *with_small_coefficients(Symbolic *s, const Term *term)
{
    const Term *rest = term;
    while (rest->kind == TERM_SUM && is_small(rest->bits.low))
        rest = rest->right;
    bool is_large =
        rest->kind == TERM_SUM || (rest->kind == TERM_NUMBER && !is_small(rest->bits.low));
    return is_large ? atom(s, TERM_WHOLE, NULL, term) : term;
}

static const Term *polynomial(Symbolic *s, const Instr *instr, const Type *type)
{
    bool wraps = function_wraps(s->function), is_signed = type_is_surely_signed(type) && !wraps;
    const Term *operands[2] = {term_word(&s->terms, WIDTH, 0)};
    for (int i = 0; i < instr->arg_count; i++) {
        const Term *term = symbolic_get(s, instr->args[i]);
        operands[i + (instr->op == OP_NEG)] =
            with_small_coefficients(s, is_signed ? term : unwrapped(term, type));
    }
    const Term *result = instr->op == OP_MUL ? term_multiply(&s->terms, operands[0], operands[1])
                                             : term_add(&s->terms, operands[0], operands[1],
                                                        instr->op == OP_ADD ? 1 : UINT64_MAX);
    if (is_signed && !fits(s, result, type))
        symbolic_note(s, result, type, true);
    if (is_signed)
        return result;
    /* Of some types it is not known whether they are signed. */
    result = wrapped(s, result, type);
    if (!wraps && !type_width(type).least && result->kind == TERM_WRAPPED)
        symbolic_note(s, result, NULL, true);
    return result;
}

/* Pointers */

/* A polynomial that equals the integer modulo the size of the address space. */
static const Term *residue(Symbolic *s, const Term *term)
{
    const Term *result = g_hash_table_lookup(s->residues, term);
    if (result)
        return result;
    if (term->kind == TERM_WHOLE ||
        (term->kind == TERM_WRAPPED && type_spans_addresses(term->detail)))
        result = residue(s, term->left);
    else if (term->kind == TERM_SUM || term->kind == OP_ADD)
        result = term_add(&s->terms, residue(s, term->right), residue(s, term->left),
                          term->kind == TERM_SUM ? term->bits.low : 1);
    else if (term->kind == OP_MUL)
        result = term_multiply(&s->terms, residue(s, term->left), residue(s, term->right));
    else
        return term;
    g_hash_table_insert(s->residues, (void *)term, (void *)result);
    return result;
}

/* A declaration that runs again makes a new local object, and measures its arrays anew. */
static const Term *measure(Symbolic *s, int kind, const void *what, bool depends_on_scope)
{
    return atom(s, kind, what, depends_on_scope ? symbolic_get(s, s->scope) : NULL);
}

static const Term *size_of(Symbolic *s, const Type *type)
{
    return measure(s, TERM_MEASURE, symbolic_type(s, type), type_has_variable_size(type));
}

static const Term *stepped(Symbolic *s, const Term *address, Value index, const Type *element,
                           uint64_t sign)
{
    const Term *count = residue(s, symbolic_get(s, index));
    address =
        term_add(&s->terms, address, term_multiply(&s->terms, count, size_of(s, element)), sign);
    symbolic_note(s, address, NULL, true);
    return address;
}

/* Of an object that is accessed, the start and the end are valid pointers. */
static void note_object(Symbolic *s, const Instr *instr, const Term *start, const Type *type)
{
    if (instr->op == OP_ADDRESS)
        return;
    symbolic_note(s, start, NULL, false);
    symbolic_note(s, term_add(&s->terms, start, size_of(s, type), 1), NULL, false);
}

static const Term *address_of(Symbolic *s, const Instr *instr)
{
    const Term *address = symbolic_get(s, instr->args[0]);
    const Type *pointee = value_type(s->function, instr->args[0])->base;
    const Value *index = instr->args + 1;
    const Path *path = instr->path;
    if (!path)
        return stepped(s, address, *index, pointee, instr->op == OP_PTR_SUB ? UINT64_MAX : 1);
    if (!path->step_count || path->steps[0].member)
        note_object(s, instr, address, pointee);
    for (int i = 0; i < path->step_count; i++) {
        Step step = path->steps[i];
        if (step.member) {
            address = term_add(&s->terms, address, measure(s, TERM_MEASURE, step.member, false), 1);
            symbolic_note(s, address, NULL, true);
        } else {
            address = stepped(s, address, *index++, step.element, 1);
            note_object(s, instr, address, step.element);
        }
    }
    return term_add(&s->terms, address, term_word(&s->terms, WIDTH, path->offset), 1);
}

static bool point_alike(Symbolic *s, const Type *a, const Type *b)
{
    return a->kind == TYPE_POINTER && b->kind == TYPE_POINTER && !a->aliased && !b->aliased &&
           size_of(s, a->base) == size_of(s, b->base);
}

/* All operations */

static const Term *constant(Symbolic *s, Value value)
{
    const ValueInfo *info = value_info(s->function, value);
    const Type *type = type_of(s, value);
    if (info->kind == VALUE_SYMBOL)
        return term_add(&s->terms,
                        measure(s, TERM_SYMBOL, info->symbol, info->symbol->kind == SYMBOL_LOCAL),
                        term_word(&s->terms, WIDTH, info->offset), 1);
    if (info->kind != VALUE_NUMBER || !is_countable(type))
        return any(s, type, (Term){.kind = TERM_UNKNOWN, .bits.low = value});
    const Term *number = term_word(&s->terms, WIDTH, info->bits.low);
    return (int64_t)info->bits.low < 0 && !type_is_surely_signed(type) ? wrapped(s, number, type)
                                                                       : number;
}

static const Term *compute(Symbolic *s, const Instr *instr)
{
    const Type *to = type_of(s, instr->dest), *from = type_of(s, instr->args[0]);
    const Term *a = symbolic_get(s, instr->args[0]);
    Value last = instr->args[instr->arg_count - 1];
    bool is_on_integers = is_countable(from) && type_of(s, last) == from;
    if (instr->op == OP_MOVE ||
        (instr->op == OP_CONVERT && (to == from || point_alike(s, to, from))))
        return a;
    if (is_on_integers && instr->op == OP_CONVERT && is_countable(to) && to->kind != TYPE_BOOL)
        return conversion_keeps_value(to, from) ? a : wrapped(s, a, to);
    if (is_on_integers && OPS[instr->op].signature == SIG_COMPARE)
        return any(s, to, (Term){instr->op, .left = a, .right = symbolic_get(s, last)});
    if (is_on_integers && op_is_polynomial(instr->op) && to == from && to->kind >= TYPE_INT)
        return polynomial(s, instr, to);
    const Term *event = symbolic_describe(s, instr);
    symbolic_note(s, event, NULL, true);
    return any(s, to, (Term){.kind = TERM_UNKNOWN, .left = event});
}

const Arithmetic EXACT_ARITHMETIC = {true, false, any, constant, address_of, compute};
const Arithmetic PORTABLE_ARITHMETIC = {true, true, any, constant, address_of, compute};
