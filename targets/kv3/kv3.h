/*
 * What the files of the Kalray KV3 target share. One file of 64 registers holds integers and
 * floats alike. Above the 4 bytes of an int or a float, a register holds garbage.
 */
#ifndef TARGETS_KV3_KV3_H
#define TARGETS_KV3_KV3_H

#include "targets/select.h"

enum {
    KV3_ARGUMENT_REGISTERS = 12,
    KV3_SP = 12,
    KV3_FP = 14,
    KV3_RESULT_ADDRESS = 15,
    /* A reserved pair: for the return address, and for what needs two registers side by side. */
    KV3_SCRATCH = 16,
    KV3_SCRATCH_HIGH = 17,
    KV3_STACK_ALIGN = 32
};

#define KV3_SCRATCH_PAIR (REG_BIT(KV3_SCRATCH) | REG_BIT(KV3_SCRATCH_HIGH))

/* What an instruction takes of a bundle. The first is also that of the shared opcodes. */
typedef enum {
    ISSUE_TINY,
    ISSUE_LITE,
    ISSUE_FULL,
    ISSUE_MULTIPLY,
    ISSUE_ACCUMULATE,
    ISSUE_FPU,
    ISSUE_LOAD,
    ISSUE_STORE,
    ISSUE_CONTROL,
    ISSUE_GET,
    ISSUE_ALONE,
    ISSUE_CLASS_COUNT
} IssueClass;

/* The immediate that the last source can be. */
typedef enum {
    IMMEDIATE_NONE,
    IMMEDIATE_ANY,  /* of up to 10, 37 or 64 bits, in one, two or three syllables */
    IMMEDIATE_MAKE, /* likewise of 16, 43 or 64 */
    IMMEDIATE_WORD  /* of 32 bits, always in two */
} Immediates;

typedef enum {
#define INSTRUCTION(name, ...) KV3_##name,
#include "targets/kv3/instructions.h"
#undef INSTRUCTION
    KV3_COUNT
} Instruction;

extern const Opcode KV3_OPCODES[KV3_COUNT];

#define KV3(out, name, size, ...) EMIT(out, &KV3_OPCODES[KV3_##name], size, __VA_ARGS__)
#define KV3_IS(instr, name) ((instr)->opcode == &KV3_OPCODES[KV3_##name])

static inline IssueClass kv3_class(const Opcode *opcode)
{
    return opcode->unit % ISSUE_CLASS_COUNT;
}

static inline Immediates kv3_immediates(const Opcode *opcode)
{
    return opcode->unit / ISSUE_CLASS_COUNT;
}

/* The values of MachineInstr.condition. In the first three sets, x ^ 1 is the opposite of x. */
/* clang-format off */
typedef enum {
    IS_EQ, IS_NE, IS_LT, IS_GE, IS_LE, IS_GT, IS_LTU, IS_GEU, IS_LEU, IS_GTU, IS_NONE, IS_ANY
} Relation;
typedef enum { IS_OEQ, IS_UNE, IS_OLT, IS_UGE, IS_OGE, IS_ULT } FloatRelation;
/* A register against zero: one of the first six relations, plus OF_WORD for its low 4 bytes. */
enum { OF_WORD = 6, IS_EVEN = 2 * OF_WORD, IS_ODD };
enum { LOAD_SIGNED = 1, LOAD_DISMISSIBLE = 2, LOAD_UNCACHED = 4 };
/* clang-format on */

/* The relation of b to a, where a has this one to b. */
static inline Relation kv3_mirrored(Relation relation)
{
    static const Relation mirrors[] = {IS_EQ,  IS_NE,  IS_GT,  IS_LE,  IS_GE,   IS_LT,
                                       IS_GTU, IS_LEU, IS_GEU, IS_LTU, IS_NONE, IS_ANY};
    return mirrors[relation];
}

/* abi.c */
void kv3_pass_result(CallState *state, const Type *type, Passing *passing);
void kv3_pass_argument(CallState *state, const Type *type, bool is_named, Passing *passing);
Value kv3_next_variadic(Builder *builder, Value list, const Type *type);
void kv3_save_variadic(Selector *selector);
void kv3_select_va_start(Selector *selector, const Instr *instr);

/* moves.c */
void kv3_constant(Emitter *out, Reg to, int64_t bits, int size);
void kv3_address(Emitter *out, Reg to, Operand place);
void kv3_extend(Emitter *out, Reg to, Reg from, int size, bool is_signed);
void kv3_move(Emitter *out, Reg to, Reg from, int size);
/* With a size of 16 or 32, the register is the first of an aligned pair or quadruple. */
void kv3_load(Emitter *out, Reg to, Operand memory, int size, bool is_signed);
void kv3_store(Emitter *out, Operand memory, Reg from, int size);
MachineInstr *kv3_call(Emitter *out, Operand callee, const CallState *state, bool is_variadic);
void kv3_jump_by_table(Emitter *out, Reg index, const Symbol *table);
/* Emits `instruction` with one or two sources into a new register, and returns that. */
Operand kv3_unary(Emitter *out, Instruction instruction, int size, Operand a);
Operand kv3_binary(Emitter *out, Instruction instruction, int size, Operand a, Operand b);

/* select.c */
void kv3_select(Selector *selector, const Instr *instr);
Operand kv3_register(Selector *selector, Value value);
/* The last source of `instruction`: an immediate if it can be one. */
Operand kv3_source(Selector *selector, Instruction instruction, Value value);

/* select_integer.c, select_condition.c and select_atomic.c */
void kv3_select_integer(Selector *selector, const Instr *instr);
void kv3_select_address(Selector *selector, const Instr *instr);
void kv3_select_compare(Selector *selector, const Instr *instr);
void kv3_select_branch(Selector *selector, const Instr *instr);
void kv3_select_choice(Selector *selector, const Instr *instr);
void kv3_select_atomic(Selector *selector, const Instr *instr);

/* trim.c */
void kv3_trim_extensions(MachineFunction *function);

/* frame.c */
void kv3_plan_frame(MachineFunction *function);
void kv3_prologue(Emitter *out);
void kv3_epilogue(Emitter *out);

/* issue.c */
bool kv3_fits(const MachineInstr *const *issued, int count, const MachineInstr *next);
int kv3_latency(const MachineInstr *producer, const MachineInstr *consumer, Reg reg);

/* print.c */
void kv3_print_operand(GString *out, const MachineInstr *instr, const Operand *operand,
                       char letter);

#endif
