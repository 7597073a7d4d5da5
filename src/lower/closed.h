/* What the files that make only closed RTL share among themselves. */
#ifndef SRC_LOWER_CLOSED_H
#define SRC_LOWER_CLOSED_H

#include "src/lower/lowering.h"

/* values.c: small pieces of code that the others build on */
const Type *basic_type(const Lowering *l, TypeKind kind);
Value size_constant(Lowering *l, uint64_t size);
/* The value in a register that nothing else assigns. */
Value snapshot(Lowering *l, Value value, const Node *node);
bool is_integer_or_pointer(const Type *type);
/* The same bytes as another type of the same size. Integers and pointers just convert. */
Value reinterpret(Lowering *l, Value value, const Type *type, const Node *node);
/* condition ? yes : no, where all three are already computed. */
Value emit_choice(Lowering *l, Value condition, Value yes, Value no, const Node *node);
/* Calls a function of the C library or of libgcc, whose parameters have the arguments' types. */
Value emit_library_call(Lowering *l, const char *name, const Type *result, const Value *args,
                        int count, const Node *node);

/* data.c */
const Symbol *string_symbol(Unit *unit, const uint8_t *bytes, const Type *type);
/* The function that the linker knows by this name. */
const Symbol *library_symbol(Unit *unit, const char *name, const Type *type);
/* Gives a static variable its bytes and relocations. */
bool define_data(Unit *unit, const Decl *variable, Refusal *refusal);
/* A read-only object that holds what the list does, or NULL if it is not all constant. */
const Symbol *template_symbol(Unit *unit, const Expr *list);

/* complex.c */
/* Whether the operator yields or takes a complex number, which lower_complex() then lowers. */
bool is_complex_operation(const Expr *expr);
Value lower_complex(Lowering *l, const Expr *expr, bool wants_value);
Value convert_complex(Lowering *l, Value value, const Type *type, const Node *node);
/* A binary operator on any numbers, complex ones too, or on pointers. */
Value lower_any_operator(Lowering *l, Op op, Value left, Value right, const Node *node);
Place place_of_part(Lowering *l, Place complex, bool is_imaginary, const Node *node);
Value lower_part(Lowering *l, const Expr *number, bool is_imaginary);
Value conjugate(Lowering *l, const Expr *number, const Type *type, const Node *node);
Value make_complex(Lowering *l, const Type *type, Value real, Value imaginary, const Node *node);

/* atomic.c */
/* A compound assignment, ++ or -- on an _Atomic object. */
Value lower_atomic_assignment(Lowering *l, const Expr *expr);
/* `first` is the index of the first argument among the operands. */
bool lower_atomic_builtin(Lowering *l, const Expr *expr, const char *name, int first,
                          Value *result);

/* builtins.c and math_builtins.c: each returns false at once if it does not know the name */
bool lower_builtin(Lowering *l, const Expr *expr, Value *result);
bool lower_math_builtin(Lowering *l, const Expr *call, const char *name, Value *result);
/* The argument, converted to the parameter's type. The first is 0. */
Value lower_argument(Lowering *l, const Expr *call, int index);

/* initializer.c */
void lower_initializer(Lowering *l, Place place, const Expr *initializer);

/* scopes.c */
Value lower_statement_expression(Lowering *l, const Expr *expr);

#endif
