/* What the files of src/lower/ share: the state of lowering one function, and its steps. */
#ifndef SRC_LOWER_LOWERING_H
#define SRC_LOWER_LOWERING_H

#include "src/lower/lower.h"

#include <setjmp.h>

/* Where an lvalue is: in a register, or in memory at a path from a base pointer. */
typedef struct {
    const Type *type;
    Value variable;
    Value base;
    VEC(Step) steps;
    VEC(Value) indices;
    const Symbol *object;
    const Field *bit_field;
} Place;

/* What must run when a scope is left, innermost first. Only closed RTL has any. */
typedef struct Cleanup Cleanup;

typedef struct {
    int block;
    const Cleanup *cleanups; /* those still pending there */
} Target;

typedef struct Switch Switch;
typedef struct ScopedGoto ScopedGoto;

typedef struct Lowering {
    Arena *arena;
    Unit *unit;
    TypeTable *types;
    const Decl *definition;
    struct Spelled *spelled; /* NULL for closed RTL */
    Function *function;

    int block;          /* the open one, or -1 after a jump */
    VEC(int) layout;    /* the blocks in the order in which they were opened */
    GHashTable *places; /* Decl of a local -> Place */
    GHashTable *labels; /* Decl of a label -> block + 1 */
    VEC(int) computed_gotos;
    Target on_break, on_continue;
    Switch *open_switch;
    const Cleanup *cleanups;
    GHashTable *label_cleanups; /* Decl of a label -> those pending there */
    VEC(const ScopedGoto *) scoped_gotos;
    GHashTable *bounds; /* the expression for the length of a variable array -> its Value */

    Refusal *refusal;
    jmp_buf escape;
} Lowering;

/* builder.c */
_Noreturn void refuse(Lowering *l, const Node *node, const char *reason);
int new_block(Lowering *l);
/* Opens `block`; control falls into it from the open one. */
void enter_block(Lowering *l, int block, const Node *node);
/* Appends an instruction. The pointer holds until the next one. */
Instr *emit(Lowering *l, Op op, Value dest, const Value *args, int count, const Node *node);
/* Each of these gives the result in a new temporary of `type`. */
Value emit_value(Lowering *l, Op op, const Type *type, const Value *args, int count,
                 const Node *node);
Value emit_unary(Lowering *l, Op op, const Type *type, Value operand, const Node *node);
Value emit_binary(Lowering *l, Op op, const Type *type, Value left, Value right, const Node *node);
void emit_move(Lowering *l, Value dest, Value source, const Node *node);
/* These end the open block. */
void emit_end(Lowering *l, Op op, const Value *args, int count, const int *successors,
              int successor_count, const Node *node);
void emit_jump(Lowering *l, int target, const Node *node);
void emit_branch(Lowering *l, Value condition, int if_true, int if_false, const Node *node);

static inline const Type *type_of(const Lowering *l, Value value)
{
    return value_type(l->function, value);
}

/* place.c */
const Type *declared_type(Lowering *l, const Decl *decl);
/* Gives an automatic variable its register or its symbol. */
Place declare_local(Lowering *l, const Decl *decl);
Place place_of_variable(Lowering *l, const Decl *decl);
Place place_of_symbol(Lowering *l, const Symbol *symbol, const Type *type);
Place place_at(Lowering *l, Value pointer);
/* An unnamed object in the frame. */
Place place_new(Lowering *l, const Type *type);
Place place_member(Lowering *l, Place record, const Field *field);
Place place_element(Lowering *l, Place array, Value index);
Place lower_place(Lowering *l, const Expr *expr);
/* The value there; for an array or a function, the pointer that it decays to. */
Value place_read(Lowering *l, Place place, const Node *node);
/* Converts and stores `value`. Returns what was stored. */
Value place_write(Lowering *l, Place place, Value value, const Node *node);
Value place_address(Lowering *l, Place place, const Node *node);

/* expr.c */
/* NO_VALUE for a void expression. */
Value lower_value(Lowering *l, const Expr *expr);
Value lower_number(Lowering *l, const Type *type, Bits bits);
Value lower_call_to(Lowering *l, const Expr *call, Value callee);
void lower_effects(Lowering *l, const Expr *expr);
void lower_condition(Lowering *l, const Expr *expr, int if_true, int if_false);
/* C's implicit conversion. */
Value convert(Lowering *l, Value value, const Type *type, const Node *node);
/* A binary operator on scalars, with C's conversions and pointer arithmetic. */
Value lower_operator(Lowering *l, Op op, Value left, Value right, const Node *node);

/* stmt.c */
void lower_statement(Lowering *l, const Stmt *stmt);
/* Opens the block of a label, but leaves the statement that follows it. */
void lower_label(Lowering *l, const Stmt *stmt);
int label_block(Lowering *l, const Decl *label);
const Symbol *label_symbol(Unit *unit, Decl *label);

/* effects.c: marks as tame the function, and those of the library that it calls, if they are. */
void note_effects(Lowering *l);
/* builtins.c */
bool is_math_function(const char *name);

/* text.c: for the C route only */
Value lower_constant_text(Lowering *l, const Expr *expr);
Value lower_text(Lowering *l, const Node *node, bool wants_value);
void lower_spelled_declaration(Lowering *l, const Stmt *stmt);

/* For closed RTL only. */
/* Lowers what expr.c and place.c do not know, and returns true; or returns false at once. */
bool lower_extended_value(Lowering *l, const Expr *expr, bool wants_value, Value *result);
bool lower_extended_place(Lowering *l, const Expr *expr, Place *result);
/* Conversions to and from complex types, to unions, and the truth of a complex number (to _Bool).
 */
Value convert_extended(Lowering *l, Value value, const Type *type, const Node *node);
Value lower_atomic_read(Lowering *l, Place place, const Node *node);
void lower_atomic_write(Lowering *l, Place place, Value value, const Node *node);
void lower_declaration(Lowering *l, const Decl *decl);
void lower_asm(Lowering *l, const Stmt *stmt);
/* Evaluates the array bounds written in a declared or cast type. */
void lower_bounds(Lowering *l, const Type *type);
Value lower_size_of(Lowering *l, const Type *type, const Node *node);
/* Runs the pending cleanups down to `remaining`. */
void lower_cleanups(Lowering *l, const Cleanup *remaining, const Node *node);
/* A goto that may leave cleanups behind. It is finished once all the labels have been seen. */
void lower_scoped_goto(Lowering *l, const Stmt *jump);
void link_scoped_gotos(Lowering *l);
/* The constant that an operation gives, or NO_VALUE. */
Value fold_operation(Lowering *l, Op op, const Type *type, const Value *args, int count);
/* The x of __builtin_expect(x, 1), or NULL. */
const Expr *without_expectation(const Lowering *l, const Expr *condition);
void finish_closed_function(Lowering *l);

#endif
