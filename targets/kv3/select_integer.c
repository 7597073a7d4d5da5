/* Selection of binary integer operations, with the shifts, products and widenings that fold in. */
#include "targets/kv3/kv3.h"

enum { LARGEST_SCALE_SHIFT = 4 };

static bool is_number(const Selector *selector, Value value)
{
    return select_number(selector, value, &(int64_t){0});
}

/* instr->dest = a `instruction` b */
static MachineInstr *emit(Selector *selector, Instruction instruction, const Instr *instr, Value a,
                          Value b)
{
    Operand first = kv3_register(selector, a), second = kv3_source(selector, instruction, b);
    return EMIT(&selector->out, &KV3_OPCODES[instruction], select_size(selector, instr->dest),
                kv3_register(selector, instr->dest), first, second);
}

static void emit_commuting(Selector *selector, Instruction instruction, const Instr *instr)
{
    bool swaps = is_number(selector, instr->args[0]);
    emit(selector, instruction, instr, instr->args[swaps], instr->args[!swaps]);
}

/* instr->dest = (index << shift) + base */
static void emit_scaled_sum(Selector *selector, const Instr *instr, Value index, int shift,
                            Value base)
{
    Value word = select_widened_word(selector, index);
    if (word)
        emit(selector, select_type(selector, word)->is_signed ? KV3_ADDXW : KV3_ADDXUW, instr, word,
             base)
            ->condition = shift;
    else
        emit(selector, shift ? KV3_ADDX : KV3_ADD, instr, index, base)->condition = shift;
}

void kv3_select_address(Selector *selector, const Instr *instr)
{
    if (instr->path->index_count) {
        int shift = __builtin_ctzll(type_size(instr->path->steps[0].element));
        emit_scaled_sum(selector, instr, instr->args[1], shift, instr->args[0]);
    } else {
        Operand place = select_address(selector, instr);
        kv3_address(&selector->out, select_reg(selector, instr->dest), place);
    }
}

/* The shift that stands for a product with `factor`, if addx can do it; else 0. */
static int scale_shift(int64_t factor)
{
    for (int shift = 1; shift <= LARGEST_SCALE_SHIFT; shift++)
        if (factor == 1 << shift)
            return shift;
    return 0;
}

static void emit_accumulation(Selector *selector, Instruction instruction, const Instr *instr,
                              Value start, const Instr *product)
{
    int size = select_size(selector, instr->dest);
    bool swaps = is_number(selector, product->args[0]);
    Operand a = kv3_register(selector, product->args[swaps]);
    Operand b = kv3_source(selector, instruction, product->args[!swaps]);
    Reg sum = select_temporary(selector, select_type(selector, instr->dest));
    select_into(selector, sum, start);
    EMIT(&selector->out, &KV3_OPCODES[instruction], size, operand_reg(sum), a, b);
    machine_copy(&selector->out, select_reg(selector, instr->dest), sum, size);
}

/* Tries to fold what gave `term` into its sum with `other`. */
static bool fold_term(Selector *selector, const Instr *instr, Value term, Value other)
{
    const Instr *shift = select_sole_source(selector, term, OP_SHL);
    const Instr *product = select_sole_source(selector, term, OP_MUL);
    int64_t count;
    if (shift && select_number(selector, shift->args[1], &count) && count >= 1 &&
        count <= LARGEST_SCALE_SHIFT)
        emit_scaled_sum(selector, instr, shift->args[0], (int)count, other);
    else if (product && !is_number(selector, other))
        emit_accumulation(selector, select_size(selector, term) == 8 ? KV3_MADDD : KV3_MADDW, instr,
                          other, product);
    else if (select_widened_word(selector, term) && select_sole_source(selector, term, OP_CONVERT))
        emit_scaled_sum(selector, instr, term, 0, other);
    else
        return false;
    return true;
}

static void select_sum(Selector *selector, const Instr *instr)
{
    if (!fold_term(selector, instr, instr->args[1], instr->args[0]) &&
        !fold_term(selector, instr, instr->args[0], instr->args[1]))
        emit_commuting(selector, KV3_ADD, instr);
}

static void select_difference(Selector *selector, const Instr *instr)
{
    const Instr *product = select_sole_source(selector, instr->args[1], OP_MUL);
    int size = select_size(selector, instr->dest);
    int64_t number;
    if (select_number(selector, instr->args[1], &number)) {
        int64_t negated = (int64_t)-(uint64_t)number;
        Operand source = kv3_register(selector, instr->args[0]);
        KV3(&selector->out, ADD, size, kv3_register(selector, instr->dest), source,
            operand_number(size == 4 ? (int32_t)negated : negated));
    } else if (product) {
        emit_accumulation(selector, KV3_MSBF, instr, instr->args[0], product);
    } else {
        emit(selector, KV3_SBF, instr, instr->args[1], instr->args[0]);
    }
}

