/* The arithmetic of closed RTL as the machine does it: on words of known widths, which wrap. */
#include "rtl/check/symbolic.h"

static const Term *any(Symbolic *s, const Type *type, Term name)
{
    return term_of_type(&s->terms, type, name);
}

static const Term *constant(Symbolic *s, Value value)
{
    const ValueInfo *info = value_info(s->function, value);
    if (info->kind == VALUE_NUMBER)
        return term_number(&s->terms, info->type, info->bits);
    if (info->kind == VALUE_SPELLED)
        return any(s, info->type, (Term){.kind = TERM_UNKNOWN, .bits.low = value});
    const Term *start = any(s, info->type, (Term){.kind = TERM_SYMBOL, .detail = info->symbol});
    return term_add(&s->terms, start, term_word(&s->terms, start->width, info->offset), 1);
}

static const Term *add_index(Symbolic *s, const Term *address, Value index, uint64_t scale)
{
    const Term *term = symbolic_get(s, index);
    if (!term->width)
        term = term_intern(&s->terms,
                           (Term){.kind = TERM_LOW_BITS, .width = address->width, .left = term});
    term = term_resize(&s->terms, term, address->width, value_type(s->function, index)->is_signed);
    return term_add(&s->terms, address, term, scale);
}

static const Term *address_of(Symbolic *s, const Instr *instr)
{
    const Term *address = symbolic_get(s, instr->args[0]);
    const Value *index = instr->args + 1;
    if (!instr->path) {
        uint64_t size = type_size(value_type(s->function, instr->args[0])->base);
        return add_index(s, address, *index, instr->op == OP_PTR_SUB ? -size : size);
    }
    uint64_t offset = instr->path->offset;
    for (int i = 0; i < instr->path->step_count; i++) {
        Step step = instr->path->steps[i];
        if (step.member)
            offset += step.member->bit_offset / 8;
        else
            address = add_index(s, address, *index++, type_size(step.element));
    }
    return term_add(&s->terms, address, term_word(&s->terms, address->width, offset), 1);
}

/* Until the function says that it wraps, a later pass may count on its having no overflow. */
static void note_no_overflow(Symbolic *s, Op op, const Term *a, const Term *b)
{
    bool swaps = b && (OPS[op].properties & OP_COMMUTES) && a->id > b->id;
    Term event = {TERM_PAIR, .bits = {op, 0}, .left = swaps ? b : a, .right = swaps ? a : b};
    symbolic_note(s, term_intern(&s->terms, event), NULL, true);
}

static const Term *compute(Symbolic *s, const Instr *instr)
{
    Terms *terms = &s->terms;
    const Type *type = value_type(s->function, instr->dest);
    if (instr->op == OP_SELECT)
        return term_select(terms, term_is_true(terms, symbolic_get(s, instr->args[0])),
                           symbolic_get(s, instr->args[1]), symbolic_get(s, instr->args[2]));
    if (OPS[instr->op].signature > SIG_COMPARE)
        return any(s, type, (Term){.kind = TERM_UNKNOWN, .left = symbolic_describe(s, instr)});
    const Term *a = symbolic_get(s, instr->args[0]);
    const Term *b = instr->arg_count > 1 ? symbolic_get(s, instr->args[1]) : NULL;
    if (type_is_integer(type) && instr_is(instr, OP_MAY_TRAP))
        symbolic_note(s,
                      symbolic_pair(s, symbolic_get(s, WORLD), NULL, symbolic_describe(s, instr)),
                      NULL, true);
    if (type_is_integer(type) && type->is_signed && op_is_polynomial(instr->op) &&
        !function_wraps(s->function))
        note_no_overflow(s, instr->op, a, b);
    return term_compute(terms, s->function, instr, a, b);
}

const Arithmetic WRAPPING_ARITHMETIC = {false, false, any, constant, address_of, compute};
