/* What RISC-V selects otherwise than targets/risc/ would: mostly pairs of shifts. */
#include "targets/riscv64/riscv64.h"

/* A mask that is too wide for an immediate is still best in a loop, which builds it only once. */
static bool select_mask(Selector *selector, const Instr *instr)
{
    int64_t mask;
    if (!select_number(selector, instr->args[1], &mask) || rv_is_immediate(mask) || mask < 0 ||
        (mask & ((uint64_t)mask + 1)))
        return false;
    Value value;
    int low, width;
    if (!select_bit_field(selector, instr, &value, &low, &width)) {
        value = instr->args[0];
        low = 0;
        width = __builtin_popcountll(mask);
        if (selector->out.function->blocks.at[selector->block].loop != NO_LOOP ||
            select_significant_bits(selector, value) <= width)
            return false;
    }
    rv_shift_twice(&selector->out, select_reg(selector, instr->dest), select_reg(selector, value),
                   64 - low - width, RISC_SHR, 64 - width);
    return true;
}

/* An unsigned index is widened by two shifts, of which the second can scale it too. */
static bool select_scaled_word(Selector *selector, const Instr *instr)
{
    Value word = select_widened_word(selector, instr->args[0]);
    int instruction, count;
    if (!word || select_type(selector, word)->is_signed ||
        select_significant_bits(selector, word) < 32 ||
        !select_sole_source(selector, instr->args[0], OP_CONVERT) ||
        !risc_shifts_by_constant(selector, instr, &instruction, &count) || count > 32)
        return false;
    rv_shift_twice(&selector->out, select_reg(selector, instr->dest), select_reg(selector, word),
                   32, RISC_SHR, 32 - count);
    return true;
}

/* By a neighbour of a power of two. */
static bool select_product(Selector *selector, const Instr *instr)
{
    int64_t factor;
    if (!select_number(selector, instr->args[1], &factor) || factor < 3)
        return false;
    bool adds = __builtin_popcountll(factor - 1) == 1;
    uint64_t power = (uint64_t)factor + (adds ? -1 : 1);
    if (power & (power - 1))
        return false;
    Operand value = risc_register(selector, instr->args[0]);
    Operand shifted =
        rv_compute(&selector->out, RISC_SHL, 8, value, operand_number(__builtin_ctzll(power)));
    RISC(&selector->out, adds ? RISC_ADD : RISC_SUB, select_size(selector, instr->dest),
         risc_register(selector, instr->dest), shifted, value);
    return true;
}

/* A sum of 8 bytes that is only cut to 4 can be one of 4. */
static bool select_cut_sum(Selector *selector, const Instr *instr)
{
    const Instr *sum = select_sole_source(selector, instr->args[0], OP_ADD);
    sum = sum ? sum : select_sole_source(selector, instr->args[0], OP_SUB);
    const Type *type = select_type(selector, instr->dest);
    if (!sum || type_is_floating(select_type(selector, sum->dest)) || type_is_floating(type) ||
        type_size(type) != 4)
        return false;
    Instr shorter = *sum;
    shorter.dest = instr->dest;
    risc_select_arithmetic(selector, &shorter);
    return true;
}

/* There is no reservation of less than 4 bytes, so a narrow swap changes part of a word. */
static void select_compare_swap(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    int size = select_size(selector, instr->args[1]);
    Operand address = risc_register(selector, instr->args[0]);
    Operand expected = risc_register(selector, instr->args[1]);
    Operand flips = rv_compute(out, RISC_XOR, 8, expected, risc_register(selector, instr->args[2]));
    Operand mask = risc_temporary(out), old = risc_temporary(out);
    rv_constant(out, mask.reg, size < 4 ? (1 << 8 * size) - 1 : -1, 8);
    if (size >= 4) {
        RISC(out, RV_COMPARE_SWAP, size, old, address, mask, expected, flips);
        risc_select_atomic_result(selector, instr, old.reg);
        return;
    }
    /* A shift of a word takes its count modulo 32. */
    Operand shift = rv_compute(out, RISC_SHL, 8, address, operand_number(3));
    address = rv_compute(out, RISC_AND, 8, address, operand_number(-4));
    expected = rv_compute(out, RISC_SHL, 4, rv_compute(out, RISC_AND, 8, expected, mask), shift);
    flips = rv_compute(out, RISC_SHL, 4, rv_compute(out, RISC_AND, 8, flips, mask), shift);
    mask = rv_compute(out, RISC_SHL, 4, mask, shift);
    RISC(out, RV_COMPARE_SWAP, 4, old, address, mask, expected, flips);
    risc_select_atomic_result(selector, instr, rv_compute(out, RISC_SHR, 4, old, shift).reg);
}

static bool select_own(Selector *selector, const Instr *instr)
{
    switch (instr->op) {
    case OP_CONVERT:
        return select_cut_sum(selector, instr);
    case OP_AND:
        return select_mask(selector, instr);
    case OP_SHL:
        return select_scaled_word(selector, instr);
    case OP_MUL:
        return select_scaled_word(selector, instr) || select_product(selector, instr);
    case OP_MOD:
        risc_select_plainly(
            selector, select_type(selector, instr->dest)->is_signed ? RV_REM : RV_UREM, instr);
        return true;
    case OP_BRANCH:
        rv_select_branch(selector, instr);
        return true;
    case OP_VA_START:
        rv_start_variadic(selector, instr->args[0]);
        return true;
    case OP_ATOMIC_CAS:
        select_compare_swap(selector, instr);
        return true;
    default:
        return false;
    }
}

void rv_select(Selector *selector, const Instr *instr)
{
    Value args[2];
    Instr ordered = risc_with_constant_last(selector, instr, args);
    if (OPS[instr->op].signature == SIG_COMPARE)
        rv_select_compare(selector, instr);
    else if (!select_own(selector, &ordered))
        risc_select(selector, &ordered);
}
