/* What is known of the functions that may be inlined, and of the effects of expressions. */
#ifndef SRC_INLINE_CALLEES_H
#define SRC_INLINE_CALLEES_H

#include "src/reading.h"
#include "src/text/footprint.h"

/* Sizes count the operators that this build has, in macros too. */
enum { LARGEST_CALLEE = 60 };

/* A parameter, or a variable that is declared outside the pieces kept as text. */
typedef struct {
    const Decl *decl;
    const char *name; /* interned */
    const Type *type; /* unqualified */
    bool is_changed;  /* some build assigns it or takes its address */
    /* Its mentions in this build; those that are a whole argument; and those where any constant
     * could stand without a warning, unless one of `partners`, a set of parameters, is one too. */
    int reads, passes, calm_reads;
    unsigned partners;
} OwnLocal;

typedef struct {
    const Decl *definition;
    const char *obstacle; /* why no call of it is inlined, or NULL */
    int size;
    const Spelled *spelled;
    const Function *closed; /* for the checker */
    const Type *result;
    VEC(OwnLocal) locals; /* the parameters first */
    Footprint footprint;
    bool tests;         /* it compares or branches */
    bool may_assign;    /* a macro of another build does */
    bool is_expression; /* commas and ?: can say all that it does */
    bool needs_break;   /* an early return cannot be turned into an `else` */
} Inlinee;

typedef struct {
    Arena *arena;
    const Reading *reading;
    GHashTable *inlinees; /* by Decl */
    GHashTable *named;    /* the functions that some caller names in every build */
    GHashTable *effects;  /* by Node */
} Callees;

Callees callees_new(Arena *arena, const Reading *reading);

/* NULL unless the function is static and this file defines it. */
const Inlinee *callees_find(Callees *callees, const Decl *function);
const OwnLocal *inlinee_local(const Inlinee *callee, const char *name);

/* Closed RTL, or NULL. What it shows of the function's effects is forgotten: that is of one build.
 */
const Function *lower_for_check(Arena *arena, Unit *unit, const Decl *definition);

/* The function that the expression calls by its name, or NULL. */
const Decl *called_function(const Expr *expr);
bool holds_return(const Stmt *stmt);
bool always_returns(const Stmt *stmt);

/* order.c */

/* Whether nothing else in the call's full expression can tell when, or in what pieces, it runs. */
bool call_is_independent(Callees *callees, const Expr *call);
/* Whether the operand only computes, from constants and from variables that it does not set. */
bool operand_is_inert(Callees *callees, const Expr *user, const Expr *operand);

#endif