static void select_product(Selector *selector, const Instr *instr)
{
    bool swaps = is_number(selector, instr->args[0]);
    Value a = instr->args[swaps], b = instr->args[!swaps];
    Value word_a = select_widened_word(selector, a), word_b = select_widened_word(selector, b);
    int64_t factor = 0;
    select_number(selector, b, &factor);
    if (factor > 1 && scale_shift(factor - 1))
        emit(selector, KV3_ADDX, instr, a, a)->condition = scale_shift(factor - 1);
    else if (word_a && select_type(selector, word_a)->is_signed && factor &&
             fits_signed(factor, 32))
        emit(selector, KV3_MULWD, instr, word_a, b);
    else if (word_a && word_b &&
             select_type(selector, word_a)->is_signed == select_type(selector, word_b)->is_signed)
        emit(selector, select_type(selector, word_a)->is_signed ? KV3_MULWD : KV3_MULUWD, instr,
             word_a, word_b);
    else
        emit(selector, select_size(selector, a) == 8 ? KV3_MULD : KV3_MULW, instr, a, b);
}

static void select_high_product(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    bool is_signed = select_type(selector, instr->dest)->is_signed;
    bool is_word = select_size(selector, instr->dest) == 4;
    Instruction instruction =
        is_word ? (is_signed ? KV3_MULWD : KV3_MULUWD) : (is_signed ? KV3_MULDT : KV3_MULUDT);
    Operand a = kv3_register(selector, instr->args[0]);
    Operand b = kv3_source(selector, instruction, instr->args[1]);
    Operand dest = kv3_register(selector, instr->dest);
    if (is_word) {
        KV3(out, SRL, 8, dest, kv3_binary(out, instruction, 8, a, b), operand_number(32));
    } else {
        EMIT(out, &KV3_OPCODES[instruction], 8, a, b)->writes = KV3_SCRATCH_PAIR;
        kv3_move(out, dest.reg, KV3_SCRATCH_HIGH, 8);
    }
}

static bool select_field(Selector *selector, const Instr *instr)
{
    Value value;
    int low, width;
    if (!select_bit_field(selector, instr, &value, &low, &width))
        return false;
    Operand source = kv3_register(selector, value);
    KV3(&selector->out, EXTFZ, 8, kv3_register(selector, instr->dest), source,
        operand_number(low + width - 1), operand_number(low));
    return true;
}

static void select_logic(Selector *selector, const Instr *instr, Instruction plain,
                         Instruction complementing)
{
    for (int side = 0; side < 2; side++) {
        const Instr *complement = select_sole_source(selector, instr->args[side], OP_COMPLEMENT);
        if (complement) {
            emit(selector, complementing, instr, complement->args[0], instr->args[!side]);
            return;
        }
    }
    emit_commuting(selector, plain, instr);
}

static void emit_by_count(Selector *selector, Instruction instruction, const Instr *instr,
                          Value value, int64_t count)
{
    int size = select_size(selector, instr->dest);
    Operand source = kv3_register(selector, value);
    EMIT(&selector->out, &KV3_OPCODES[instruction], size, kv3_register(selector, instr->dest),
         source, operand_number(count & (8 * size - 1)));
}

static void select_shift(Selector *selector, const Instr *instr)
{
    Instruction instruction = instr->op == OP_SHL                             ? KV3_SLL
                              : select_type(selector, instr->dest)->is_signed ? KV3_SRA
                                                                              : KV3_SRL;
    int64_t count;
    if (select_number(selector, instr->args[1], &count))
        emit_by_count(selector, instruction, instr, instr->args[0], count);
    else
        emit(selector, instruction, instr, instr->args[0], instr->args[1]);
}

void kv3_select_integer(Selector *selector, const Instr *instr)
{
    Value rotated;
    int count;
    if (select_size(selector, instr->dest) == 4 &&
        select_rotation(selector, instr, &rotated, &count)) {
        emit_by_count(selector, KV3_ROL, instr, rotated, count);
        return;
    }
    switch (instr->op) {
    case OP_ADD:
    case OP_PTR_ADD:
        select_sum(selector, instr);
        break;
    case OP_SUB:
        select_difference(selector, instr);
        break;
    case OP_MUL:
        select_product(selector, instr);
        break;
    case OP_MUL_HIGH:
        select_high_product(selector, instr);
        break;
    case OP_AND:
        if (!select_field(selector, instr))
            select_logic(selector, instr, KV3_AND, KV3_ANDN);
        break;
    case OP_OR:
        select_logic(selector, instr, KV3_OR, KV3_ORN);
        break;
    case OP_XOR:
        emit_commuting(selector, KV3_XOR, instr);
        break;
    case OP_SHL:
    case OP_SHR:
        select_shift(selector, instr);
        break;
    default:
        g_assert_not_reached();
    }
}
