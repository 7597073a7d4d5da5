/* Kalray's KV3 (kv3-1, "Coolidge"), for programs that are linked at a fixed address. */
#include "targets/kv3/loops.h"

const Opcode KV3_OPCODES[KV3_COUNT] = {
#define INSTRUCTION(name, text, class, immediates, ...)                                            \
    {.format = text,                                                                               \
     .unit = ISSUE_##class + ISSUE_CLASS_COUNT * IMMEDIATE_##immediates,                           \
     __VA_ARGS__},
#include "targets/kv3/instructions.h"
#undef INSTRUCTION
};

/* The build makes these from targets/kv3/include/. */
extern const char KV3_SYSROOT[];
extern const char *const KV3_HEADERS[];

/* clang-format off */
static const Reg ALLOCATION_ORDER[] = {
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, KV3_RESULT_ADDRESS,
    32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47,
    48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63,
    20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 18, 19, KV3_FP, NO_REG};

/* libclang knows no KV3. Bare RISC-V has its data model and va_list, once these are applied. */
static const char *const PARSER_FLAGS[] = {
    "-fsigned-char", "-Xclang", "-mlong-double-64", "-march=rv64ia", "-mabi=lp64",
    "-nostdlibinc", "-iwithsysroot/include", "-iwithsysroot/usr/include",
    "-U__riscv", "-U__riscv_a", "-U__riscv_i", "-U__riscv_xlen", "-U__riscv_atomic",
    "-U__riscv_arch_test", "-U__riscv_cmodel_medlow", "-U__riscv_float_abi_soft",
    "-U__riscv_misaligned_avoid",
    "-D__KVX__=3", "-D__kvx__=3", "-D__KV3__=1", "-D__kv3__=1", "-D__KV3_64__=1", "-D__kv3_1__=1",
    "-D__kvxarch_kv3_1=1", NULL};
/* clang-format on */

static bool is_native(Op op, const Type *result, const Type *operand)
{
    if (op == OP_CONVERT)
        return type_size(result) == type_size(operand);
    return op != OP_DIV && op != OP_MOD && op != OP_SQRT;
}

/* A base takes any offset, or else an index. */
static bool can_address(const Operand *address, int size)
{
    if (address->symbol || !address->scale)
        return !address->symbol;
    if (address->slot || address->number)
        return false;
    return size ? address->scale == 1 || address->scale == size
                : address->scale <= 16 && !(address->scale & (address->scale - 1));
}

static void allow_bundles(MachineFunction *function)
{
    function->has_bundles = true;
}

static const MachineStep STEPS[] = {
    {"bundle", .follows = "select", .run = allow_bundles, .level = 1},
    {"dismissible-loads", .follows = "refine", .run = kv3_speculate_loads,
     .level = LEVEL_ON_REQUEST},
    {"speculate", .follows = "refine", .run = kv3_speculate, .level = 2},
    {"unroll-loops", .follows = "refine", .run = kv3_unroll, .level = 2},
    {"hardware-loops", .follows = "refine", .run = kv3_count_loops, .level = 1},
    {"drop-tags", .follows = "schedule", .run = kv3_drop_tags},
    {"trim-extensions", .follows = "allocate", .run = kv3_trim_extensions, .level = 1},
    {"loopdo", .follows = "frame", .run = kv3_place_loopdo},
    {0},
};

const Target TARGET_KV3 = {
    .name = "kv3",
    .triple = "riscv64-unknown-elf",
    .flags = PARSER_FLAGS,
    .sysroot = KV3_SYSROOT,
    .headers = KV3_HEADERS,

    .class_members = {[CLASS_GENERAL] = ~(RegSet)0},
    .allocation_order = ALLOCATION_ORDER,
    .callee_saved = REG_BIT(KV3_FP) | REG_RANGE(18, 31),
    .stack_pointer = KV3_SP,
    .frame_pointer = KV3_FP,
    .stack_align = KV3_STACK_ALIGN,

    .pass_result = kv3_pass_result,
    .pass_argument = kv3_pass_argument,
    .returned_address = NO_REG,
    .next_variadic = kv3_next_variadic,

    .is_native = is_native,
    .can_address = can_address,
    .widest_move = 8,

    .select = kv3_select,
    .save_variadic = kv3_save_variadic,
    .call = kv3_call,
    .jump_by_table = kv3_jump_by_table,
    .tables_are_absolute = true,
    .jump = &KV3_OPCODES[KV3_GOTO],
    .ret = &KV3_OPCODES[KV3_RET],
    .tail_calls = {&KV3_OPCODES[KV3_TAIL_CALL], &KV3_OPCODES[KV3_TAIL_ICALL]},

    .constant = kv3_constant,
    .address = kv3_address,
    .extend = kv3_extend,
    .move = kv3_move,
    .load = kv3_load,
    .store = kv3_store,

    .plan_frame = kv3_plan_frame,
    .prologue = kv3_prologue,
    .epilogue = kv3_epilogue,
    .prologue_can_move = true,

    .unrolls_loops = true,
    .schedules_before_allocation = true,
    .schedules_after_allocation = true,
    .fits = kv3_fits,
    .latency = kv3_latency,
    .steps = STEPS,

    .print_operand = kv3_print_operand,
    .comment = "#",
    .bundle_end = ";;",
    .function_alignment = ".balign 8",
    .longest_line = 12,
};
