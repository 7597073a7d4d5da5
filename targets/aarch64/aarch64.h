/*
 * What the parts of the AArch64 target share. It assumes ARMv8.0. The upper half of a register that
 * holds an int is garbage, as the ABI has it, unless words.c finds otherwise.
 */
#ifndef TARGETS_AARCH64_AARCH64_H
#define TARGETS_AARCH64_AARCH64_H

#include "targets/risc/risc.h"

enum { A64_X8 = 8, A64_SCRATCH = 16, A64_X19 = 19, A64_FP = 29, A64_LR, A64_SP, A64_V0 };

/* After allocation, the flags count as part of the scratch register, for want of a number. */
#define A64_FLAGS REG_BIT(A64_SCRATCH)

/* clang-format off */
/* As the machine encodes them, so that the low bit negates. */
typedef enum {
    A64_EQ, A64_NE, A64_HS, A64_LO, A64_MI, A64_PL, A64_HI = 8, A64_LS, A64_GE, A64_LT, A64_GT, A64_LE
} A64Condition;

/*
 * The values of Operand.modifier. A register is shifted, or extended and shifted, by its `number`.
 * An index is only extended. The last two are for an access that also adds its offset to its base.
 */
typedef enum {
    A64_LSL = RISC_ZERO_REGISTER + 1, A64_ASR, A64_LSR, A64_ROR, A64_SXTW, A64_UXTW,
    A64_PRE_INDEX, A64_POST_INDEX
} A64Modifier;
/* clang-format on */

/* Cortex-A53 has two of the first, and one of each of the others. */
enum { UNIT_ALU, UNIT_MEMORY, UNIT_MULTIPLY, UNIT_FLOAT, UNIT_FLOAT_MULTIPLY };

enum {
    A64_BEFORE_OWN = RISC_COUNT - 1,
#define SHARED(name, ...)
#define OWN(name, ...) A64_##name,
#include "targets/aarch64/instructions.h"
#undef SHARED
#undef OWN
    A64_COUNT
};

extern const Opcode A64_OPCODES[A64_COUNT];

static inline bool a64_is(const MachineInstr *instr, int instruction)
{
    return instr->opcode == &A64_OPCODES[instruction];
}

/* abi.c */
void a64_pass_result(CallState *state, const Type *type, Passing *passing);
void a64_pass_argument(CallState *state, const Type *type, bool is_named, Passing *passing);
Value a64_next_variadic(Builder *builder, Value list, const Type *type);
void a64_save_variadic(Selector *selector);
void a64_start_variadic(Selector *selector, Value list);

/* moves.c */
bool a64_takes_number(int instruction, int64_t number, int size);
/* The value of the bits of a float or double. */
double a64_float_value(int64_t bits, int size);
void a64_constant(Emitter *out, Reg to, int64_t bits, int size);
void a64_extend(Emitter *out, Reg to, Reg from, int size, bool is_signed);
void a64_add_number(Emitter *out, Reg to, Reg from, int64_t number);
void a64_jump_by_table(Emitter *out, Reg index, const Symbol *table);
void a64_expand(Emitter *out, const MachineInstr *instr);

/* select.c */
/* Whether the last operand of an instruction such as RISC_ADD can do the work that gave `value`. */
bool a64_fold_operand(Selector *selector, int instruction, Value value, Operand *operand);
Operand a64_select_address(Selector *selector, const Instr *access);
void a64_select(Selector *selector, const Instr *instr);

/* compare.c */
void a64_select_compare(Selector *selector, const Instr *instr);
void a64_select_branch(Selector *selector, const Instr *instr);
void a64_select_select(Selector *selector, const Instr *instr);
/* Splits a TEST_AND_BRANCH or a TEST_AND_CHOOSE in two. */
void a64_expand_test(Emitter *out, const MachineInstr *instr);

/* words.c and combine.c */
void a64_drop_extensions(MachineFunction *function);
void a64_combine(MachineFunction *function);

/* print.c */
void a64_print_operand(GString *out, const MachineInstr *instr, const Operand *operand,
                       char letter);

#endif
