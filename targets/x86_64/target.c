/* x86-64 with the System V ABI. */
#include "targets/x86_64/x86_64.h"

const Opcode X86_OPCODES[X86_COUNT] = {
#define INSTRUCTION(name, text, ...) {.format = text, __VA_ARGS__},
#include "targets/x86_64/instructions.h"
#undef INSTRUCTION
};

/* clang-format off */
static const Reg ALLOCATION_ORDER[] = {
    RAX, RDX, RSI, RDI, RCX, R8, R9, R10, R11, RBX, RBP, R14, R15, R12, R13,
    XMM0, XMM0 + 1, XMM0 + 2, XMM0 + 3, XMM0 + 4, XMM0 + 5, XMM0 + 6, XMM0 + 7,
    XMM0 + 8, XMM0 + 9, XMM0 + 10, XMM0 + 11, XMM0 + 12, XMM0 + 13, XMM0 + 14, XMM15, NO_REG};
/* clang-format on */

static bool is_native(Op op, const Type *result, const Type *operand)
{
    if (op == OP_CONVERT) {
        const Type *integer = type_is_integer(result) ? result : operand;
        bool is_x87 = result->kind == TYPE_LDOUBLE || operand->kind == TYPE_LDOUBLE;
        return integer->is_signed && (!is_x87 || type_size(integer) == 8);
    }
    return op != OP_POPCOUNT;
}

/* A symbol is reached from %rip, which takes no index and must stay within 2 GiB of it. */
static bool can_address(const Operand *address, int size)
{
    (void)size;
    if (address->symbol)
        return !address->scale && fits_signed(address->number, 24);
    return fits_signed(address->number, 31) && address->scale <= 8 &&
           !(address->scale & (address->scale - 1));
}

/* The core reorders by itself, so a rough model will do. */
static bool fits(const MachineInstr *const *issued, int count, const MachineInstr *next)
{
    enum { WIDTH = 4, MEMORY_PORTS = 2 };
    int accesses = machine_memory_operand(next) != NULL;
    for (int i = 0; i < count; i++)
        accesses += machine_memory_operand(issued[i]) != NULL;
    return count < WIDTH && accesses <= MEMORY_PORTS;
}

static const MachineStep STEPS[] = {
    {.name = "align-loops", .follows = "reschedule", .run = x86_align_loops, .level = 1},
    {0},
};

const Target TARGET_X86_64 = {
    .name = "x86_64",
    .triple = "x86_64-linux-gnu",
    .flags = (const char *const[]){NULL},

    .class_members = {REG_RANGE(RAX, R15), REG_RANGE(XMM0, ST1)},
    .allocation_order = ALLOCATION_ORDER,
    .callee_saved = REG_BIT(RBX) | REG_BIT(RBP) | REG_RANGE(R12, R15),
    .stack_pointer = RSP,
    .frame_pointer = RBP,
    .stack_align = 16,

    .pass_result = x86_pass_result,
    .pass_argument = x86_pass_argument,
    .returned_address = RAX,
    .next_variadic = x86_next_variadic,

    .is_native = is_native,
    .can_address = can_address,
    .widest_move = 16,

    .select = x86_select,
    .save_variadic = x86_save_variadic,
    .call = x86_call,
    .jump_by_table = x86_jump_by_table,
    .jump = &X86_OPCODES[X86_JUMP],
    .ret = &X86_OPCODES[X86_RET],
    .tail_calls = {&X86_OPCODES[X86_TAIL_CALL], &X86_OPCODES[X86_TAIL_CALL]},

    .constant = x86_constant,
    .address = x86_address,
    .extend = x86_extend,
    .move = x86_move,
    .load = x86_load,
    .store = x86_store,

    .plan_frame = x86_plan_frame,
    .prologue = x86_prologue,
    .epilogue = x86_epilogue,
    .prologue_can_move = true,
    .expand = x86_expand,

    .schedules_after_allocation = true,
    .fits = fits,
    .steps = STEPS,

    .print_operand = x86_print_operand,
    .comment = "#",
    .function_alignment = ".p2align 4",

};
