/* Prints operands and suffixes in Kalray's syntax. targets/kv3/instructions.h has the letters. */
#include "targets/kv3/kv3.h"

#include <inttypes.h>

static const char *const RELATIONS[] = {"eq",  "ne",  "lt",  "ge",  "le",   "gt",
                                        "ltu", "geu", "leu", "gtu", "none", "any"};
static const char *const FLOAT_RELATIONS[] = {"oeq", "une", "olt", "uge", "oge", "ult"};

static void print_condition(GString *out, int condition)
{
    if (condition >= IS_EVEN)
        g_string_append(out, condition == IS_EVEN ? "even" : "odd");
    else
        g_string_append_printf(out, "%c%sz", condition >= OF_WORD ? 'w' : 'd',
                               RELATIONS[condition % OF_WORD]);
}

static void print_access_suffixes(GString *out, const MachineInstr *instr)
{
    g_string_append_c(out, "bhwdqo"[__builtin_ctz(instr->size)]);
    if (KV3_IS(instr, LOAD)) {
        if (instr->size < 8)
            g_string_append_c(out, instr->condition & LOAD_SIGNED ? 's' : 'z');
        g_string_append(out, instr->condition & LOAD_UNCACHED      ? ".u"
                             : instr->condition & LOAD_DISMISSIBLE ? ".s"
                                                                   : "");
    }
    if (machine_memory_operand(instr)->scale > 1)
        g_string_append(out, ".xs");
}

static void print_suffix(GString *out, const MachineInstr *instr, char letter)
{
    switch (letter) {
    case 'w':
        g_string_append_c(out, instr->size == 8 ? 'd' : 'w');
        break;
    case 'u':
        g_string_append(out, instr->size == 8 ? "d" : "wz");
        break;
    case 'x':
        if (instr->condition)
            g_string_append_printf(out, "x%d", 1 << instr->condition);
        break;
    case 'i':
        g_string_append(out, RELATIONS[instr->condition]);
        break;
    case 'f':
        g_string_append(out, FLOAT_RELATIONS[instr->condition]);
        break;
    case 'c':
        print_condition(out, instr->condition);
        break;
    default:
        print_access_suffixes(out, instr);
    }
}

static void print_number(GString *out, int64_t number)
{
    if (fits_signed(number, 32))
        g_string_append_printf(out, "%" PRId64, number);
    else
        g_string_append_printf(out, "0x%" PRIx64, number);
}

static void print_memory(GString *out, const Operand *memory)
{
    if (memory->index != NO_REG)
        g_string_append_printf(out, "$r%d", memory->index);
    else
        print_number(out, memory->number);
    g_string_append_printf(out, "[$r%d]", memory->reg);
}

/* `b` and `o` ask for the base and offset of an address, and `r` for all registers of an access. */
void kv3_print_operand(GString *out, const MachineInstr *instr, const Operand *operand, char letter)
{
    if (!operand) {
        print_suffix(out, instr, letter);
    } else if (operand->kind == OPERAND_REGISTER || letter == 'b') {
        g_string_append_printf(out, "$r%d", operand->reg);
        for (int i = 1; letter == 'r' && i < instr->size / 8; i++)
            g_string_append_printf(out, "r%d", operand->reg + i);
    } else if (operand->kind == OPERAND_NUMBER || letter == 'o') {
        print_number(out, operand->number);
    } else if (operand->kind == OPERAND_SYMBOL) {
        print_symbol(out, operand->symbol, operand->number);
    } else {
        print_memory(out, operand);
    }
}
