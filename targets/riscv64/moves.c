/* Constants, extensions, large offsets and jump tables. */
#include "targets/riscv64/riscv64.h"

Operand rv_compute(Emitter *out, int instruction, int size, Operand left, Operand right)
{
    Operand result = risc_temporary(out);
    RISC(out, instruction, size, result, left, right);
    return result;
}

void rv_shift_twice(Emitter *out, Reg to, Reg from, int up, int instruction, int down)
{
    Operand raised = rv_compute(out, RISC_SHL, 8, operand_reg(from), operand_number(up));
    RISC(out, instruction, 8, operand_reg(to), raised, operand_number(down));
}

/* What would take more than three instructions is loaded instead. */
static void integer_constant(Emitter *out, Operand to, int64_t number)
{
    if (fits_signed(number, 32)) {
        RISC(out, RV_NUMBER, 8, to, operand_number(number));
        return;
    }
    int up = __builtin_ctzll(number), down = __builtin_clzll(number);
    int64_t filled = (int64_t)~(~(uint64_t)number << down);
    if (fits_signed(filled, 12))
        RISC(out, RV_NUMBER_DOWN, 8, to, operand_number(filled), operand_number(down));
    else if (fits_signed(number >> up, 32))
        RISC(out, RV_NUMBER_UP, 8, to, operand_number(number >> up), operand_number(up));
    else
        RISC(out, RV_LITERAL, 8, to, risc_literal(out, number, 8));
}

void rv_constant(Emitter *out, Reg to, int64_t bits, int size)
{
    if (risc_is_float(out, to))
        risc_float_constant(out, to, bits, size);
    else
        integer_constant(out, operand_reg(to), bits);
}

void rv_extend(Emitter *out, Reg to, Reg from, int size, bool is_signed)
{
    int spare = 64 - 8 * size;
    if (size == 4 && is_signed)
        RISC(out, RV_EXTEND_WORD, 4, operand_reg(to), operand_reg(from));
    else if (size == 1 && !is_signed)
        RISC(out, RISC_AND, 4, operand_reg(to), operand_reg(from), operand_number(UINT8_MAX));
    else
        rv_shift_twice(out, to, from, spare, is_signed ? RISC_SAR : RISC_SHR, spare);
}

void rv_add_number(Emitter *out, Reg to, Reg from, int64_t number)
{
    Operand addend = operand_number(number);
    if (!rv_is_immediate(number)) {
        addend = operand_reg(RV_T0);
        integer_constant(out, addend, number);
    }
    RISC(out, RISC_ADD, 8, operand_reg(to), operand_reg(from), addend);
}

void rv_jump_by_table(Emitter *out, Reg index, const Symbol *table)
{
    Operand start = risc_temporary(out);
    risc_address(out, start.reg, operand_symbol(table, 0));
    Operand offset = rv_compute(out, RISC_SHL, 8, operand_reg(index), operand_number(2));
    risc_jump_by_entry(out, start,
                       operand_memory(rv_compute(out, RISC_ADD, 8, start, offset).reg, 0));
}
