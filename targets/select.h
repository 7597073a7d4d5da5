/*
 * Selection: from legal RTL to machine IR, one instruction at a time and in order.
 *
 * In legal RTL every pointer is a `char *`, and arithmetic is on 4 and 8 bytes. Narrower integers
 * are only loaded, stored, converted, tested by a branch and passed; their registers hold them as
 * they would hold the same int. What lies above the low 4 bytes of an int is the target's choice.
 * Structs, complex numbers, __int128 and a long double wider than 8 bytes are "big": each such
 * register lives in a slot, and the target sees none of them, except x87 arithmetic.
 *
 * Shared code selects MOVE, MEMCOPY, MEMZERO, CALL, JUMP, SWITCH, RETURN, STACK_SAVE,
 * STACK_RESTORE, FRAME_ADDRESS and RETURN_ADDRESS. Target.select gets:
 *   CONVERT        not one that only copies (between integers of one size, or from a narrow one
 *                  to 4 bytes), nor between a floating type and an integer under 4 bytes
 *   NEG COMPLEMENT ADD SUB MUL MUL_HIGH AND OR XOR SHL SHR FABS, and EQ NE LT LE GT GE
 *   PTR_ADD        an addition of 8 bytes
 *   DIV MOD CLZ CTZ POPCOUNT BSWAP SQRT SELECT, as Target.is_native allows; BSWAP on 4 or 8 bytes
 *   ADDRESS LOAD STORE, as Target.can_address allows
 *   ALLOCA         subtract argument 0, already rounded, from the stack pointer, and no more
 *   VA_START FENCE ATOMIC_LOAD ATOMIC_STORE ATOMIC_CAS ASM
 *   BRANCH JUMP_TO TRAP
 *
 * To fold an instruction into its user, ask for the source of the operand and use that one's
 * operands. Its own code was emitted already, and is removed if nothing reads it. The result of
 * an instruction may be the same register as an operand, so write it last.
 */
#ifndef TARGETS_SELECT_H
#define TARGETS_SELECT_H

#include "targets/target.h"

struct Selector {
    Emitter out;
    const Function *rtl;
    int block;          /* the same number in RTL and in machine IR */
    CallState incoming; /* what the function's named parameters use up */
    int variadic_slot;  /* for the target's save_variadic and VA_START */
    struct Selection *state;
};

/* The register that holds a value. A constant is put into a new one. */
Reg select_reg(Selector *selector, Value value);
/* Puts a value into the given register. */
void select_into(Selector *selector, Reg to, Value value);
/* A new register for values of this type. */
Reg select_temporary(Selector *selector, const Type *type);
/* Whether the value is an integer or pointer constant; one of 4 bytes is given sign-extended. */
bool select_number(const Selector *selector, Value value, int64_t *number);

/*
 * The instruction of this block that gave `value`, if doing it again here would give the same:
 * its operands are unchanged, and for a load so is memory. Otherwise NULL.
 */
const Instr *select_source(const Selector *selector, Value value);
/* Likewise, if it is this operation and nothing else reads its result. */
const Instr *select_sole_source(const Selector *selector, Value value, Op op);
/* Whether the present instruction is known to be the last that reads the register's value. */
bool select_is_last_use(const Selector *selector, Value value);

/* The memory operand of an ADDRESS, LOAD or STORE. */
Operand select_address(Selector *selector, const Instr *instr);
/* Gives a machine instruction what is known of the access that it performs: object, volatility. */
void select_describe_access(MachineInstr *machine, const Instr *access);
/* Stores the address of memory in a slot, as VA_START does. */
void select_store_address(Selector *selector, Operand memory, Operand place);
/* Where a big register lives, or a read-only copy of any constant number. */
Operand select_memory(Selector *selector, Value value);
/* A read-only object with these bytes, aligned to its size, which is a power of two. */
const Symbol *select_literal(const MachineFunction *function, const void *bytes, int size);

/* `left op right`, where op is one of EQ to GE. If only one is a constant, it is `right`. */
typedef struct {
    Op op;
    Value left, right;
    const Type *type;
} Comparison;

/* The comparison that a compare instruction makes. */
Comparison select_comparison(const Selector *selector, const Instr *compare);
/* The same comparison, written from right to left. */
Comparison select_swapped(Comparison comparison);
/* What a BRANCH or SELECT tests: the compare that gave `value`, or else `value != 0`. */
Comparison select_condition(Selector *selector, Value value);

/* Gives up on the function, for an operation that the target has no code for. */
void select_refuse(Selector *selector, const Instr *instr);

/* Whether the value is this constant. */
bool select_is_number(const Selector *selector, Value value, int64_t wanted);
/* What an integer was before conversions that leave its low `size` bytes alone. */
Value select_low_bytes(const Selector *selector, Value value, int size);
/* The integer of at most 4 bytes that one of 8 was widened from, or NO_VALUE. */
Value select_widened_word(const Selector *selector, Value value);
/* The count of a shift, for a machine that takes it modulo the width: without such a mask. */
Value select_shift_count(const Selector *selector, const Instr *shift);
/* Whether an AND gives the *width bits of *value that begin at bit *low. */
bool select_bit_field(const Selector *selector, const Instr *instr, Value *value, int *low,
                      int *width);
/* Whether a comparison of integers says the same as `left *op 0` does of a signed `left`. */
bool select_against_zero(const Selector *selector, Comparison comparison, Op *op);
/* An integer is known to be below 2 to this power and not negative. 64 says nothing. */
int select_significant_bits(const Selector *selector, Value value);
/* Whether an OR, XOR or ADD rotates *value left by the constant *count. */
bool select_rotation(const Selector *selector, const Instr *instr, Value *value, int *count);

static inline const Type *select_type(const Selector *selector, Value value)
{
    return value_type(selector->rtl, value);
}

static inline int select_size(const Selector *selector, Value value)
{
    return (int)type_size(select_type(selector, value));
}

/* The operand for successor 0 of the present block, which a branch takes as its last. */
static inline Operand select_taken_block(const Selector *selector)
{
    return operand_block(selector->rtl->blocks.at[selector->block].successors.at[0]);
}

#endif
