/*
 * RTL: a control-flow graph of instructions over typed pseudo-registers. It is not in SSA form.
 *
 * Portable RTL keeps C types and symbolic addresses. For the C route it may hold pieces of the
 * user's text and constants known only by their spelling. Closed RTL has neither, so it can be
 * interpreted, or legalized to a target's sizes and offsets. docs/rtl.md is the reference.
 */
#ifndef RTL_RTL_H
#define RTL_RTL_H

#include "rtl/module.h"

/* The operands and result that an operation takes. T and U stand for types. */
typedef enum {
    SIG_MOVE,       /* T -> T, the very same Type */
    SIG_CONVERT,    /* scalar -> scalar, or between aliases of one type */
    SIG_UNARY,      /* T -> T, arithmetic */
    SIG_TEST,       /* scalar -> int */
    SIG_BINARY,     /* T, T -> T, arithmetic */
    SIG_SHIFT,      /* T, U -> T */
    SIG_COMPARE,    /* T, T -> int; any two pointers may be compared */
    SIG_PTR_OFFSET, /* pointer, integer -> pointer; counts in elements */
    SIG_PTR_DIFF,   /* pointer, pointer -> integer; counts in elements */
    SIG_ADDRESS,
    SIG_LOAD,
    SIG_STORE,
    SIG_CALL,
    SIG_TEXT,
    SIG_FREE, /* as the row's comment says */
    SIG_JUMP,
    SIG_BRANCH,
    SIG_SWITCH,
    SIG_JUMP_TO,
    SIG_RETURN,
    SIG_TRAP
} Signature;

enum {
    OP_COMMUTES = 1 << 0,
    OP_INTEGER = 1 << 1,  /* takes integers only */
    OP_TRIVIAL = 1 << 2,  /* so cheap that reusing its result gains nothing */
    OP_MAY_TRAP = 1 << 3, /* must not run where it did not before */
    OP_READS = 1 << 4,    /* memory */
    OP_WRITES = 1 << 5,   /* memory, or has another effect */
    OP_STAYS = 1 << 6,    /* is neither removed nor merged with its like */
    OP_ENDS_BLOCK = 1 << 7
};

typedef enum {
#define OP(id, name, symbol, signature, properties) OP_##id,
#include "rtl/ops.h"
#undef OP
    OP_COUNT
} Op;

typedef struct {
    const char *name, *symbol;
    Signature signature;
    unsigned properties;
} OpInfo;

extern const OpInfo OPS[OP_COUNT];

/* Provenance. Passes copy the pointer; only lowering and the printers look inside. */
typedef struct Origin {
    const char *file;
    int line, column;
    const struct Node *node; /* NULL in RTL that was read from text */
} Origin;

/* Why something could not be done, and where. */
typedef struct {
    const char *reason;
    const Origin *origin;
} Refusal;

/* An operand: an index into Function.values. Constants are interned, so equal ones are equal. */
typedef int Value;
enum { NO_VALUE = 0 };

typedef enum {
    VALUE_TEMPORARY,
    VALUE_VARIABLE, /* a register that is the user's variable or parameter */
    VALUE_NUMBER,   /* an integer, floating or pointer constant with known bits */
    VALUE_SPELLED,  /* a constant known only as text, such as N or sizeof(long) */
    VALUE_SYMBOL    /* the address of a symbol, plus `offset` bytes */
} ValueKind;

/* An integer extended to 128 bits by its type's signedness, or a float in the target's format. */
typedef struct {
    uint64_t low, high;
} Bits;

typedef struct {
    ValueKind kind;
    /* The register is read or written by its name, or its name is not visible everywhere. A pass
     * must not make it an operand of an instruction that did not read it. */
    bool pinned;
    bool is_restrict; /* a parameter that is declared so in every build */
    const Type *type; /* unqualified */
    const char *text; /* a variable's name, or the spelling of a constant; else NULL */
    Bits bits;
    const Symbol *symbol;
    int64_t offset;
    const Origin *origin; /* a variable's declaration */
} ValueInfo;

/* One step of an address: to a member, or over as many elements as the next index says. */
typedef struct {
    const Field *member;
    const Type *element;
} Step;

/*
 * How an address follows from its base pointer. Indices have any integer type and count by their
 * value. Only the last step can be a bit-field. Paths are interned in the module.
 */
typedef struct Path {
    const Step *steps;
    int step_count, index_count;
    int64_t offset;       /* bytes added at the end; 0 until legalization */
    const Symbol *object; /* the object that the address is known to lie in, or NULL */
} Path;

enum {
    INSTR_VOLATILE = 1 << 0, /* a load or store that must happen as written */
    INSTR_IMPLICIT = 1 << 1, /* a conversion that C applies by itself where the user wrote it */
    INSTR_DECAYS = 1 << 2,   /* an address of an array, given as that of its first element */
    INSTR_UNLIKELY = 1 << 7  /* its block seldom runs */
};

