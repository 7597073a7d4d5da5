/* Operands and suffixes. targets/riscv64/instructions.h explains the letters. */
#include "targets/riscv64/riscv64.h"

#include <inttypes.h>

/* clang-format off */
static const char *const REGISTERS[] = {
    "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1",
    "a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7",
    "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
    "ft0", "ft1", "ft2", "ft3", "ft4", "ft5", "ft6", "ft7", "fs0", "fs1",
    "fa0", "fa1", "fa2", "fa3", "fa4", "fa5", "fa6", "fa7",
    "fs2", "fs3", "fs4", "fs5", "fs6", "fs7", "fs8", "fs9", "fs10", "fs11",
    "ft8", "ft9", "ft10", "ft11"};
/* clang-format on */

static const char *suffix(const MachineInstr *instr, char letter)
{
    static const char *const conditions[] = {"eq", "ne",  "lt",  "ge",  "gt",
                                             "le", "ltu", "geu", "gtu", "leu"};
    static const char *const accesses[] = {[1] = "b", [2] = "h", [4] = "w", [8] = "d"};
    int size = g_ascii_isupper(letter) ? instr->condition : instr->size;
    const Operand *last = &instr->operands[instr->operand_count - 1];
    switch (g_ascii_tolower(letter)) {
    case 'w':
        return size == 4 ? "w" : "";
    case 'i':
        return last->kind == OPERAND_NUMBER && !last->modifier ? "i" : "";
    case 'c':
        return conditions[instr->condition];
    case 'b':
        return accesses[size];
    case 'f':
        return size == 4 ? "s" : "d";
    case 'l':
        return size == 4 ? "w" : "l";
    case 'j':
        return instr->flags & MACHINE_FAR ? "jump" : "j";
    default:
        return instr->flags & MACHINE_FAR ? ", t0" : "";
    }
}

void rv_print_operand(GString *out, const MachineInstr *instr, const Operand *operand, char letter)
{
    if (!operand)
        g_string_append(out, suffix(instr, letter));
    else if (operand->kind == OPERAND_SYMBOL)
        print_symbol(out, operand->symbol, operand->number);
    else if (operand->kind == OPERAND_MEMORY)
        g_string_append_printf(out, "%" PRId64 "(%s)", operand->number, REGISTERS[operand->reg]);
    else if (operand->kind == OPERAND_REGISTER)
        g_string_append(out, REGISTERS[operand->reg]);
    else if (operand->modifier == RISC_ZERO_REGISTER)
        g_string_append(out, "zero");
    else
        g_string_append_printf(out, "%" PRId64, operand->number);
}
