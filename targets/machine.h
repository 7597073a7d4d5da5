/*
 * Machine IR: a target's instructions over virtual and physical registers, not in SSA form.
 *
 * Shared code knows an instruction only by its Opcode row, so there are no condition flags here:
 * a compare and the branch, set or move that reads its flags are one instruction of several lines.
 * The same goes for any sequence with a loop of its own, because selection adds no blocks.
 * Until allocation, a physical register that is not reserved is never live between blocks.
 */
#ifndef TARGETS_MACHINE_H
#define TARGETS_MACHINE_H

#include "rtl/rtl.h"

typedef struct Target Target;
typedef struct BackendOptions BackendOptions;

/* Physical registers are 0 to 63, as the target numbers them. */
typedef int Reg;
enum { NO_REG = -1, FIRST_VIRTUAL = 64 };

typedef uint64_t RegSet;
#define REG_BIT(reg) (UINT64_C(1) << (reg))
#define REG_RANGE(first, last) ((REG_BIT(last) - REG_BIT(first)) | REG_BIT(last))

/* A target with one register file has only CLASS_GENERAL. */
typedef enum { CLASS_GENERAL, CLASS_FLOAT, CLASS_COUNT } RegClass;

enum {
    OPCODE_TIED = 1 << 0,    /* operand 0 is read as well as written */
    OPCODE_EARLY = 1 << 1,   /* writes its results and `writes` before it has read all operands */
    OPCODE_LOADS = 1 << 2,   /* reads the memory that its memory operand names, if it has one */
    OPCODE_STORES = 1 << 3,  /* writes it; where there are results, only if it is operand 0 */
    OPCODE_BARRIER = 1 << 4, /* has another effect: it is kept, and nothing moves across it */
    /* Gives the same value anywhere in the function if it reads no register, so it may be hoisted,
     * shared or repeated. Its one result is operand 0. */
    OPCODE_CONSTANT = 1 << 5,
    OPCODE_CALL = 1 << 6,
    OPCODE_JUMP = 1 << 7,    /* to the block that is its last operand */
    OPCODE_BRANCH = 1 << 8,  /* likewise if `condition` holds; condition ^ 1 is the opposite one */
    OPCODE_LEAVES = 1 << 9,  /* any other end of a block: return, trap, indirect jump */
    OPCODE_RETURN = 1 << 10, /* the epilogue goes before it */
    OPCODE_ENDS_BLOCK = OPCODE_JUMP | OPCODE_BRANCH | OPCODE_LEAVES | OPCODE_RETURN
};

typedef struct {
    /* The assembly text, with \n between lines. `{1}` is operand 1. `{w1}` and `{w}` hand the
     * letter to Target.print_operand, with or without an operand. `{=}` is a number that is unique
     * to the instruction, for local labels. */
    const char *format;
    int defs; /* so many leading operands are written, if they are registers; all others are read */
    unsigned flags;
    int latency; /* cycles until the results can be used; 0 counts as 1 */
    int unit;    /* for the target's own Target.fits and Target.latency */
    /* Bit i: operand i may be a stack slot instead of a register, if no other operand is memory. */
    unsigned slot_operands;
    int reach; /* of a branch or jump, in bytes either way; 0 if the assembler sees to it */
} Opcode;

/* Copies all of a register to another of its class. After allocation either may be a slot. */
extern const Opcode OPCODE_COPY;
/* Opens the function, and writes the registers that hold arguments. */
extern const Opcode OPCODE_ENTRY;
/* Prints `text` as it is, and takes no room: an assembler directive. */
extern const Opcode OPCODE_DIRECTIVE;
/* Defines its block operand here, within a block. Only branch relaxation makes one. */
extern const Opcode OPCODE_LABEL;

typedef enum {
    OPERAND_REGISTER,
    OPERAND_NUMBER,
    OPERAND_SYMBOL, /* the address of `symbol`, plus `number` */
    OPERAND_MEMORY, /* at (`reg`, `slot` or `symbol`) + `index` * `scale` + `number` */
    OPERAND_BLOCK   /* the label of block `number` */
} OperandKind;

