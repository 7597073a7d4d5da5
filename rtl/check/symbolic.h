/*
 * A machine that runs instructions on terms. Memory and all else outside the registers is one more
 * register, the world, which effects update. The machine notes what each instruction takes for
 * granted, such as that a load does not trap, as a fact.
 */
#ifndef RTL_CHECK_SYMBOLIC_H
#define RTL_CHECK_SYMBOLIC_H

#include "rtl/check/terms.h"

enum { WORLD = NO_VALUE };

/* With no term, a register holds whatever it held at the start of block `since`. */
typedef struct {
    Value value;
    const Term *term;
    int since;
} Binding;

typedef VEC(Binding) Bindings;

/* With a type: the term's value is one of that type. Without: the operation or pointer is valid. */
typedef struct {
    const Term *term;
    const Type *type;
    bool is_needed; /* by the instruction; else it only follows from one that is */
    int epoch;      /* counts the effects before it that may not return */
    int previous;   /* the position of the fact before it on this term, from 1 */
} Fact;

typedef struct Symbolic Symbolic;

/* What the operations mean. */
typedef struct {
    bool is_exact; /* terms are integers, not strings of bits */
    bool is_portable;
    /* A value of the type, of which nothing is known but its name. */
    const Term *(*any)(Symbolic *s, const Type *type, Term name);
    const Term *(*constant)(Symbolic *s, Value value);
    /* For an instruction with a path, and for pointer arithmetic. */
    const Term *(*address)(Symbolic *s, const Instr *instr);
    /* For the others that have no effect and do not read memory. */
    const Term *(*compute)(Symbolic *s, const Instr *instr);
} Arithmetic;

extern const Arithmetic WRAPPING_ARITHMETIC, EXACT_ARITHMETIC, PORTABLE_ARITHMETIC;

struct Symbolic {
    Arena *arena;
    const Function *function; /* whose values the instructions use */
    const Arithmetic *arithmetic;
    Terms terms;
    Value scope; /* a last register, which each declaration changes */
    Binding *state;
    Bindings trail; /* what the state held before each change */
    VEC(Fact) facts;
    VEC(int) last_fact; /* by the id of a term */
    int epoch;
    bool ignores_facts;
    GHashTable *texts, *residues;
};

Symbolic *symbolic_new(Arena *arena, const Function *function, const Arithmetic *arithmetic);

const Term *symbolic_get(Symbolic *s, Value value);
void symbolic_set(Symbolic *s, Value value, const Term *term);
void symbolic_forget(Symbolic *s, Value value, int since);
/* Undoes the changes to registers since the trail had this height. */
void symbolic_undo(Symbolic *s, int height);
/* The same, and returns where they had led. */
Bindings symbolic_take_back(Symbolic *s, int height);
void symbolic_apply(Symbolic *s, Bindings changes);

void symbolic_note(Symbolic *s, const Term *term, const Type *type, bool is_needed);
bool symbolic_knows(const Symbolic *s, const Term *term, const Type *type, int epoch);
void symbolic_drop_facts(Symbolic *s, int kept);

/* The type as far as it matters: in this build, or for portable arithmetic in all of them. */
const Type *symbolic_type(const Symbolic *s, const Type *type);
const Term *symbolic_pair(Symbolic *s, const Term *list, const void *detail, const Term *item);
/* All that an instruction with no path is given, with no meaning attached. */
const Term *symbolic_describe(Symbolic *s, const Instr *instr);

/* What a load or store reaches, with all that the alias rules may conclude from. */
typedef struct {
    const Term *address;
    const Type *type;
    const Symbol *object;
    const Field *member;
    bool is_punned; /* its type says nothing of the object's */
    bool is_volatile;
} Place;

const Term *symbolic_load(Symbolic *s, Place place);
void symbolic_store(Symbolic *s, Place place, const Term *value);

/* Any instruction but the end of a block. */
void symbolic_run(Symbolic *s, const Instr *instr);

static inline bool instr_may_declare(const Instr *instr)
{
    return instr->op == OP_TEXT_EFFECT || instr->op == OP_TEXT_KEEP;
}

#endif
