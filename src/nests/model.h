/*
 * The model of a nest together with the C that each of its parts stands for. Making it is trusted:
 * whatever could make the model untrue in some build is either refused or added to the guard.
 */
#ifndef SRC_NESTS_MODEL_H
#define SRC_NESTS_MODEL_H

#include "rtl/nest/nest.h"
#include "src/reading.h"

#include <setjmp.h>

enum { MOST_STRIDES = 2, MOST_TERMS = 4, MOST_RANK = 8 };

typedef struct {
    const char *text;           /* a primary or postfix expression */
    const char *stem;           /* for the name of a copy */
    const Type *type;           /* in this build */
    bool is_plain;              /* a signed integer in every build, no narrower than int */
    bool is_at_hand;            /* it is that, and a variable in a register */
    bool is_constant, is_fixed; /* the latter has the same value in every build */
    bool may_be_fraction;       /* in another build */
    bool is_length;             /* of a row: it is only ever compared */
} Parameter;

typedef struct {
    const Decl *variable;
    const Stmt *loop;
    bool counts_down; /* the model has its negation */
} Counter;

/* What an array of the model is: a variable, or what a pointer that the nest leaves alone reaches.
 */
typedef struct {
    const char *text, *stem;
    const Node *occurrence;
    const Decl *decl;  /* if the text is its name */
    const Stmt *owner; /* the loop whose iterations each have a private scalar */
    const Type *type;  /* in every build */
    bool is_named;     /* a variable, as against a pointer's target */
    bool is_whole;     /* its size is known */
    bool is_written, is_unbounded;
    unsigned kinds;            /* of the types that it is accessed as; all if any may alias */
    int strides[MOST_STRIDES]; /* the parameters that its flat index is multiplied by */
} Object;

/* One step from an object to an element: a member, an affine subscript, or any other. */
typedef struct {
    const char *member;
    const Expr *unknown;
} Descent;

typedef struct {
    int array, count;
    Descent at[MOST_RANK];
    const Type *type;
} Shape;

/* A sum of affine forms, each multiplied by some parameters. */
typedef struct {
    int degree, strides[MOST_STRIDES];
    Affine affine;
} Product;

typedef struct {
    int count;
    Product at[MOST_TERMS];
} Polynomial;

/* An access as the text has it, before the dimensions of its array are known. */
typedef struct {
    const Node *node;
    int statement; /* -1 for what is read once, before the nest */
    int within;
    Shape shape;
    Polynomial top;               /* the first subscript, if shape.at[0] is one */
    Affine subscripts[MOST_RANK]; /* the others */
    int lengths[MOST_RANK];       /* 1 + the parameter that each must stay below, or 0 */
    bool reads, writes, is_sure;
} Occurrence;

typedef struct {
    const Node *node; /* a statement, or the declaration of one variable */
    NestStatement *model;
    GHashTable *accesses; /* Node -> 1 + the index of its access */
} Work;

typedef struct {
    int first, second;
} Overlap;

typedef struct {
    Arena *arena;
    const Reading *reading;
    Spelled *spelled;
    Nest nest;
    VEC(Parameter) parameters;
    VEC(Counter) counters; /* from FIRST_COUNTER on */
    VEC(Object) objects;
    VEC(Shape) shapes;
    VEC(Work) works;
    VEC(Overlap) overlaps;
    VEC(const char *) premises; /* conditions in C that come first in the guard */

    /* While it is made. */
    GHashTable *changed; /* the variables that the nest sets or declares -> 1 + the sets */
    GHashTable *strides; /* the texts that something varying is multiplied by */
    VEC(Occurrence) occurrences;
    VEC(const Stmt *) loops;
    int around[MOST_NEST_DEPTH]; /* their counters */
    int within;                  /* the innermost counter whose loop is sure to evaluate this */
    bool is_sure;                /* the code being read runs in each such iteration */
    Refusal refusal;
    jmp_buf escape;
} Model;

/* loops.c: the model of one loop or of several side by side; or NULL and why not. */
Model *model_nest(Arena *arena, const Reading *reading, Spelled *spelled, Stmt *const *loops,
                  int count, Refusal *refusal);
/* The format takes the node's text as its only argument, if it takes any. */
_Noreturn void refuse_nest(Model *m, const Node *node, const char *format);
void add_premise(Model *m, const char *premise);

/* statements.c */
NestStatement *read_statement(Model *m, const Node *node);
void require_plain_declaration(Model *m, const Stmt *stmt);
/* Adds the accesses that evaluating it makes to the statement being read. */
void read_value(Model *m, const Expr *expr);

/* indices.c */
bool is_invariant(const Model *m, const Expr *expr);
/* The counter that the variable is at this point, or NO_COUNTER. */
int counter_of(const Model *m, const Decl *variable);
/* What a variable of the nest is declared with, if that is an index or address and stays. */
const Expr *definition_of(const Model *m, const Decl *variable);
void find_strides(Model *m, const Node *node);
bool read_polynomial(Model *m, const Expr *expr, Polynomial *result);
bool read_affine(Model *m, const Expr *expr, Affine *result);
bool polynomial_add(Polynomial *sum, int64_t times, const Polynomial *other);
bool may_be_unsigned(const Model *m, const Expr *expr);
void demand(Model *m, Affine at_least_zero);
/* Demands that the value fits the type in every build. False if that cannot be said. */
bool demand_fit(Model *m, const Type *type, Affine value);
int add_parameter(Model *m, Parameter parameter, NestParameter model);
/* Whether the guard may evaluate it although the original might not. */
bool is_harmless(const Expr *expr);

/* accesses.c */
void read_access(Model *m, const Expr *lvalue, bool reads, bool writes);
void read_scalar(Model *m, const Node *occurrence, const Decl *variable, bool writes);
void read_errno(Model *m, const Node *call);
/* Records the memory that an invariant expression reads, which the nest must then not write. */
bool watch_reads(Model *m, const Expr *expr);

/* arrays.c: gives the arrays their dimensions, and the statements their accesses. */
void settle_arrays(Model *m);
/* overlaps.c */
void find_overlaps(Model *m);

/* scalars.c */
typedef enum { LEFT_ALONE, MAY_BE_READ, OVERWRITTEN } Fate;
/* What the node does first to the value that a variable in a register has before it. */
Fate fate_in(const Spelled *spelled, const Node *node, const Decl *variable);
bool is_live_after(const Spelled *spelled, const Stmt *stmt, const Decl *variable);
/* The variable that the node assigns or steps, or NULL. */
const Decl *variable_set_by(const Node *node);
bool is_in_register(const Decl *variable);

/* calls.c */
typedef enum { CALL_HAS_EFFECTS, CALL_SETS_ERRNO, CALL_IS_PURE } CallKind;
CallKind kind_of_call(const Reading *reading, const Expr *call);

/* expressions.c */
const Expr *without_parentheses(const Expr *expr);
/* Whether it can only be copied as text, and whether its operator and operands can be trusted. */
bool is_opaque(const Expr *expr);
bool is_transparent(const Spelled *spelled, const Expr *expr);
/* The name of a type without its qualifiers, or NULL if no variable can be declared so. */
const char *type_text(Arena *arena, const Type *type);

/* Writes a node in place of the usual, and returns true; or does nothing. */
typedef bool Substitute(void *context, const Expr *expr, GString *out);
void write_expression(const Spelled *spelled, const Expr *expr, Substitute *substitute,
                      void *context, GString *out);
/* An invariant expression as text that is right before the nest, in parentheses if need be. */
const char *invariant_text(const Model *m, const Expr *expr);
/* A word of it to name things by. */
const char *stem_of(const Expr *expr);

#endif
