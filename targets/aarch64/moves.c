/* Immediates, constants, extensions and jump tables, and what is expanded after allocation. */
#include "targets/aarch64/aarch64.h"

#include <string.h>

enum { CHUNK_BITS = 16, CHUNK = 0xffff, ADDEND = 0xfff, ADDEND_BITS = 12 };

static uint64_t rotated(uint64_t bits, int count)
{
    return bits << count | bits >> (64 - count);
}

/* A logical immediate repeats an element that is one run of ones, rotated. */
static bool is_bit_pattern(uint64_t bits, int size)
{
    if (size == 4)
        bits = (uint32_t)bits * UINT64_C(0x100000001);
    int period = 64;
    while (period > 2 && bits == rotated(bits, period / 2))
        period /= 2;
    return __builtin_popcountll(bits ^ rotated(bits, 1)) == 2 * 64 / period;
}

bool a64_takes_number(int instruction, int64_t number, int size)
{
    if (instruction == RISC_ADD || instruction == RISC_SUB)
        return !(number & ~ADDEND) || !(number & ~(ADDEND << ADDEND_BITS));
    return (instruction == RISC_AND || instruction == RISC_OR || instruction == RISC_XOR) &&
           is_bit_pattern(number, size);
}

double a64_float_value(int64_t bits, int size)
{
    uint32_t word = (uint32_t)bits;
    float single;
    double wide;
    memcpy(&single, &word, sizeof single);
    memcpy(&wide, &bits, sizeof wide);
    return size == 4 ? single : wide;
}

/* fmov takes four bits of fraction, from 1/8 up to 31. */
static bool is_float_immediate(int64_t bits, int size)
{
    double magnitude = ABS(a64_float_value(bits, size));
    return magnitude >= 0.125 && magnitude < 32 && __builtin_ctzll(bits) >= (size == 4 ? 19 : 48);
}

void a64_constant(Emitter *out, Reg to, int64_t bits, int size)
{
    if (!risc_is_float(out, to))
        RISC(out, A64_NUMBER, size, operand_reg(to), operand_number(bits));
    else if (size > 8)
        RISC(out, A64_VECTOR_ZERO, size, operand_reg(to));
    else if (is_float_immediate(bits, size))
        RISC(out, A64_FLOAT_NUMBER, size, operand_reg(to), operand_number(bits));
    else
        risc_float_constant(out, to, bits, size);
}

void a64_extend(Emitter *out, Reg to, Reg from, int size, bool is_signed)
{
    if (size == 4)
        RISC(out, is_signed ? A64_EXTEND_WORD : A64_CLEAR_UPPER, is_signed ? 8 : 4, operand_reg(to),
             operand_reg(from));
    else if (is_signed)
        RISC(out, A64_EXTEND_SIGNED, size, operand_reg(to), operand_reg(from));
    else
        RISC(out, RISC_AND, 4, operand_reg(to), operand_reg(from),
             operand_number((1 << 8 * size) - 1));
}

static int64_t chunk_at(int64_t number, int shift)
{
    return number >> shift & CHUNK;
}

/* A mov sets one chunk of 16 bits, and the others to zeroes or ones. A movk mends one more. */
static void build_number(Emitter *out, Operand to, int64_t number, int size)
{
    if (!(number >> 32)) {
        number = (int32_t)number;
        size = 4;
    }
    int balance = 0;
    for (int shift = 0; shift < 8 * size; shift += CHUNK_BITS)
        balance += (chunk_at(number, shift) == CHUNK) - (chunk_at(number, shift) == 0);
    int64_t filler = balance > 0 ? -1 : 0, first = number;
    if (number != filler && !is_bit_pattern(number, size)) {
        int lowest = __builtin_ctzll(number ^ filler) / CHUNK_BITS * CHUNK_BITS;
        first = filler ^ ((number ^ filler) & (int64_t)((uint64_t)CHUNK << lowest));
    }
    RISC(out, A64_NUMBER, size, to, operand_number(size == 4 ? (int32_t)first : first));
    for (int shift = 0; shift < 8 * size; shift += CHUNK_BITS)
        if (chunk_at(number, shift) != chunk_at(first, shift))
            RISC(out, A64_MOVK, size, to, operand_number(chunk_at(number, shift)),
                 operand_number(shift));
}

void a64_add_number(Emitter *out, Reg to, Reg from, int64_t number)
{
    int instruction = number < 0 ? RISC_SUB : RISC_ADD;
    int64_t distance = number < 0 ? (int64_t)-(uint64_t)number : number;
    Operand sum = operand_reg(to), base = operand_reg(from), rest = operand_number(distance);
    if (distance >> 2 * ADDEND_BITS) {
        rest = operand_reg(A64_SCRATCH);
        build_number(out, rest, distance, 8);
    } else if (!a64_takes_number(instruction, distance, 8)) {
        /* The stack pointer moves in one step, so that it is always as the CFI says. */
        Operand partial = to == A64_SP ? operand_reg(A64_SCRATCH) : sum;
        RISC(out, instruction, 8, partial, base, operand_number(distance & ~ADDEND));
        base = partial;
        rest.number &= ADDEND;
    }
    RISC(out, instruction, 8, sum, base, rest);
}

void a64_jump_by_table(Emitter *out, Reg index, const Symbol *table)
{
    Operand start = risc_temporary(out), entry = operand_memory(start.reg, 0);
    risc_address(out, start.reg, operand_symbol(table, 0));
    entry.index = index;
    entry.scale = 4;
    risc_jump_by_entry(out, start, entry);
}

void a64_expand(Emitter *out, const MachineInstr *instr)
{
    if (a64_is(instr, A64_NUMBER))
        build_number(out, instr->operands[0], instr->operands[1].number, instr->size);
    else if (a64_is(instr, A64_TEST_AND_BRANCH) || a64_is(instr, A64_TEST_AND_CHOOSE))
        a64_expand_test(out, instr);
    else
        risc_expand(out, instr);
}
