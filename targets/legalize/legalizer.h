/* What the parts of legalization share. "Old" values are of the portable function. */
#ifndef TARGETS_LEGALIZE_LEGALIZER_H
#define TARGETS_LEGALIZE_LEGALIZER_H

#include "targets/builder.h"
#include "targets/legalize/legalize.h"
#include "targets/sources.h"

/* The halves of an __int128, both unsigned. */
typedef struct {
    Value low, high;
} Pair;

typedef struct {
    Builder builder;
    const Function *portable;
    Sources sources;
    Pair *registers;     /* what each old register has become; all but __int128 use `low` alone */
    GHashTable *padded;  /* over-aligned local -> the larger one that holds it */
    const char *refused; /* why the present instruction cannot be compiled */
    int old_block;
    Value first_temporary; /* of the present instruction's expansion */
} Legalizer;

/* base + index * scale + offset, in the form that the target takes. */
typedef struct {
    Value base, index;
    int64_t scale, offset;
    const Symbol *object;
    unsigned flags; /* of the access */
} Place;

static inline bool type_is_wide(const Type *type)
{
    return type->kind == TYPE_INT128 || type->kind == TYPE_UINT128;
}

static inline const Type *old_type(const Legalizer *legalizer, Value old)
{
    return value_type(legalizer->portable, old);
}

static inline const Type *new_type(const Legalizer *legalizer, Value value)
{
    return value_type(legalizer->builder.function, value);
}

/* legalize.c */
const Type *legal_type(Legalizer *legalizer, const Type *type);
/* An __int128 comes packed into a big register. */
Value legal_value(Legalizer *legalizer, Value old);
const Symbol *legal_object(Legalizer *legalizer, const Symbol *object);
/* Sets an old register to a new value of its legal type; an __int128 is unpacked. */
void legal_assign(Legalizer *legalizer, Value old, Value value);

/* address.c */
void legalize_access(Legalizer *legalizer, const Instr *instr);
void legalize_pointer_arithmetic(Legalizer *legalizer, const Instr *instr);
Value place_load(Builder *builder, const Place *place, int64_t offset, const Type *type);
void place_store(Builder *builder, const Place *place, int64_t offset, Value value);

/* bit_field.c. The place is that of the record. */
void legalize_bit_field(Legalizer *legalizer, const Instr *access, const Place *place);

/* arithmetic.c. These work on new values, and return a new register. */
Value legal_convert(Legalizer *legalizer, const Type *type, Value value);
Value legal_unary(Legalizer *legalizer, Op op, const Type *result, Value value);
Value legal_binary(Legalizer *legalizer, Op op, Value left, Value right);
Value legal_select(Legalizer *legalizer, Value condition, Value if_true, Value if_false);
Value legal_zero(Legalizer *legalizer, const Type *type);

/* wide.c */
Pair legal_pair(Legalizer *legalizer, Value old);
void pair_assign(Legalizer *legalizer, Value old, Pair pair);
Value pair_pack(Legalizer *legalizer, const Type *type, Pair pair);
Pair pair_unpack(Legalizer *legalizer, Value big);
/* Extends an integer or pointer of at most 8 bytes. */
Pair pair_widen(Builder *builder, Value value);
/* Returns false for what is to be done on packed values. */
bool legalize_wide(Legalizer *legalizer, const Instr *instr);

/* library.c. Returns false unless the call is to a function of libc that is expanded in line. */
bool legalize_library_call(Legalizer *legalizer, const Instr *call);
void legalize_block_operation(Legalizer *legalizer, Op op, Value to, Value from, int64_t size);

#endif
