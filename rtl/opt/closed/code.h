/* Writes a run of new instructions, and answers small questions that several passes have. */
#ifndef RTL_OPT_CLOSED_CODE_H
#define RTL_OPT_CLOSED_CODE_H

#include "rtl/constants.h"

typedef struct {
    Function *function;
    const Origin *origin; /* of the instructions that are made */
    Block block;          /* only its instructions count */
} Code;

void code_add(Code *code, Instr instr);
/* `b` is NO_VALUE for an operation with one operand. */
void code_set(Code *code, Value dest, Op op, Value a, Value b);
/* A move, or a conversion if the types differ. */
void code_copy(Code *code, Value dest, Value source);

/* These return the result, mostly in a new register. */
Value code_compute(Code *code, Op op, Value a, Value b);
Value code_with_number(Code *code, Op op, Value a, int64_t number);
Value code_convert(Code *code, const Type *type, Value value);

/* Each leaves `code` empty. */
void code_replace_block(Code *code, Block *block);
void code_insert(Code *code, Block *block, int before);

void block_end_in_jump(Function *function, Block *block, int target);

const Type *function_type_of(const Function *function, TypeKind kind);
Value value_number(Function *function, const Type *type, Bits bits);
/* The path of a legal access. Scale 0 is no index. */
const Path *legal_path(Function *function, int64_t scale, int64_t offset, const Symbol *object);
/* What a load gives or a store takes. */
Value accessed_value(const Instr *access);

/* Whether it gives a scalar that fits a register, and may run where it did not before. */
bool instr_can_be_speculated(const Function *function, const Instr *instr);

/* The comparison that holds with the operands exchanged, and that which holds when it does not. */
Op comparison_mirrored(Op op);
Op comparison_negated(Op op);

#endif
