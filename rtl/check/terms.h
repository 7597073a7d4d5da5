/*
 * Symbolic values in a normal form. Terms are interned, so values that the rules show to be equal
 * are the same pointer. A word is a string of bits with no sign; a truth value is a word of one
 * bit.
 */
#ifndef RTL_CHECK_TERMS_H
#define RTL_CHECK_TERMS_H

#include "rtl/constants.h"

/* A term's kind is one of these, or the Op of an operation that has no normal form. */
enum {
    TERM_NUMBER = OP_COUNT, /* `bits`; `detail` is the type, unless it is a word */
    TERM_SYMBOL,            /* the address of `detail` */
    TERM_UNKNOWN,           /* told apart by `bits` and `left` */
    TERM_SUM,               /* bits * left + right; the list ends in a number */
    TERM_LOW_BITS,
    TERM_ZERO_EXTENDED,
    TERM_SIGN_EXTENDED,
    TERM_NONZERO,
    TERM_PAIR, /* lists the operands of a longer operation */
    /* Only in exact arithmetic. */
    TERM_OF_TYPE, /* some value of the type `detail`, named by `left` */
    TERM_WRAPPED, /* `left`, converted to the integer type `detail` */
    TERM_WHOLE,   /* `left`, not to be multiplied out */
    TERM_MEASURE  /* the size of the type, or the offset of the member, `detail` */
};

typedef struct Term {
    int kind;
    int width; /* of a word; 0 for anything else */
    const void *detail;
    Bits bits;
    const struct Term *left, *right;
    int id; /* in order of creation, which is the order of operands that commute */
} Term;

typedef struct {
    Arena *arena;
    const DataModel *model;
    GHashTable *table;
} Terms;

Terms terms_new(Arena *arena, const DataModel *model);

/* The term just as given. */
const Term *term_intern(Terms *terms, Term term);
/* The same, as any value of a type: it gets that width, or is one bit extended for a _Bool. */
const Term *term_of_type(Terms *terms, const Type *type, Term term);

const Term *term_number(Terms *terms, const Type *type, Bits bits);
const Term *term_word(Terms *terms, int width, uint64_t number);
/* The bits of a TERM_NUMBER, as a value of this type has them. */
Bits term_bits(const Term *number, const Type *type);

/* a + b * factor, for words of one width. */
const Term *term_add(Terms *terms, const Term *a, const Term *b, uint64_t factor);
const Term *term_multiply(Terms *terms, const Term *a, const Term *b);
const Term *term_resize(Terms *terms, const Term *word, int width, bool is_signed);
/* The symbol that the term is an address in, or NULL. */
const Symbol *term_symbol(const Term *term, int64_t *offset);

const Term *term_is_true(Terms *terms, const Term *scalar);
const Term *term_not(Terms *terms, const Term *truth);
const Term *term_select(Terms *terms, const Term *truth, const Term *yes, const Term *no);

/* The result of a conversion or arithmetic. `b` is NULL if it takes one operand. */
const Term *term_compute(Terms *terms, const Function *function, const Instr *instr, const Term *a,
                         const Term *b);

#endif
