/* What AArch64 selects otherwise than targets/risc/ would: mostly two operations in one. */
#include "targets/aarch64/aarch64.h"

enum { MOST_EXTENDED_SHIFT = 4 };

static A64Modifier extension_of(const Selector *selector, Value word)
{
    return select_type(selector, word)->is_signed ? A64_SXTW : A64_UXTW;
}

/* value << count as the last operand of an addition, with the widening that gave the value. */
static Operand scaled_addend(Selector *selector, Value value, int count)
{
    Value word = count <= MOST_EXTENDED_SHIFT ? select_widened_word(selector, value) : NO_VALUE;
    Operand operand = risc_register(selector, word ? word : value);
    operand.modifier = word ? extension_of(selector, word) : count ? A64_LSL : 0;
    operand.number = count;
    return operand;
}

bool a64_fold_operand(Selector *selector, int instruction, Value value, Operand *operand)
{
    const Instr *source = select_source(selector, value);
    if (!source || !select_sole_source(selector, value, source->op))
        return false;
    bool adds = instruction == RISC_ADD || instruction == RISC_SUB;
    bool is_logical = !adds && instruction != RISC_NEG;
    int shift = RISC_SHL, count = 0;
    Value inner;
    if (adds && select_widened_word(selector, value)) {
        *operand = scaled_addend(selector, value, 0);
    } else if (is_logical && select_rotation(selector, source, &inner, &count)) {
        *operand = risc_register(selector, inner);
        operand->modifier = A64_ROR;
        operand->number = 8 * select_size(selector, value) - count;
    } else if (!risc_shifts_by_constant(selector, source, &shift, &count)) {
        return false;
    } else if (adds && shift == RISC_SHL) {
        *operand = scaled_addend(selector, source->args[0], count);
    } else {
        *operand = risc_register(selector, source->args[0]);
        operand->modifier = shift == RISC_SHL ? A64_LSL : shift == RISC_SAR ? A64_ASR : A64_LSR;
        operand->number = count;
    }
    return true;
}

Operand a64_select_address(Selector *selector, const Instr *access)
{
    Operand memory = select_address(selector, access);
    Value word = memory.scale ? select_widened_word(selector, access->args[1]) : NO_VALUE;
    if (word) {
        memory.index = select_reg(selector, word);
        memory.modifier = extension_of(selector, word);
    } else if (memory.symbol) {
        Operand page = risc_temporary(&selector->out);
        RISC(&selector->out, A64_PAGE, 8, page, operand_symbol(memory.symbol, 0));
        memory.reg = page.reg;
    }
    return memory;
}

/* instr->dest = left `instruction` right */
static void emit(Selector *selector, int instruction, const Instr *instr, Value left, Operand right)
{
    Operand first = risc_register(selector, left);
    RISC(&selector->out, instruction, select_size(selector, instr->dest),
         risc_register(selector, instr->dest), first, right);
}

static bool has_immediate(const Selector *selector, const Instr *instr, int instruction)
{
    int64_t number;
    int size = select_size(selector, instr->dest);
    return select_number(selector, instr->args[1], &number) &&
           (a64_takes_number(instruction, number, size) ||
            (instruction <= RISC_SUB &&
             a64_takes_number(instruction, (int64_t)-(uint64_t)number, size)));
}

static bool select_with_folded_operand(Selector *selector, const Instr *instr, int instruction)
{
    if (has_immediate(selector, instr, instruction))
        return false;
    for (int side = 1; side >= (instr->op == OP_SUB); side--) {
        Operand folded;
        if (a64_fold_operand(selector, instruction, instr->args[side], &folded)) {
            emit(selector, instruction, instr, instr->args[!side], folded);
            return true;
        }
    }
    return false;
}

