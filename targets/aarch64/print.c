/* Operands and suffixes. targets/aarch64/instructions.h explains the letters. */
#include "targets/aarch64/aarch64.h"

#include <inttypes.h>

static const char *const MODIFIERS[] = {
    [A64_LSL] = "lsl", [A64_ASR] = "asr",   [A64_LSR] = "lsr",
    [A64_ROR] = "ror", [A64_SXTW] = "sxtw", [A64_UXTW] = "uxtw"};

static const char *suffix(const MachineInstr *instr, char letter)
{
    static const char *const conditions[] = {"eq", "ne", "hs", "lo", "mi", "pl", "vs",
                                             "vc", "hi", "ls", "ge", "lt", "gt", "le"};
    if (letter == 'c')
        return conditions[instr->condition];
    if (letter == 'z')
        return instr->condition == A64_EQ ? "z" : "nz";
    if (letter == 'n')
        return instr->size > 8 ? "16b" : "8b";
    if (instr->size < 4)
        return instr->size == 1 ? "b" : "h";
    return letter == 's' ? "w" : "";
}

/* NO_REG is the zero register. */
static void print_reg(GString *out, Reg reg, int size)
{
    if (reg >= A64_V0)
        g_string_append_printf(out, "%c%d", size ? "bhsdq"[__builtin_ctz(size)] : 'v',
                               reg - A64_V0);
    else if (reg == A64_SP)
        g_string_append(out, "sp");
    else if (reg == NO_REG)
        g_string_append(out, size == 8 ? "xzr" : "wzr");
    else
        g_string_append_printf(out, "%c%d", size == 8 ? 'x' : 'w', reg);
}

static void print_modified(GString *out, Reg reg, int size, int modifier, int64_t count)
{
    bool is_extended = modifier == A64_SXTW || modifier == A64_UXTW;
    print_reg(out, reg, is_extended ? 4 : size);
    if (is_extended || count)
        g_string_append_printf(out, ", %s", MODIFIERS[modifier ? modifier : A64_LSL]);
    if (count)
        g_string_append_printf(out, " %" PRId64, count);
}

static void print_memory(GString *out, const Operand *memory)
{
    g_string_append_c(out, '[');
    print_reg(out, memory->reg, 8);
    if (memory->modifier == A64_POST_INDEX) {
        g_string_append_printf(out, "], %" PRId64, memory->number);
        return;
    }
    if (memory->symbol) {
        g_string_append(out, ", :lo12:");
        print_symbol(out, memory->symbol, 0);
    } else if (memory->scale) {
        g_string_append(out, ", ");
        print_modified(out, memory->index, 8, memory->modifier, __builtin_ctz(memory->scale));
    } else if (memory->number) {
        g_string_append_printf(out, ", %" PRId64, memory->number);
    }
    g_string_append(out, memory->modifier == A64_PRE_INDEX ? "]!" : "]");
}

static int register_size(const MachineInstr *instr, char letter)
{
    switch (letter) {
    case 'w':
        return 4;
    case 'x':
        return 8;
    case 'h':
        return instr->size / 2;
    case 'o':
        return instr->condition;
    case 'v':
        return 0;
    default:
        return instr->size;
    }
}

void a64_print_operand(GString *out, const MachineInstr *instr, const Operand *operand, char letter)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    if (!operand)
        g_string_append(out, suffix(instr, letter));
    else if (operand->kind == OPERAND_SYMBOL)
        print_symbol(out, operand->symbol, operand->number);
    else if (operand->kind == OPERAND_MEMORY)
        print_memory(out, operand);
    else if (operand->kind == OPERAND_REGISTER || operand->modifier == RISC_ZERO_REGISTER)
        print_modified(out, operand->reg, register_size(instr, letter), operand->modifier,
                       operand->number);
    else if (letter == 'f')
        g_string_append(out, g_ascii_formatd(text, sizeof text, "%.7f",
                                             a64_float_value(operand->number, instr->size)));
    else
        g_string_append_printf(out, "%" PRId64, operand->number);
}
