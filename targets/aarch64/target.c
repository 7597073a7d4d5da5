/* AArch64 with the AAPCS64 of Linux, scheduled for Cortex-A53. */
#include "targets/aarch64/aarch64.h"

const Opcode A64_OPCODES[A64_COUNT] = {
#define SHARED(name, text, ...) [RISC_##name] = {.format = text, __VA_ARGS__},
#define OWN(name, text, ...) [A64_##name] = {.format = text, __VA_ARGS__},
#include "targets/aarch64/instructions.h"
#undef SHARED
#undef OWN
};

/* The floats are numbered from 32. */
/* clang-format off */
static const Reg ALLOCATION_ORDER[] = {
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 17, 18,
    19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29,
    32, 33, 34, 35, 36, 37, 38, 39, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63,
    40, 41, 42, 43, 44, 45, 46, 47, NO_REG};
/* clang-format on */

static bool is_native(Op op, const Type *result, const Type *operand)
{
    (void)op;
    (void)result;
    (void)operand;
    return true;
}

/* A base takes an index or an offset, not both. A scalar variable can be reached from its page. */
static bool can_address(const Operand *address, int size)
{
    int64_t offset = address->number;
    int scale = address->scale;
    if (address->symbol)
        return size && !scale && !offset && address->symbol->size == (uint64_t)size &&
               address->symbol->align >= (uint64_t)size;
    if (scale)
        return !offset && !address->slot &&
               (size ? scale == 1 || scale == size : scale <= 16 && !(scale & (scale - 1)));
    return !size || fits_signed(offset, 9) ||
           (offset > 0 && offset % size == 0 && offset / size < 4096);
}

static bool fits(const MachineInstr *const *issued, int count, const MachineInstr *next)
{
    int unit = next->opcode->unit & ~RISC_USES_SCRATCH;
    return count == 1 &&
           (unit == UNIT_ALU || unit != (issued[0]->opcode->unit & ~RISC_USES_SCRATCH));
}

static int latency(const MachineInstr *producer, const MachineInstr *consumer, Reg reg)
{
    (void)consumer;
    const Operand *memory = machine_memory_operand(producer);
    if (memory && memory->modifier >= A64_PRE_INDEX && memory->reg == reg)
        return 1;
    bool shifts = producer->operand_count == 3 && producer->operands[2].kind == OPERAND_REGISTER &&
                  producer->operands[2].modifier;
    return MAX(1, producer->opcode->latency) + shifts;
}

static const MachineStep STEPS[] = {
    {"drop-extensions", .follows = "refine", .run = a64_drop_extensions, .level = 1},
    {"propagate-copies", .follows = "refine", .run = risc_propagate_copies, .level = 1},
    {"combine", .follows = "frame", .run = a64_combine, .level = 1},
    {0},
};

static const Risc AARCH64 = {
    .opcodes = A64_OPCODES,
    .link = A64_LR,
    .scratch = A64_SCRATCH,
    .first_float_in_dwarf = 64,
    .takes_number = a64_takes_number,
    .add_number = a64_add_number,
    .select_address = a64_select_address,
};

const Target TARGET_AARCH64 = {
    .name = "aarch64",
    .triple = "aarch64-linux-gnu",
    /* Portable code then takes its scalar path. */
    .flags = (const char *const[]){"-U__ARM_NEON", NULL},
    .risc = &AARCH64,
    RISC_HOOKS(A64_OPCODES),

    .allocation_order = ALLOCATION_ORDER,
    .callee_saved = REG_RANGE(A64_X19, A64_FP) | REG_RANGE(A64_V0 + 8, A64_V0 + 15),
    .stack_pointer = A64_SP,
    .frame_pointer = A64_FP,

    .pass_result = a64_pass_result,
    .pass_argument = a64_pass_argument,
    .next_variadic = a64_next_variadic,
    .save_variadic = a64_save_variadic,

    .is_native = is_native,
    .can_address = can_address,
    .widest_move = 16,

    .select = a64_select,
    .jump_by_table = a64_jump_by_table,
    .constant = a64_constant,
    .extend = a64_extend,
    .expand = a64_expand,
    .steps = STEPS,
    .fits = fits,
    .latency = latency,

    .print_operand = a64_print_operand,
    .comment = "//",
    .function_alignment = ".p2align 4",
    .loop_alignment = ".p2align 3",
    .longest_line = 4,
};
