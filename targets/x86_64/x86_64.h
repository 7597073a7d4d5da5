/* What the parts of the x86-64 target share. It assumes SSE2 and nothing later. */
#ifndef TARGETS_X86_64_X86_64_H
#define TARGETS_X86_64_X86_64_H

#include "targets/select.h"

/* In DWARF's order. ST0 and ST1 only carry long double results. */
/* clang-format off */
enum {
    RAX, RDX, RCX, RBX, RSI, RDI, RBP, RSP, R8, R9, R10, R11, R12, R13, R14, R15,
    XMM0, XMM15 = XMM0 + 15, ST0, ST1
};

/* As the machine encodes them, so that the low bit negates. The last two are for floats. */
typedef enum {
    CC_B = 2, CC_AE, CC_E, CC_NE, CC_BE, CC_A, CC_L = 12, CC_GE, CC_LE, CC_G,
    CC_ORDERED_EQUAL, CC_UNEQUAL
} Condition;
/* clang-format on */

typedef enum {
#define INSTRUCTION(name, ...) X86_##name,
#include "targets/x86_64/instructions.h"
#undef INSTRUCTION
    X86_COUNT
} Instruction;

extern const Opcode X86_OPCODES[X86_COUNT];

#define X86(out, name, size, ...) EMIT(out, &X86_OPCODES[X86_##name], size, __VA_ARGS__)
#define X86_BARE(out, name, size) machine_emit(out, &X86_OPCODES[X86_##name], size, NULL, 0)

static inline bool x86_is(const MachineInstr *instr, Instruction instruction)
{
    return instr->opcode == &X86_OPCODES[instruction];
}

/* abi.c */
void x86_pass_result(CallState *state, const Type *type, Passing *passing);
void x86_pass_argument(CallState *state, const Type *type, bool is_named, Passing *passing);
Value x86_next_variadic(Builder *builder, Value list, const Type *type);
void x86_save_variadic(Selector *selector);
void x86_start_variadic(Selector *selector, Value list);
MachineInstr *x86_call(Emitter *out, Operand callee, const CallState *state, bool is_variadic);

/* frame.c */
void x86_plan_frame(MachineFunction *function);
void x86_prologue(Emitter *out);
void x86_epilogue(Emitter *out);

/* moves.c */
void x86_constant(Emitter *out, Reg to, int64_t bits, int size);
void x86_address(Emitter *out, Reg to, Operand place);
void x86_extend(Emitter *out, Reg to, Reg from, int size, bool is_signed);
void x86_move(Emitter *out, Reg to, Reg from, int size);
void x86_load(Emitter *out, Reg to, Operand memory, int size, bool is_signed);
void x86_store(Emitter *out, Operand memory, Reg from, int size);
void x86_jump_by_table(Emitter *out, Reg index, const Symbol *table);
void x86_expand(Emitter *out, const MachineInstr *instr);

/* select.c */
/* An operand, with the load that was folded into it, if one was. */
typedef struct {
    Operand operand;
    const Instr *load;
} Source;

enum { TAKES_NUMBER = 1, TAKES_MEMORY = 2 };

Source x86_source(Selector *selector, Value value, unsigned takes);
/* Tells the instruction about the load that it does. */
MachineInstr *x86_reading(MachineInstr *instr, Source source);
/* dest = left OP right, by an instruction that overwrites its left operand. */
void x86_two_address(Selector *selector, Instruction instruction, const Instr *instr);
void x86_select(Selector *selector, const Instr *instr);

/* compare.c */
void x86_select_compare(Selector *selector, const Instr *instr);
void x86_select_branch(Selector *selector, const Instr *instr);
void x86_select_select(Selector *selector, const Instr *instr);

/* floating.c: what has a floating operand or result, other than the above and loads and stores. */
void x86_select_floating(Selector *selector, const Instr *instr);

/* align.c */
void x86_align_loops(MachineFunction *function);

/* print.c */
void x86_print_operand(GString *out, const MachineInstr *instr, const Operand *operand,
                       char letter);

#endif
