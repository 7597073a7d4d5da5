/*
 * What AArch64 and RISC-V share: three-address arithmetic on two files of 32 registers, loads and
 * stores with short offsets, and a link register. Most hooks of their Targets are here. They are
 * written in the instructions below, which each target spells in its own table.
 */
#ifndef TARGETS_RISC_RISC_H
#define TARGETS_RISC_RISC_H

#include "targets/select.h"

enum { RISC_FIRST_FLOAT = 32 };

/* Results come first among the operands, except that a store has its memory first. */
/* clang-format off */
enum {
    RISC_MOVE, RISC_FMOVE, RISC_MOVE_TO_FLOAT, RISC_MOVE_FROM_FLOAT,
    /* The first two extend to 8 bytes. */
    RISC_LOAD_SIGNED, RISC_LOAD_UNSIGNED, RISC_LOAD_FLOAT, RISC_STORE, RISC_STORE_FLOAT,
    /* Of a symbol. The last two take no offset. */
    RISC_NEAR_ADDRESS, RISC_GOT_ADDRESS, RISC_TLS_ADDRESS,
    RISC_FLOAT_ZERO, RISC_FLOAT_LITERAL,
    RISC_NEG, RISC_NOT, RISC_ADD, RISC_SUB, RISC_MUL, RISC_MULH, RISC_UMULH, RISC_DIV, RISC_UDIV,
    RISC_AND, RISC_OR, RISC_XOR, RISC_SHL, RISC_SAR, RISC_SHR,
    RISC_FNEG, RISC_FABS, RISC_FSQRT, RISC_FADD, RISC_FSUB, RISC_FMUL, RISC_FDIV,
    /* The size is that of the result, and the condition is the size of the operand. */
    RISC_FRESIZE, RISC_FROM_SIGNED, RISC_FROM_UNSIGNED, RISC_TO_SIGNED, RISC_TO_UNSIGNED,
    RISC_JUMP, RISC_JUMP_TO, RISC_CALL, RISC_CALL_REGISTER, RISC_TAIL_CALL, RISC_TAIL_CALL_REGISTER,
    RISC_RET, RISC_TRAP, RISC_TEXT, RISC_FENCE, RISC_ATOMIC_LOAD, RISC_ATOMIC_STORE,
    RISC_COUNT /* a target's own follow */
};
/* clang-format on */

/* Added to Opcode.unit where the text names Risc.scratch. */
enum { RISC_USES_SCRATCH = 1 << 8 };

/* The Operand.modifier of the number 0 where it stands for the zero register. */
enum { RISC_ZERO_REGISTER = 1 };

typedef struct Risc {
    const Opcode *opcodes;
    Reg link;
    Reg scratch; /* reserved; before `expand` it holds nothing between instructions */
    /* An int, signed or not, is held sign-extended. Otherwise the upper half is garbage. */
    bool extends_words;
    int first_float_in_dwarf;
    /* Whether the last operand of ADD, SUB, AND, OR or XOR can be this number. */
    bool (*takes_number)(int instruction, int64_t number, int size);
    /* For any number, after allocation. It may use the scratch register, which `from` is not. */
    void (*add_number)(Emitter *out, Reg to, Reg from, int64_t number);
    Operand (*select_address)(Selector *selector, const Instr *access);
} Risc;

static inline const Risc *risc_of(const Emitter *out)
{
    return out->function->target->risc;
}

#define RISC(out, instruction, size, ...)                                                          \
    EMIT(out, &risc_of(out)->opcodes[instruction], size, __VA_ARGS__)

static inline Operand risc_zero(void)
{
    Operand zero = operand_number(0);
    zero.modifier = RISC_ZERO_REGISTER;
    return zero;
}

/* A new register of 8 bytes. */
static inline Operand risc_temporary(Emitter *out)
{
    return operand_reg(machine_new_reg(out->function, CLASS_GENERAL, 8));
}

static inline bool risc_is_float(const Emitter *out, Reg reg)
{
    return machine_reg_class(out->function, reg) == CLASS_FLOAT;
}

/* The fields of a Target that are the same for both. */
#define RISC_HOOKS(opcodes)                                                                        \
    .class_members = {REG_RANGE(0, RISC_FIRST_FLOAT - 1), REG_RANGE(RISC_FIRST_FLOAT, 63)},        \
    .stack_align = 16, .returned_address = NO_REG, .call = risc_call,                              \
    .jump = &(opcodes)[RISC_JUMP], .ret = &(opcodes)[RISC_RET], .address = risc_address,           \
    .move = risc_move, .load = risc_load, .store = risc_store, .plan_frame = risc_plan_frame,      \
    .prologue = risc_prologue, .epilogue = risc_epilogue, .prologue_can_move = true,               \
    .tail_calls = {&(opcodes)[RISC_TAIL_CALL], &(opcodes)[RISC_TAIL_CALL_REGISTER]},               \
    .schedules_before_allocation = true, .schedules_after_allocation = true

/* moves.c */
void risc_float_constant(Emitter *out, Reg to, int64_t bits, int size);
/* The operand that names a read-only copy of the low `size` bytes. */
Operand risc_literal(const Emitter *out, int64_t bits, int size);
/* It also takes memory at a register. */
void risc_address(Emitter *out, Reg to, Operand place);
void risc_move(Emitter *out, Reg to, Reg from, int size);
void risc_load(Emitter *out, Reg to, Operand memory, int size, bool is_signed);
void risc_store(Emitter *out, Operand memory, Reg from, int size);
MachineInstr *risc_call(Emitter *out, Operand callee, const CallState *state, bool is_variadic);
/* Jumps to `table` plus the 4 bytes at `entry`. */
void risc_jump_by_entry(Emitter *out, Operand table, Operand entry);
void risc_expand(Emitter *out, const MachineInstr *instr);

/* copies.c: a step that goes just before the first scheduling. */
void risc_propagate_copies(MachineFunction *function);

/* frame.c */
void risc_plan_frame(MachineFunction *function);
void risc_prologue(Emitter *out);
void risc_epilogue(Emitter *out);

/* select.c */
Operand risc_register(Selector *selector, Value value);
/* Likewise, but the zero register if the value's bits are all zero. */
Operand risc_register_or_zero(Selector *selector, Value value);
/* Gives an atomic operation its result, from the low bytes of a register. */
void risc_select_atomic_result(Selector *selector, const Instr *instr, Reg from);
/* Selects what a target has no better code for. That must not be a comparison, BRANCH, SELECT, MOD,
 * bit count, BSWAP, VA_START, ATOMIC_CAS, or an ADDRESS with an index. */
void risc_select(Selector *selector, const Instr *instr);

/* arithmetic.c */
/* dest = instruction(all arguments), each in a register. */
MachineInstr *risc_select_plainly(Selector *selector, int instruction, const Instr *instr);
/* The same instruction, with a constant on the right if the operands commute. */
Instr risc_with_constant_last(const Selector *selector, const Instr *instr, Value args[2]);
/* Whether an instruction is a shift by a constant, or a product that is one. */
bool risc_shifts_by_constant(const Selector *selector, const Instr *instr, int *instruction,
                             int *count);
void risc_select_arithmetic(Selector *selector, const Instr *instr);

#endif