/* The word that a factor was widened from, or the factor if it is a constant that could be one. */
static Value narrow_factor(const Selector *selector, Value factor, bool is_signed)
{
    int64_t number;
    if (select_number(selector, factor, &number))
        return number == (is_signed ? (int32_t)number : (int64_t)(uint32_t)number) ? factor
                                                                                   : NO_VALUE;
    Value word = select_widened_word(selector, factor);
    return word && select_type(selector, word)->is_signed == is_signed ? word : NO_VALUE;
}

static bool is_product_of_words(const Selector *selector, const Instr *product, bool is_signed)
{
    return select_size(selector, product->dest) == 8 &&
           narrow_factor(selector, product->args[0], is_signed) &&
           narrow_factor(selector, product->args[1], is_signed);
}

/* dest = start + product, or minus it. */
static void emit_accumulation(Selector *selector, Value dest, Operand start, const Instr *product,
                              bool subtracts)
{
    bool is_signed = is_product_of_words(selector, product, true);
    bool is_long = is_signed || is_product_of_words(selector, product, false);
    Operand factors[2];
    for (int i = 0; i < 2; i++)
        factors[i] =
            risc_register(selector, is_long ? narrow_factor(selector, product->args[i], is_signed)
                                            : product->args[i]);
    int instruction = !is_long ? A64_MADD : is_signed ? A64_SMADDL : A64_UMADDL;
    RISC(&selector->out, instruction + subtracts, select_size(selector, dest),
         risc_register(selector, dest), factors[0], factors[1], start);
}

static bool select_sum(Selector *selector, const Instr *instr, int instruction)
{
    if (select_with_folded_operand(selector, instr, instruction))
        return true;
    bool subtracts = instruction == RISC_SUB;
    for (int side = 1; side >= subtracts && !has_immediate(selector, instr, instruction); side--) {
        const Instr *product = select_sole_source(selector, instr->args[side], OP_MUL);
        if (product) {
            emit_accumulation(selector, instr->dest, risc_register(selector, instr->args[!side]),
                              product, subtracts);
            return true;
        }
    }
    return false;
}

static void emit_field(Selector *selector, int instruction, const Instr *instr, Value value,
                       int low, int width)
{
    Operand source = risc_register(selector, value);
    RISC(&selector->out, instruction, select_size(selector, instr->dest),
         risc_register(selector, instr->dest), source, operand_number(low), operand_number(width));
}

/* A left shift of a widened word, or of the low bits of a value. */
static bool select_placement(Selector *selector, const Instr *instr)
{
    int shift, count, bits = 8 * select_size(selector, instr->dest);
    if (!risc_shifts_by_constant(selector, instr, &shift, &count))
        return false;
    Value word = select_widened_word(selector, instr->args[0]);
    const Instr *masking = select_sole_source(selector, instr->args[0], OP_AND);
    int64_t mask;
    if (word)
        emit_field(selector,
                   select_type(selector, word)->is_signed ? A64_PLACE_SIGNED : A64_PLACE_UNSIGNED,
                   instr, word, count, MIN(32, bits - count));
    else if (masking && select_number(selector, masking->args[1], &mask) && mask > 0 &&
             !(mask & ((uint64_t)mask + 1)))
        emit_field(selector, A64_PLACE_UNSIGNED, instr, masking->args[0], count,
                   MIN(__builtin_popcountll(mask), bits - count));
    else
        return false;
    return true;
}

static bool select_product(Selector *selector, const Instr *instr)
{
    int64_t factor;
    int shift, count;
    if (risc_shifts_by_constant(selector, instr, &shift, &count))
        return select_placement(selector, instr);
    if (is_product_of_words(selector, instr, true) || is_product_of_words(selector, instr, false)) {
        emit_accumulation(selector, instr->dest, risc_zero(), instr, false);
        return true;
    }
    if (!select_number(selector, instr->args[1], &factor) || factor < 3 ||
        __builtin_popcountll(factor - 1) != 1)
        return false;
    emit(selector, RISC_ADD, instr, instr->args[0],
         scaled_addend(selector, instr->args[0], __builtin_ctzll(factor - 1)));
    return true;
}

