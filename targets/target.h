/*
 * A target: all that the shared backend needs to know of a 64-bit little-endian machine.
 * Hooks marked optional may be NULL. docs/backends.md follows a function through them.
 */
#ifndef TARGETS_TARGET_H
#define TARGETS_TARGET_H

#include "targets/machine.h"

typedef struct Selector Selector; /* targets/select.h */
typedef struct Builder Builder;   /* targets/builder.h */

/* `size` bytes at `offset` in a value travel in `reg`, or at `stack_offset` if that is NO_REG. */
typedef struct {
    Reg reg;
    int64_t offset, size, stack_offset;
} Piece;

/* How one argument or result travels. A scalar of up to 8 bytes is one piece. */
typedef struct {
    Piece pieces[5];
    int count;
    bool is_indirect;  /* piece 0 is the address of a copy, or of the room for a result */
    bool zero_extends; /* an integer under 8 bytes is sent zero-extended even if it is signed */
    bool is_extended;  /* the receiver may rely on a narrow integer being extended */
} Passing;

/* What the result and the arguments so far have used up. It starts as zeroes. */
typedef struct {
    int registers[CLASS_COUNT];
    int64_t stack_size;
} CallState;

/* Sends `size` bytes a word at a time in the `count` registers from `first`, and what is left of
 * them on the stack. */
void pass_in_words(CallState *state, Reg first, int count, int64_t size, Passing *passing);

/* The level of a step that runs only if -fNAME asks for it. */
enum { LEVEL_ON_REQUEST = 100 };

/* One step on machine IR. targets/compile.c lists the shared ones. */
typedef struct {
    const char *name;
    const char *follows; /* for a target's own step, the name of the one before it */
    void (*run)(MachineFunction *function);
    bool (*applies)(const Target *target); /* NULL if it always does */
    /* The least -O at which it runs. Unless that is 0, -fNAME and -fno-NAME override it. */
    int level;
    const char *(*check)(const MachineFunction *before, const MachineFunction *after);
    void (*fall_back)(MachineFunction *function); /* for a rejected step that has to be done */
} MachineStep;

struct Target {
    /* ---- For the front end ---- */
    const char *name;         /* as --target takes it */
    const char *triple;       /* for libclang, which derives the data model from it */
    const char *const *flags; /* more for libclang, such as -D and -U; ends in NULL */
    const char *sysroot;      /* where its C library is usually installed, or NULL */
    /* Optional. Files under `sysroot` that c2copt brings itself: path, text, and so on to NULL. */
    const char *const *headers;

    const struct Risc *risc; /* for a target that takes hooks from targets/risc/ */

    /* ---- Registers ---- */
    RegSet class_members[CLASS_COUNT];
    /* Those that may be allocated, the most preferred first; ends in NO_REG. The rest are reserved.
     * List the frame pointer too: it is left out of the functions that need one. */
    const Reg *allocation_order;
    RegSet callee_saved; /* a call writes every other register that may be allocated */
    Reg stack_pointer, frame_pointer;
    int stack_align;
    int record_offset; /* from the frame pointer to the caller's, and the return address after it */

    /* ---- The calling convention. The result is classified first, and void is not. ---- */
    void (*pass_result)(CallState *state, const Type *type, Passing *passing);
    void (*pass_argument)(CallState *state, const Type *type, bool is_named, Passing *passing);
    Reg returned_address; /* where the address of an indirect result goes back, or NO_REG */
    /* Builds RTL that steps the va_list at `list` over an argument, and returns the address of its
     * value. builder_va_arg_in_slots() does it for a va_list that is one pointer. */
    Value (*next_variadic)(Builder *builder, Value list, const Type *type);

    /* ---- Legalization ---- */
    /* Whether selection takes this operation on these types; `operand` is that of the last
     * argument. It is asked about DIV, MOD, CLZ, CTZ, POPCOUNT, BSWAP, SQRT and SELECT, and about
     * CONVERT between floating and integer types. The others become plain code or calls to libgcc.
     */
    bool (*is_native)(Op op, const Type *result, const Type *operand);
    /* Whether a load or store of `size` bytes takes this memory operand; size 0 asks whether an
     * OP_ADDRESS does. The base may be a register, a slot, or a symbol that binds locally. */
    bool (*can_address)(const Operand *address, int size);
    int widest_move; /* 8, or 16 if `load` and `store` can move so much through CLASS_FLOAT */