/* Slots that every function has. Frame layout turns a slot into a register and an offset. */
enum {
    NO_SLOT,
    SLOT_INCOMING, /* the caller's stack pointer at the call (the CFA), where stack arguments begin
                    */
    SLOT_OUTGOING, /* the stack pointer */
    SLOT_DYNAMIC,  /* just above the outgoing arguments, where the latest alloca begins */
    FIRST_LOCAL_SLOT
};

typedef struct {
    uint8_t kind;     /* an OperandKind */
    uint8_t scale;    /* 0 if there is no index */
    uint8_t modifier; /* the target's own: a relocation, or how the index is extended */
    Reg reg, index;   /* or NO_REG */
    int slot;
    int64_t number;
    const Symbol *symbol;
} Operand;

enum {
    MACHINE_VOLATILE = 1 << 0,
    MACHINE_JOINS_NEXT = 1 << 1, /* the scheduler issues it in the same cycle as the next one */
    MACHINE_FAR = 1 << 2         /* a jump whose block is beyond its opcode's reach */
};

typedef struct {
    const Opcode *opcode;
    Operand *operands;
    uint8_t operand_count;
    uint8_t size;      /* in bytes: of the memory access if there is one, else of the operation */
    uint8_t condition; /* the target's own */
    uint8_t flags;
    int id;               /* lets a checker find it again after a pass; 0 if the pass added it */
    RegSet reads, writes; /* physical registers that are not among the operands */
    const Symbol *object; /* the object that a memory access is known to lie in, or NULL */
    const char *text;     /* of a directive or of inline assembly */
    const Origin *origin;
} MachineInstr;

typedef VEC(MachineInstr) MachineCode;

enum { NO_LOOP = -1 };

/*
 * Until machine_linearize(), the last instruction and no other ends the block, a branch goes to
 * successor 0 or else to successor 1, and a block with several successors is their only
 * predecessor. Afterwards blocks fall through, and may end with a branch, a jump, both or neither.
 */
typedef struct {
    MachineCode instrs;
    VEC(int) successors, predecessors;
    const Symbol *label; /* set when the block's address is taken */
    const Symbol *table_symbol;
    VEC(int) table;  /* the blocks of the jump table that the block ends with */
    float frequency; /* estimated runs for each run of the function */
    int loop;        /* the innermost one that holds it */
    bool is_aligned;
    bool starts_frameless; /* the prologue has been moved, and has not run when the block begins */
} MachineBlock;

typedef struct {
    int header, parent, depth;
    int dominator; /* the nearest block outside the loop that dominates it */
} MachineLoop;

typedef struct {
    uint8_t class; /* a RegClass */
    uint8_t size;  /* 4, 8 or 16: so many bytes survive a spill */
} VirtualReg;

typedef struct {
    int64_t size, align;
    int64_t offset; /* from the stack pointer after the prologue, once the frame is laid out */
} Slot;

/* From high addresses to low: the header, which the target arranges, slots, outgoing arguments. */
typedef struct {
    /* Known after selection: */
    bool has_calls, has_alloca;
    bool has_pointer; /* Target.frame_pointer is reserved and set up */
    int64_t outgoing_size;
    /* Known after allocation: the registers of Target.callee_saved that the code writes. */
    RegSet saved;
    /* Set by Target.plan_frame, in bytes below SLOT_INCOMING. Selection may start header_size off
     * with the room that it takes there, for variadic arguments say. */
    int64_t header_size, pointer_depth;
    /* From SLOT_INCOMING down to the stack pointer after the prologue. It is a multiple of
     * Target.stack_align, unless the function has neither calls nor slots. */
    int64_t size;
} Frame;

typedef struct {
    Arena *arena;
    const Target *target;
    const BackendOptions *options;
    Function *rtl;
    VEC(MachineBlock) blocks; /* in the order in which they are printed; block 0 is the entry */
    VEC(MachineLoop) loops;
    VEC(VirtualReg) virtuals; /* indexed by reg - FIRST_VIRTUAL */
    VEC(Slot) slots;
    Frame frame;
    bool calls_setjmp, is_allocated;
    bool has_bundles;     /* where there is a Target.bundle_end: instructions may issue together */
    GHashTable *literals; /* the module's, for select_literal() */
    Refusal refusal;      /* a step that gives up fills it in */
} MachineFunction;

/* Appends instructions to `code`. */
typedef struct {
    MachineFunction *function;
    MachineCode *code;
    const Origin *origin;
} Emitter;