static void select_remainder(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    int size = select_size(selector, instr->dest);
    Operand dividend = risc_register(selector, instr->args[0]);
    Operand divisor = risc_register(selector, instr->args[1]), quotient = risc_temporary(out);
    RISC(out, select_type(selector, instr->dest)->is_signed ? RISC_DIV : RISC_UDIV, size, quotient,
         dividend, divisor);
    RISC(out, A64_MSUB, size, risc_register(selector, instr->dest), quotient, divisor, dividend);
}

/* The value whose low `width` bits are all that `field` has, moved up by `low`; or NO_VALUE. */
static Value inserted_bits(const Selector *selector, Value field, int low, int width)
{
    if (low) {
        const Instr *shift = select_sole_source(selector, field, OP_SHL);
        if (!shift || !select_is_number(selector, shift->args[1], low))
            return NO_VALUE;
        field = shift->args[0];
    }
    const Instr *masking = select_source(selector, field);
    if (masking && masking->op == OP_AND &&
        select_is_number(selector, masking->args[1], (int64_t)((UINT64_C(1) << width) - 1)))
        return masking->args[0];
    return select_significant_bits(selector, field) <= width ? field : NO_VALUE;
}

/* (word & mask) | field, where the field fills the one gap in the mask. */
static bool select_insertion(Selector *selector, const Instr *instr)
{
    const Instr *clearing = select_sole_source(selector, instr->args[0], OP_AND);
    int size = select_size(selector, instr->dest);
    int64_t mask;
    if (!clearing || !select_number(selector, clearing->args[1], &mask) || !mask || mask == -1)
        return false;
    uint64_t gap = size == 4 ? (uint32_t)~mask : (uint64_t)~mask;
    int low = __builtin_ctzll(gap), width = __builtin_popcountll(gap);
    Value bits = inserted_bits(selector, instr->args[1], low, width);
    if (!bits || gap >> low >> width)
        return false;
    Operand source = risc_register(selector, bits), word = risc_temporary(&selector->out);
    select_into(selector, word.reg, clearing->args[0]);
    RISC(&selector->out, A64_INSERT, size, word, source, operand_number(low),
         operand_number(width));
    machine_copy(&selector->out, select_reg(selector, instr->dest), word.reg, size);
    return true;
}

static bool select_logic(Selector *selector, const Instr *instr, int plain, int complementing)
{
    Value value;
    int low, width;
    if (instr->op == OP_AND && select_bit_field(selector, instr, &value, &low, &width)) {
        emit_field(selector, A64_EXTRACT, instr, value, low, width);
        return true;
    }
    for (int side = 0; side < 2; side++) {
        const Instr *complement = select_sole_source(selector, instr->args[side], OP_COMPLEMENT);
        if (!complement)
            continue;
        Operand operand;
        if (!a64_fold_operand(selector, plain, complement->args[0], &operand))
            operand = risc_register(selector, complement->args[0]);
        emit(selector, complementing, instr, instr->args[!side], operand);
        return true;
    }
    return select_with_folded_operand(selector, instr, plain);
}

static bool select_negation(Selector *selector, const Instr *instr, int instruction)
{
    Operand folded;
    if (!a64_fold_operand(selector, instruction, instr->args[0], &folded))
        return false;
    RISC(&selector->out, instruction, select_size(selector, instr->dest),
         risc_register(selector, instr->dest), folded);
    return true;
}

/* Only the vector unit counts ones. */
static void select_bit_count(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    int size = select_size(selector, instr->args[0]);
    if (instr->op != OP_POPCOUNT) {
        risc_select_plainly(selector, instr->op == OP_CLZ ? A64_CLZ : A64_CTZ, instr)->size = size;
        return;
    }
    Reg bits = machine_new_reg(out->function, CLASS_FLOAT, 8);
    Reg count = machine_new_reg(out->function, CLASS_FLOAT, 8);
    risc_move(out, bits, select_reg(selector, instr->args[0]), size);
    RISC(out, A64_COUNT_ONES, 1, operand_reg(count), operand_reg(bits));
    risc_move(out, select_reg(selector, instr->dest), count, 4);
}

