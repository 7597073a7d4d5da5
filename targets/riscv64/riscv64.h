/*
 * What the parts of the RISC-V target share. It assumes RV64GC. A register holds an int
 * sign-extended to 8 bytes, even an unsigned one, as the ABI and the instructions on words have it.
 */
#ifndef TARGETS_RISCV64_RISCV64_H
#define TARGETS_RISCV64_RISCV64_H

#include "targets/risc/risc.h"

/* clang-format off */
enum {
    RV_RA = 1, RV_SP, RV_T0 = 5, RV_S0 = 8, RV_S1, RV_A0, RV_S2 = 18, RV_S11 = 27,
    RV_FA0 = RISC_FIRST_FLOAT + RV_A0
};

/* The values of MachineInstr.condition; x ^ 1 is the opposite of x. */
typedef enum {
    RV_EQ, RV_NE, RV_LT, RV_GE, RV_GT, RV_LE, RV_LTU, RV_GEU, RV_GTU, RV_LEU
} RvCondition;
/* clang-format on */

enum {
    RV_BEFORE_OWN = RISC_COUNT - 1,
#define SHARED(name, ...)
#define OWN(name, ...) RV_##name,
#include "targets/riscv64/instructions.h"
#undef SHARED
#undef OWN
    RV_COUNT
};

static inline bool rv_is_immediate(int64_t number)
{
    return fits_signed(number, 12);
}

/* abi.c */
void rv_pass_result(CallState *state, const Type *type, Passing *passing);
void rv_pass_argument(CallState *state, const Type *type, bool is_named, Passing *passing);
Value rv_next_variadic(Builder *builder, Value list, const Type *type);
void rv_save_variadic(Selector *selector);
void rv_start_variadic(Selector *selector, Value list);

/* moves.c */
/* Emits `instruction` into a new register, and returns that. */
Operand rv_compute(Emitter *out, int instruction, int size, Operand left, Operand right);
/* to = from << up, shifted down by `instruction`; both on 8 bytes. */
void rv_shift_twice(Emitter *out, Reg to, Reg from, int up, int instruction, int down);
void rv_constant(Emitter *out, Reg to, int64_t bits, int size);
void rv_extend(Emitter *out, Reg to, Reg from, int size, bool is_signed);
void rv_add_number(Emitter *out, Reg to, Reg from, int64_t number);
void rv_jump_by_table(Emitter *out, Reg index, const Symbol *table);

/* select.c and compare.c */
void rv_select(Selector *selector, const Instr *instr);
void rv_select_compare(Selector *selector, const Instr *instr);
void rv_select_branch(Selector *selector, const Instr *instr);

/* print.c */
void rv_print_operand(GString *out, const MachineInstr *instr, const Operand *operand, char letter);

#endif
