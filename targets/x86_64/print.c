/* Operands in AT&T syntax. targets/x86_64/instructions.h explains the letters. */
#include "targets/x86_64/x86_64.h"

#include <inttypes.h>
#include <string.h>

static const char SIZE_LETTERS[] = "bwlq";

static void print_reg(GString *out, Reg reg, int size)
{
    static const char *const old[4][8] = {{"al", "dl", "cl", "bl", "sil", "dil", "bpl", "spl"},
                                          {"ax", "dx", "cx", "bx", "si", "di", "bp", "sp"},
                                          {"eax", "edx", "ecx", "ebx", "esi", "edi", "ebp", "esp"},
                                          {"rax", "rdx", "rcx", "rbx", "rsi", "rdi", "rbp", "rsp"}};
    static const char *const suffixes[] = {"b", "w", "d", ""};
    if (reg >= XMM0) {
        g_string_append_printf(out, "%%xmm%d", reg - XMM0);
    } else if (reg >= R8) {
        g_string_append_printf(out, "%%r%d%s", reg, suffixes[__builtin_ctz(size)]);
    } else {
        g_string_append_c(out, '%');
        g_string_append(out, old[__builtin_ctz(size)][reg]);
    }
}

static void print_memory(GString *out, const Operand *memory)
{
    if (memory->symbol) {
        print_symbol(out, memory->symbol, memory->number);
        g_string_append(out, "(%rip)");
        return;
    }
    if (memory->number)
        g_string_append_printf(out, "%" PRId64, memory->number);
    g_string_append_c(out, '(');
    if (memory->reg != NO_REG)
        print_reg(out, memory->reg, 8);
    if (memory->scale) {
        g_string_append_c(out, ',');
        print_reg(out, memory->index, 8);
    }
    if (memory->scale > 1)
        g_string_append_printf(out, ",%d", memory->scale);
    g_string_append_c(out, ')');
}

static void print_suffix(GString *out, const MachineInstr *instr, char letter)
{
    static const char *const conditions[] = {
        [CC_B] = "b", [CC_AE] = "ae", [CC_E] = "e",   [CC_NE] = "ne", [CC_BE] = "be",
        [CC_A] = "a", [CC_L] = "l",   [CC_GE] = "ge", [CC_LE] = "le", [CC_G] = "g"};
    static const char *const masks[] = {
        [CC_E] = "eq", [CC_NE] = "neq", [CC_L] = "lt", [CC_LE] = "le"};
    int size = instr->size;
    if (letter == 's')
        g_string_append_c(out, SIZE_LETTERS[__builtin_ctz(size)]);
    else if (letter == 'f')
        g_string_append(out, size == 4 ? "ss" : size == 8 ? "sd" : "ups");
    else if (letter == 't')
        g_string_append_c(out, size == 4 ? 's' : size == 8 ? 'l' : 't');
    else
        g_string_append(out, (letter == 'c' ? conditions : masks)[instr->condition]);
}

void x86_print_operand(GString *out, const MachineInstr *instr, const Operand *operand, char letter)
{
    if (!operand) {
        print_suffix(out, instr, letter);
        return;
    }
    if (operand->kind == OPERAND_SYMBOL) {
        print_symbol(out, operand->symbol, 0);
        g_string_append(out, operand->modifier ? "@PLT" : "");
        return;
    }
    if (letter == 'C')
        g_string_append_c(out, '*');
    const char *sized = letter ? strchr(SIZE_LETTERS, letter) : NULL;
    if (operand->kind == OPERAND_REGISTER)
        print_reg(out, operand->reg, sized ? 1 << (sized - SIZE_LETTERS) : instr->size);
    else if (operand->kind == OPERAND_NUMBER)
        g_string_append_printf(out, "$%" PRId64, operand->number);
    else
        print_memory(out, operand);
}