static bool select_integer(Selector *selector, const Instr *instr)
{
    Value rotated;
    int count;
    if (select_rotation(selector, instr, &rotated, &count)) {
        emit(selector, A64_ROTATE, instr, rotated,
             operand_number(8 * select_size(selector, instr->dest) - count));
        return true;
    }
    switch (instr->op) {
    case OP_ADD:
    case OP_PTR_ADD:
        return select_sum(selector, instr, RISC_ADD);
    case OP_SUB:
        return select_sum(selector, instr, RISC_SUB);
    case OP_MUL:
        return select_product(selector, instr);
    case OP_SHL:
        return select_placement(selector, instr);
    case OP_AND:
        return select_logic(selector, instr, RISC_AND, A64_AND_NOT);
    case OP_OR:
        return select_insertion(selector, instr) ||
               select_logic(selector, instr, RISC_OR, A64_OR_NOT);
    case OP_XOR:
        return select_logic(selector, instr, RISC_XOR, A64_XOR_NOT);
    case OP_NEG:
        return select_negation(selector, instr, RISC_NEG);
    case OP_COMPLEMENT:
        return select_negation(selector, instr, RISC_NOT);
    case OP_MOD:
        select_remainder(selector, instr);
        return true;
    case OP_CLZ:
    case OP_CTZ:
    case OP_POPCOUNT:
        select_bit_count(selector, instr);
        return true;
    case OP_BSWAP:
        risc_select_plainly(selector, A64_BYTE_SWAP, instr);
        return true;
    default:
        return false;
    }
}

static void select_compare_swap(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    int size = select_size(selector, instr->args[1]);
    Operand memory = operand_memory(select_reg(selector, instr->args[0]), 0);
    Operand expected = risc_register(selector, instr->args[1]);
    Operand desired = risc_register(selector, instr->args[2]), old = risc_temporary(out);
    if (size < 4) {
        Operand low = risc_temporary(out);
        a64_extend(out, low.reg, expected.reg, size, false);
        expected = low;
    }
    RISC(out, A64_COMPARE_SWAP, size, old, memory, expected, desired);
    risc_select_atomic_result(selector, instr, old.reg);
}

static bool has_variable_index(const Selector *selector, const Instr *address)
{
    int64_t index;
    return address->path->index_count &&
           !(select_number(selector, address->args[1], &index) && fits_signed(index, 32));
}

static void select_indexing(Selector *selector, const Instr *address)
{
    g_assert(!address->path->offset);
    int count = __builtin_ctzll(type_size(address->path->steps[0].element));
    emit(selector, RISC_ADD, address, address->args[0],
         scaled_addend(selector, address->args[1], count));
}

void a64_select(Selector *selector, const Instr *instr)
{
    Value args[2];
    Instr ordered = risc_with_constant_last(selector, instr, args);
    if (OPS[instr->op].signature == SIG_COMPARE)
        a64_select_compare(selector, instr);
    else if (instr->op == OP_BRANCH)
        a64_select_branch(selector, instr);
    else if (instr->op == OP_SELECT)
        a64_select_select(selector, instr);
    else if (instr->op == OP_ADDRESS && has_variable_index(selector, instr))
        select_indexing(selector, instr);
    else if (instr->op == OP_VA_START)
        a64_start_variadic(selector, instr->args[0]);
    else if (instr->op == OP_ATOMIC_CAS)
        select_compare_swap(selector, instr);
    else if (!instr->dest || type_is_floating(select_type(selector, instr->dest)) ||
             !select_integer(selector, &ordered))
        risc_select(selector, &ordered);
}