typedef struct {
    Op op;
    unsigned flags;
    Value dest;
    int arg_count;
    Value *args; /* shared between copies: change one with instr_set_arg() */
    const Path *path;
    const Type *signature; /* the function type of a call */
    const char *text;
    const Origin *origin; /* may be NULL */
} Instr;

typedef struct {
    VEC(Instr) instrs; /* the last one, and no other, ends the block */
    VEC(int) successors;
    const Symbol *label; /* set when the block's address is taken */
    bool unique;         /* must not be duplicated: it has a label or declares a static, say */
} Block;

typedef struct Function {
    Arena *arena;
    Module *module;
    const Symbol *symbol;
    const Origin *origin;
    VEC(Value) params;
    VEC(ValueInfo) values;
    /* Block 0 is the entry, and nothing jumps to it. Blocks may be unreachable. Their order is the
     * order in which they are printed, so passes keep each loop's blocks together. */
    VEC(Block) blocks;
    GHashTable *constants;
    /* Legalized: pointers are untyped, an access has the type of its value, steps only scale an
     * index, the types of accesses say nothing of aliasing, and signed arithmetic wraps. */
    bool is_legal;
    bool wraps; /* its signed arithmetic may have been moved to where it overflows */
} Function;

Function *function_new(Arena *arena, Module *module, const Symbol *symbol);
/* A copy that a pass may change freely. Values keep their numbers. */
Function *function_copy(Arena *arena, const Function *function);
int function_add_block(Function *function);
int function_instr_count(const Function *function);
/* Keeps the blocks order[0..count), in that order, and renumbers the successors. */
void function_reorder_blocks(Function *function, const int *order, int count);

/* Adds a register, or finds or adds a constant. Pointers into function->values do not survive. */
Value value_add(Function *function, ValueInfo info);
Value value_temporary(Function *function, const Type *type);
/* An integer or pointer constant: `number`, wrapped to the type. */
Value value_integer(Function *function, const Type *type, int64_t number);
Value value_symbol(Function *function, const Type *pointer_type, const Symbol *symbol,
                   int64_t offset);

static inline const ValueInfo *value_info(const Function *function, Value value)
{
    return &function->values.at[value];
}

static inline const Type *value_type(const Function *function, Value value)
{
    return function->values.at[value].type;
}

static inline bool value_is_register(const Function *function, Value value)
{
    return value != NO_VALUE && function->values.at[value].kind <= VALUE_VARIABLE;
}

/* Whether the value is an integer constant that fits *number, which it then sets. */
bool value_as_integer(const Function *function, Value value, int64_t *number);

const Path *path_intern(Module *module, const Step *steps, int step_count, int64_t offset,
                        const Symbol *object);

/* An instruction with its own copy of the arguments. */
Instr instr_make(Function *function, Op op, Value dest, const Value *args, int arg_count,
                 const Origin *origin);
void instr_set_arg(Function *function, Instr *instr, int index, Value value);
/* Whether two instructions agree in all but their registers, constants and provenance. */
bool instr_same_operation(const Instr *a, const Instr *b);
/* Whether they agree in all but provenance. */
bool instr_equal(const Instr *a, const Instr *b);

static inline bool function_wraps(const Function *function)
{
    return function->wraps || function->is_legal || function->module->signed_overflow_wraps;
}

static inline bool op_is_polynomial(Op op)
{
    return op == OP_ADD || op == OP_SUB || op == OP_MUL || op == OP_NEG;
}

static inline bool op_takes_path(Op op)
{
    return op == OP_ADDRESS || op == OP_LOAD || op == OP_STORE;
}

static inline bool op_is_text(Op op)
{
    return OPS[op].signature == SIG_TEXT;
}

static inline bool instr_is(const Instr *instr, unsigned properties)
{
    return (OPS[instr->op].properties & properties) != 0;
}

static inline bool instr_reads(const Instr *instr, Value value)
{
    for (int i = 0; i < instr->arg_count; i++)
        if (instr->args[i] == value)
            return true;
    return false;
}

static inline bool instr_is_self_move(const Instr *instr)
{
    return instr->op == OP_MOVE && instr->dest == instr->args[0];
}

/* Whether the instruction must run even if nothing reads its result. */
static inline bool instr_has_effect(const Instr *instr)
{
    return instr_is(instr, OP_WRITES | OP_STAYS | OP_ENDS_BLOCK) || (instr->flags & INSTR_VOLATILE);
}

static inline const Instr *block_end(const Block *block)
{
    return &VEC_LAST(block->instrs);
}

#endif