/* EMIT(emitter, opcode, size, operands...). The pointer is good until the next instruction. */
#define EMIT(emitter, opcode, size, ...)                                                           \
    machine_emit(emitter, opcode, size, (const Operand[]){__VA_ARGS__},                            \
                 (int)(sizeof((const Operand[]){__VA_ARGS__}) / sizeof(Operand)))

MachineInstr *machine_emit(Emitter *emitter, const Opcode *opcode, int size,
                           const Operand *operands, int operand_count);
/* Appends an existing instruction. It shares its operands with the original. */
MachineInstr *machine_append(Emitter *emitter, const MachineInstr *instr);
/* An OPCODE_COPY, or Target.move if the classes differ or `to` is reserved. */
void machine_copy(Emitter *emitter, Reg to, Reg from, int size);
void machine_directive(Emitter *emitter, const char *format, ...) G_GNUC_PRINTF(2, 3);

Reg machine_new_reg(MachineFunction *function, RegClass class, int size);
int machine_new_slot(MachineFunction *function, int64_t size, int64_t align);
RegClass machine_reg_class(const MachineFunction *function, Reg reg);
/* The registers that the allocator may hand out in this function. */
RegSet machine_allocatable(const MachineFunction *function);
/* A copy whose code, registers and slots a pass may change. It numbers the instructions of both. */
MachineFunction *machine_function_copy(MachineFunction *function);

/* One mention of a register among the operands of an instruction. */
typedef struct {
    Reg *reg;
    int operand;
    bool is_read, is_written;
} Mention;

enum { MAX_MENTIONS = 12 };

/* Lists the mentions, leaving out `reads` and `writes`, and returns their number. */
int machine_mentions(const MachineInstr *instr, Mention mentions[MAX_MENTIONS]);
bool machine_stores(const MachineInstr *instr);
/* Whether it must stay even if nothing reads the registers that it writes. */
bool machine_has_effect(const MachineInstr *instr);
/* The first memory operand, or NULL. */
Operand *machine_memory_operand(const MachineInstr *instr);
bool machine_operands_equal(const Operand *a, const Operand *b);
/* Whether two instructions agree in all but their operands and provenance. */
bool machine_same_operation(const MachineInstr *a, const MachineInstr *b);
/* Whether it is an OPCODE_CONSTANT that reads no register and writes only operand 0. */
bool machine_is_constant(const MachineInstr *instr);
/* Whether two such instructions give the same value. */
bool machine_same_constant(const MachineInstr *a, const MachineInstr *b);

static inline bool machine_is(const MachineInstr *instr, unsigned opcode_flags)
{
    return (instr->opcode->flags & opcode_flags) != 0;
}

static inline bool reg_is_virtual(Reg reg)
{
    return reg >= FIRST_VIRTUAL;
}

static inline Operand operand_reg(Reg reg)
{
    return (Operand){.kind = OPERAND_REGISTER, .reg = reg, .index = NO_REG};
}

static inline Operand operand_number(int64_t number)
{
    return (Operand){.kind = OPERAND_NUMBER, .reg = NO_REG, .index = NO_REG, .number = number};
}

static inline Operand operand_symbol(const Symbol *symbol, int64_t offset)
{
    return (Operand){
        .kind = OPERAND_SYMBOL, .reg = NO_REG, .index = NO_REG, .number = offset, .symbol = symbol};
}

static inline Operand operand_memory(Reg base, int64_t offset)
{
    return (Operand){.kind = OPERAND_MEMORY, .reg = base, .index = NO_REG, .number = offset};
}

static inline Operand operand_slot(int slot, int64_t offset)
{
    return (Operand){
        .kind = OPERAND_MEMORY, .reg = NO_REG, .index = NO_REG, .slot = slot, .number = offset};
}

static inline Operand operand_block(int block)
{
    return (Operand){.kind = OPERAND_BLOCK, .reg = NO_REG, .index = NO_REG, .number = block};
}

static inline bool fits_signed(int64_t number, int bits)
{
    return number >= -(INT64_C(1) << (bits - 1)) && number < INT64_C(1) << (bits - 1);
}

static inline int64_t align_up(int64_t number, int64_t align)
{
    return (number + align - 1) / align * align;
}

#endif