    /* ---- Selection ---- */
    /* One instruction of legal RTL; targets/select.h says which. */
    void (*select)(Selector *selector, const Instr *instr);
    /* Optional. Runs after OPCODE_ENTRY and before the arguments are read, in a variadic function.
     */
    void (*save_variadic)(Selector *selector);
    /* `callee` is a symbol or a register. The arguments are in place. Returns the call, to whose
     * `reads` and `writes` the shared code adds. */
    MachineInstr *(*call)(Emitter *out, Operand callee, const CallState *state, bool is_variadic);
    /* Jumps by the entry of `table` that the 64 bits of `index` choose. */
    void (*jump_by_table)(Emitter *out, Reg index, const Symbol *table);
    bool tables_are_absolute; /* entries are 8-byte addresses, not 4-byte offsets from the table */
    const Opcode *jump, *ret;
    /* Optional. OPCODE_RETURNs that jump to operand 0 of a call: a symbol, and a register. */
    const Opcode *tail_calls[2];

    /* ---- Small steps that shared code takes, on virtual or physical registers ---- */
    /* Should be one OPCODE_CONSTANT. A 4-byte value comes sign-extended; floats come as bits. */
    void (*constant)(Emitter *out, Reg to, int64_t bits, int size);
    /* `place` is a symbol of any kind but SYMBOL_LOCAL, or memory in a slot; any offset is allowed.
     * Should be one OPCODE_CONSTANT too. */
    void (*address)(Emitter *out, Reg to, Operand place);
    /* From the low `size` bytes of `from`, 1 or 2, to the form in which registers hold an int.
     * Passing.zero_extends also asks for 4, and for zeroes in all the rest. */
    void (*extend)(Emitter *out, Reg to, Reg from, int size, bool is_signed);
    /* These three also run after allocation, where they cannot make virtual registers. `move` may
     * cross classes. The memory is a register or slot plus any offset; see `expand`. */
    void (*move)(Emitter *out, Reg to, Reg from, int size);
    void (*load)(Emitter *out, Reg to, Operand memory, int size, bool is_signed);
    void (*store)(Emitter *out, Operand memory, Reg from, int size);

    /* Optional. Improves the selected code, before scheduling and allocation. */
    void (*refine)(MachineFunction *function);
    /* Optional. Steps of its own; ends in a row of zeroes. */
    const MachineStep *steps;

    /* ---- The frame, after allocation ---- */
    void (*plan_frame)(MachineFunction *function); /* sets header_size and pointer_depth */
    void (*prologue)(Emitter *out);                /* with its .cfi directives */
    void (*epilogue)(Emitter *out); /* shared code saves and restores the CFI state */
    /* The prologue changes no register that may be allocated, and nothing else needs it but calls,
     * slots and saved registers. So it can be put after the early exits. */
    bool prologue_can_move;
    /* Optional. Emits what stands for `instr` once slots are offsets: itself, nothing, or a
     * sequence that reaches a large offset through a reserved register. It sees the prologue too.
     */
    void (*expand)(Emitter *out, const MachineInstr *instr);

    /* ---- Scheduling ---- */
    bool unrolls_loops; /* by a step of its own, so the passes before it should not */
    bool schedules_before_allocation, schedules_after_allocation;
    /* Whether `next` can issue in the same cycle as the `count` instructions, at least one. */
    bool (*fits)(const MachineInstr *const *issued, int count, const MachineInstr *next);
    /* Optional. Replaces Opcode.latency where `consumer` reads `reg` from `producer`. */
    int (*latency)(const MachineInstr *producer, const MachineInstr *consumer, Reg reg);

    /* ---- Printing ---- */
    /* `operand` is NULL for `{w}`, and `letter` is 0 for `{1}`. Blocks do not come here. */
    void (*print_operand)(GString *out, const MachineInstr *instr, const Operand *operand,
                          char letter);
    const char *comment;    /* opens one */
    const char *preamble;   /* directives that open the file, or NULL */
    const char *bundle_end; /* a line after each instruction without MACHINE_JOINS_NEXT, or NULL */
    const char *function_alignment, *loop_alignment; /* directives; the second may be NULL */
    int longest_line; /* the most bytes that one line of a format assembles to, for Opcode.reach */
};

/* All targets; ends in NULL. */
extern const Target *const TARGETS[];

/* The target with this name, or with a triple that begins so; NULL names the host. May be NULL. */
const Target *target_find(const char *name);

/* Whether the symbol is sure to be in the same executable or library, so that it needs no GOT. */
bool symbol_binds_locally(const BackendOptions *options, const Symbol *symbol);
/* Its name for the assembler, quoted if need be, then the offset unless that is 0. */
void print_symbol(GString *out, const Symbol *symbol, int64_t offset);

#endif
