/* 64-bit RISC-V with the LP64D ABI, scheduled for Rocket. */
#include "targets/riscv64/riscv64.h"

static const Opcode OPCODES[RV_COUNT] = {
#define SHARED(name, text, ...) [RISC_##name] = {.format = text, __VA_ARGS__},
#define OWN(name, text, ...) [RV_##name] = {.format = text, __VA_ARGS__},
#include "targets/riscv64/instructions.h"
#undef SHARED
#undef OWN
};

/* Compressed instructions can name 8 to 15. The floats are numbered from 32. */
/* clang-format off */
static const Reg ALLOCATION_ORDER[] = {
    15, 14, 13, 12, 11, 10, 16, 17, 6, 7, 28, 29, 30, 31,
    8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27,
    47, 46, 45, 44, 43, 42, 48, 49, 32, 33, 34, 35, 36, 37, 38, 39, 60, 61, 62, 63,
    40, 41, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, NO_REG};
/* clang-format on */

/* The same numbers in both files. */
#define SAVED (REG_RANGE(RV_S0, RV_S1) | REG_RANGE(RV_S2, RV_S11))

static bool is_native(Op op, const Type *result, const Type *operand)
{
    (void)result;
    (void)operand;
    return op == OP_CONVERT || op == OP_DIV || op == OP_MOD || op == OP_SQRT;
}

static bool can_address(const Operand *address, int size)
{
    (void)size;
    return !address->symbol && !address->scale && rv_is_immediate(address->number);
}

static bool takes_number(int instruction, int64_t number, int size)
{
    (void)size;
    return rv_is_immediate(number) && (instruction == RISC_ADD || instruction == RISC_AND ||
                                       instruction == RISC_OR || instruction == RISC_XOR);
}

/* Rocket issues one instruction a cycle. */
static bool fits(const MachineInstr *const *issued, int count, const MachineInstr *next)
{
    (void)issued;
    (void)next;
    return count == 0;
}

static const MachineStep STEPS[] = {
    {"propagate-copies", .follows = "refine", .run = risc_propagate_copies, .level = 1},
    {0},
};

/* A jump through t0 would be predicted as a return, so that is the one to keep from allocation. */
static const Risc RISC_V = {
    .opcodes = OPCODES,
    .link = RV_RA,
    .scratch = RV_T0,
    .extends_words = true,
    .first_float_in_dwarf = 32,
    .takes_number = takes_number,
    .add_number = rv_add_number,
    .select_address = select_address,
};

const Target TARGET_RISCV64 = {
    .name = "riscv64",
    .triple = "riscv64-linux-gnu",
    .flags = (const char *const[]){"-march=rv64gc", "-mabi=lp64d", NULL},
    .risc = &RISC_V,
    RISC_HOOKS(OPCODES),

    .allocation_order = ALLOCATION_ORDER,
    .callee_saved = SAVED | SAVED << RISC_FIRST_FLOAT,
    .stack_pointer = RV_SP,
    .frame_pointer = RV_S0,
    .record_offset = -16,

    .pass_result = rv_pass_result,
    .pass_argument = rv_pass_argument,
    .next_variadic = rv_next_variadic,
    .save_variadic = rv_save_variadic,

    .is_native = is_native,
    .can_address = can_address,
    .widest_move = 8,

    .select = rv_select,
    .jump_by_table = rv_jump_by_table,
    .constant = rv_constant,
    .extend = rv_extend,
    .expand = risc_expand,
    .steps = STEPS,
    .fits = fits,

    .print_operand = rv_print_operand,
    .comment = "#",
    .preamble = ".option pic",
    .function_alignment = ".p2align 2",
    .longest_line = 8,
};
