/*
 * Selection of integer arithmetic and memory accesses. The upper half of a register that holds an
 * int is garbage, as far as its readers may assume.
 */
#include "targets/x86_64/x86_64.h"

static bool is_immediate(const Selector *selector, Value value, int64_t *number)
{
    return select_number(selector, value, number) && fits_signed(*number, 32);
}

Source x86_source(Selector *selector, Value value, unsigned takes)
{
    int64_t number;
    if ((takes & TAKES_NUMBER) && is_immediate(selector, value, &number))
        return (Source){operand_number(number), NULL};
    const Instr *load = takes & TAKES_MEMORY ? select_sole_source(selector, value, OP_LOAD) : NULL;
    if (load)
        return (Source){select_address(selector, load), load};
    return (Source){operand_reg(select_reg(selector, value)), NULL};
}

MachineInstr *x86_reading(MachineInstr *instr, Source source)
{
    if (source.load)
        select_describe_access(instr, source.load);
    return instr;
}

/* How much is gained by having this value on the right, where it is not overwritten. */
static int merit_on_right(const Selector *selector, const Instr *instr, Value value)
{
    if (value == instr->dest)
        return 0;
    if (!value_is_register(selector->rtl, value))
        return 4;
    if (!select_is_last_use(selector, value))
        return 3;
    if (select_sole_source(selector, value, OP_LOAD))
        return 4;
    /* What came from an earlier block may be the variable that the result goes back to. */
    return select_source(selector, value) ? 2 : 1;
}

static void emit_update(Selector *selector, Instruction instruction, Value dest, Value left,
                        const Source *right)
{
    int size = select_size(selector, dest);
    Reg result = select_temporary(selector, select_type(selector, dest));
    select_into(selector, result, left);
    const Opcode *opcode = &X86_OPCODES[instruction];
    if (right)
        x86_reading(EMIT(&selector->out, opcode, size, operand_reg(result), right->operand),
                    *right);
    else
        EMIT(&selector->out, opcode, size, operand_reg(result));
    machine_copy(&selector->out, select_reg(selector, dest), result, size);
}

void x86_two_address(Selector *selector, Instruction instruction, const Instr *instr)
{
    Value left = instr->args[0], right = instr->args[1];
    if ((instr_is(instr, OP_COMMUTES) || instr->op == OP_PTR_ADD) &&
        merit_on_right(selector, instr, left) > merit_on_right(selector, instr, right)) {
        left = right;
        right = instr->args[0];
    }
    Source source = x86_source(selector, right, TAKES_NUMBER | TAKES_MEMORY);
    emit_update(selector, instruction, instr->dest, left, &source);
}

static void emit_lea(Selector *selector, Value dest, Reg base, Reg index, int scale, int64_t offset)
{
    Operand sum = operand_memory(base, offset);
    sum.index = index;
    sum.scale = scale;
    X86(&selector->out, LEA, select_size(selector, dest), operand_reg(select_reg(selector, dest)),
        sum);
}

/* A sum of up to two registers, one of them scaled, and a constant. */
typedef struct {
    Value base, index;
    int scale;
    int64_t offset;
    int folded; /* instructions that it stands for beside the addition itself */
} Sum;

static bool add_to_sum(const Selector *selector, Sum *sum, Value value, bool may_unfold)
{
    int64_t number;
    if (is_immediate(selector, value, &number) && fits_signed(sum->offset + number, 32)) {
        sum->offset += number;
        return true;
    }
    const Instr *shift = select_sole_source(selector, value, OP_SHL);
    const Instr *add = may_unfold ? select_sole_source(selector, value, OP_ADD) : NULL;
    Sum unfolded = *sum;
    unfolded.folded++;
    if (add && add_to_sum(selector, &unfolded, add->args[0], false) &&
        add_to_sum(selector, &unfolded, add->args[1], false)) {
        *sum = unfolded;
    } else if (shift && !sum->index && select_number(selector, shift->args[1], &number) &&
               number >= 1 && number <= 3) {
        *sum = (Sum){sum->base, shift->args[0], 1 << number, sum->offset, sum->folded + 1};
    } else if (!sum->base) {
        sum->base = value;
    } else if (!sum->index) {
        sum->index = value;
        sum->scale = 1;
    } else {
        return false;
    }
    return true;
}

static Sum find_sum(const Selector *selector, const Instr *instr)
{
    for (int may_unfold = 1;; may_unfold--) {
        Sum sum = {0};
        bool fits = add_to_sum(selector, &sum, instr->args[0], may_unfold) &&
                    add_to_sum(selector, &sum, instr->args[1], may_unfold);
        if (fits || !may_unfold)
            return sum;
    }
}

static bool is_loaded(const Selector *selector, Value value)
{
    return value && select_sole_source(selector, value, OP_LOAD);
}

static void select_add(Selector *selector, const Instr *instr)
{
    Sum sum = find_sum(selector, instr);
    bool overwrites = false;
    for (int i = 0; i < 2; i++)
        overwrites |= value_is_register(selector->rtl, instr->args[i]) &&
                      select_is_last_use(selector, instr->args[i]);
    bool reads_memory =
        sum.scale == 1 && (is_loaded(selector, sum.base) || is_loaded(selector, sum.index));
    if ((overwrites && !sum.folded) || reads_memory || (!sum.base && !sum.index)) {
        x86_two_address(selector, X86_ADD, instr);
        return;
    }
    Reg base = sum.base ? select_reg(selector, sum.base) : NO_REG;
    Reg index = sum.index ? select_reg(selector, sum.index) : NO_REG;
    emit_lea(selector, instr->dest, base, index, sum.scale, sum.offset);
}

static void select_subtract(Selector *selector, const Instr *instr)
{
    int64_t number;
    if (is_immediate(selector, instr->args[1], &number) && number != INT32_MIN &&
        !select_is_last_use(selector, instr->args[0]))
        emit_lea(selector, instr->dest, select_reg(selector, instr->args[0]), NO_REG, 0, -number);
    else
        x86_two_address(selector, X86_SUB, instr);
}

static void shift_by_number(Selector *selector, Instruction instruction, Value dest, Value value,
                            int64_t count)
{
    count &= 8 * select_size(selector, dest) - 1;
    if (instruction == X86_SHL && count >= 1 && count <= 3 &&
        !select_is_last_use(selector, value)) {
        Reg reg = select_reg(selector, value);
        emit_lea(selector, dest, count == 1 ? reg : NO_REG, reg, count == 1 ? 1 : 1 << count, 0);
    } else {
        emit_update(selector, instruction, dest, value, &(Source){operand_number(count), NULL});
    }
}

static void select_multiply(Selector *selector, const Instr *instr)
{
    int64_t number;
    bool is_left = is_immediate(selector, instr->args[0], &number);
    if (!is_left && !is_immediate(selector, instr->args[1], &number)) {
        x86_two_address(selector, X86_MUL, instr);
        return;
    }
    Value other = instr->args[is_left];
    if (number > 0 && !(number & (number - 1))) {
        shift_by_number(selector, X86_SHL, instr->dest, other, __builtin_ctzll(number));
    } else if (number == 3 || number == 5 || number == 9) {
        Reg reg = select_reg(selector, other);
        emit_lea(selector, instr->dest, reg, reg, (int)number - 1, 0);
    } else {
        Source source = x86_source(selector, other, TAKES_MEMORY);
        x86_reading(X86(&selector->out, MUL_NUMBER, select_size(selector, instr->dest),
                        operand_reg(select_reg(selector, instr->dest)), source.operand,
                        operand_number(number)),
                    source);
    }
}

/* Division and the wide product work on %rdx:%rax. */
static void select_through_rax(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    int size = select_size(selector, instr->dest);
    bool is_signed = select_type(selector, instr->dest)->is_signed;
    bool divides = instr->op != OP_MUL_HIGH;
    Source source = x86_source(selector, instr->args[1], TAKES_MEMORY);
    select_into(selector, RAX, instr->args[0]);
    if (divides && is_signed) {
        MachineInstr *spread =
            size == 8 ? X86_BARE(out, SPREAD_SIGN_Q, 8) : X86_BARE(out, SPREAD_SIGN_L, 4);
        spread->reads = REG_BIT(RAX);
        spread->writes = REG_BIT(RDX);
    } else if (divides) {
        x86_constant(out, RDX, 0, 4);
    }
    Instruction instruction =
        divides ? (is_signed ? X86_DIV : X86_UDIV) : (is_signed ? X86_MUL_WIDE : X86_UMUL_WIDE);
    MachineInstr *wide =
        x86_reading(EMIT(out, &X86_OPCODES[instruction], size, source.operand), source);
    wide->writes = REG_BIT(RAX) | REG_BIT(RDX);
    wide->reads = divides ? wide->writes : REG_BIT(RAX);
    machine_copy(out, select_reg(selector, instr->dest), instr->op == OP_DIV ? RAX : RDX, size);
}

static void select_shift(Selector *selector, const Instr *instr)
{
    bool is_signed = select_type(selector, instr->dest)->is_signed;
    Instruction instruction = instr->op == OP_SHL ? X86_SHL : is_signed ? X86_SAR : X86_SHR;
    int64_t number;
    if (select_number(selector, instr->args[1], &number)) {
        shift_by_number(selector, instruction, instr->dest, instr->args[0], number);
        return;
    }
    select_into(selector, RCX, select_shift_count(selector, instr));
    emit_update(selector, instruction, instr->dest, instr->args[0],
                &(Source){operand_reg(RCX), NULL});
}

/* Extends the low `size` bytes of a value, which may come straight from memory. */
static void select_extension(Selector *selector, Value dest, Value value, int size, bool is_signed)
{
    Instruction instruction = size == 4 ? X86_MOVE : X86_ZERO_EXTEND;
    if (is_signed)
        instruction = select_size(selector, dest) == 8 ? X86_SIGN_EXTEND_Q : X86_SIGN_EXTEND;
    Source source = x86_source(selector, value, TAKES_MEMORY);
    x86_reading(EMIT(&selector->out, &X86_OPCODES[instruction], size,
                     operand_reg(select_reg(selector, dest)), source.operand),
                source);
}

static void select_and(Selector *selector, const Instr *instr)
{
    int64_t mask = 0;
    select_number(selector, instr->args[1], &mask);
    if (mask == UINT8_MAX || mask == UINT16_MAX || mask == UINT32_MAX)
        select_extension(selector, instr->dest, instr->args[0], __builtin_popcountll(mask) / 8,
                         false);
    else
        x86_two_address(selector, X86_AND, instr);
}

/* Whether the value comes from an instruction on 32 bits, which clears the upper half. */
static bool is_zero_extended(const Selector *selector, Value value)
{
    const Instr *source = select_source(selector, value);
    if (!source || is_loaded(selector, value))
        return false;
    Signature signature = OPS[source->op].signature;
    return source->op == OP_LOAD || signature == SIG_BINARY || signature == SIG_COMPARE ||
           source->op == OP_SHR;
}

static void select_convert(Selector *selector, const Instr *instr)
{
    Value value = instr->args[0];
    const Type *to = select_type(selector, instr->dest), *from = select_type(selector, value);
    int to_size = (int)type_size(to), from_size = (int)type_size(from);
    const Instr *inner = select_source(selector, value);
    bool is_widened = inner && inner->op == OP_CONVERT && select_size(selector, inner->args[0]) < 4;
    bool was_signed = is_widened && select_type(selector, inner->args[0])->is_signed;
    if (to_size < 4 && to_size <= from_size)
        select_extension(selector, instr->dest, value, to_size, to->is_signed);
    else if (to_size == 2 && from->is_signed && !to->is_signed)
        x86_extend(&selector->out, select_reg(selector, instr->dest), select_reg(selector, value),
                   2, false);
    else if (to_size < 8 || (!from->is_signed && is_zero_extended(selector, value)))
        select_into(selector, select_reg(selector, instr->dest), value);
    else if (from_size == 4 && is_widened && (from->is_signed || !was_signed))
        select_extension(selector, instr->dest, inner->args[0],
                         select_size(selector, inner->args[0]), was_signed);
    else
        select_extension(selector, instr->dest, value, from_size, from->is_signed);
}

static void select_bit_count(Selector *selector, const Instr *instr)
{
    int size = select_size(selector, instr->args[0]);
    Source source = x86_source(selector, instr->args[0], TAKES_MEMORY);
    Operand result = operand_reg(select_reg(selector, instr->dest));
    Instruction instruction = instr->op == OP_CLZ ? X86_HIGHEST_BIT : X86_LOWEST_BIT;
    x86_reading(EMIT(&selector->out, &X86_OPCODES[instruction], size, result, source.operand),
                source);
    if (instr->op == OP_CLZ)
        X86(&selector->out, XOR, 4, result, operand_number(8 * size - 1));
}

static bool is_same_place(const Instr *load, const Instr *store)
{
    return load->path == store->path && load->args[0] == store->args[0] &&
           (!load->path->index_count || load->args[1] == store->args[1]);
}

/* Whether the value is what the store's place holds, perhaps widened, and has no other use. */
static bool is_old_content(const Selector *selector, Value value, const Instr *store, int size)
{
    const Instr *widening = select_sole_source(selector, value, OP_CONVERT);
    if (widening && type_is_integer(select_type(selector, widening->args[0])))
        value = widening->args[0];
    const Instr *load = select_sole_source(selector, value, OP_LOAD);
    return load && select_size(selector, load->dest) == size && is_same_place(load, store);
}

static Operand stored_operand(Selector *selector, Value value, int size)
{
    Operand operand =
        x86_source(selector, select_low_bytes(selector, value, size), TAKES_NUMBER).operand;
    if (operand.kind == OPERAND_NUMBER && size < 4)
        operand.number = size == 1 ? (int8_t)operand.number : (int16_t)operand.number;
    return operand;
}

static bool select_modification(Selector *selector, const Instr *store, Value value, int size)
{
    static const struct {
        Op op;
        Instruction instruction;
    } forms[] = {{OP_ADD, X86_ADD}, {OP_PTR_ADD, X86_ADD}, {OP_SUB, X86_SUB},
                 {OP_AND, X86_AND}, {OP_OR, X86_OR},       {OP_XOR, X86_XOR}};
    const Instr *narrowing = select_sole_source(selector, value, OP_CONVERT);
    if (narrowing && type_is_integer(select_type(selector, narrowing->args[0])) &&
        select_size(selector, narrowing->args[0]) >= size)
        value = narrowing->args[0];
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        const Instr *change = select_sole_source(selector, value, forms[i].op);
        for (int side = 0; change && side < (change->op == OP_SUB ? 1 : 2); side++)
            if (is_old_content(selector, change->args[side], store, size)) {
                Operand operand = stored_operand(selector, change->args[!side], size);
                Operand place = select_address(selector, store);
                select_describe_access(
                    EMIT(&selector->out, &X86_OPCODES[forms[i].instruction], size, place, operand),
                    store);
                return true;
            }
    }
    return false;
}

static void select_store(Selector *selector, const Instr *instr)
{
    Value value = instr->args[instr->arg_count - 1];
    const ValueInfo *info = value_info(selector->rtl, value);
    int size = select_size(selector, value);
    bool is_floating = type_is_floating(info->type);
    if (!is_floating && select_modification(selector, instr, value, size))
        return;
    Operand place = select_address(selector, instr);
    if (!is_floating)
        X86(&selector->out, STORE, size, place, stored_operand(selector, value, size));
    else if (info->kind == VALUE_NUMBER && (size == 4 || !info->bits.low))
        X86(&selector->out, STORE, size, place, operand_number((int32_t)info->bits.low));
    else
        x86_store(&selector->out, place, select_reg(selector, value), size);
    select_describe_access(&VEC_LAST(*selector->out.code), instr);
}

static void select_load(Selector *selector, const Instr *instr)
{
    Operand place = select_address(selector, instr);
    x86_load(&selector->out, select_reg(selector, instr->dest), place,
             select_size(selector, instr->dest), select_type(selector, instr->dest)->is_signed);
    select_describe_access(&VEC_LAST(*selector->out.code), instr);
}

/* Plain loads are strong enough, because every atomic store is an exchange. */
static void select_atomic(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    Value sized = instr->op == OP_ATOMIC_LOAD ? instr->dest : instr->args[1];
    int size = select_size(selector, sized);
    Operand place = operand_memory(select_reg(selector, instr->args[0]), 0);
    Reg reg = select_temporary(selector, select_type(selector, sized));
    if (instr->op == OP_ATOMIC_LOAD) {
        X86(out, ATOMIC_LOAD, size, operand_reg(reg), place);
    } else if (instr->op == OP_ATOMIC_STORE) {
        select_into(selector, reg, instr->args[1]);
        X86(out, EXCHANGE, size, operand_reg(reg), place);
    } else {
        select_into(selector, reg, instr->args[2]);
        select_into(selector, RAX, instr->args[1]);
        MachineInstr *swap = X86(out, COMPARE_SWAP, size, place, operand_reg(reg));
        swap->reads = swap->writes = REG_BIT(RAX);
        reg = RAX;
    }
    if (instr->dest && size < 4)
        x86_extend(out, select_reg(selector, instr->dest), reg, size,
                   select_type(selector, instr->dest)->is_signed);
    else if (instr->dest)
        machine_copy(out, select_reg(selector, instr->dest), reg, size);
}

static void select_arithmetic(Selector *selector, const Instr *instr)
{
    Value rotated;
    int count;
    if (select_rotation(selector, instr, &rotated, &count)) {
        shift_by_number(selector, X86_ROL, instr->dest, rotated, count);
        return;
    }
    switch (instr->op) {
    case OP_CONVERT:
        select_convert(selector, instr);
        break;
    case OP_NEG:
    case OP_COMPLEMENT:
    case OP_BSWAP:
        emit_update(selector,
                    instr->op == OP_NEG     ? X86_NEG
                    : instr->op == OP_BSWAP ? X86_BSWAP
                                            : X86_NOT,
                    instr->dest, instr->args[0], NULL);
        break;
    case OP_ADD:
    case OP_PTR_ADD:
        select_add(selector, instr);
        break;
    case OP_SUB:
        select_subtract(selector, instr);
        break;
    case OP_MUL:
        select_multiply(selector, instr);
        break;
    case OP_DIV:
    case OP_MOD:
    case OP_MUL_HIGH:
        select_through_rax(selector, instr);
        break;
    case OP_AND:
        select_and(selector, instr);
        break;
    case OP_OR:
    case OP_XOR:
        x86_two_address(selector, instr->op == OP_OR ? X86_OR : X86_XOR, instr);
        break;
    case OP_SHL:
    case OP_SHR:
        select_shift(selector, instr);
        break;
    case OP_CLZ:
    case OP_CTZ:
        select_bit_count(selector, instr);
        break;
    default:
        select_refuse(selector, instr);
    }
}

void x86_select(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    switch (instr->op) {
    case OP_LOAD:
        select_load(selector, instr);
        break;
    case OP_STORE:
        select_store(selector, instr);
        break;
    case OP_ADDRESS: {
        Operand place = select_address(selector, instr);
        X86(out, LEA, 8, operand_reg(select_reg(selector, instr->dest)), place);
        break;
    }
    case OP_BRANCH:
        x86_select_branch(selector, instr);
        break;
    case OP_SELECT:
        x86_select_select(selector, instr);
        break;
    case OP_JUMP_TO:
        X86(out, JUMP_TO, 8, operand_reg(select_reg(selector, instr->args[0])));
        break;
    case OP_TRAP:
        X86_BARE(out, TRAP, 0);
        break;
    case OP_ALLOCA:
        X86(out, SUB, 8, operand_reg(RSP),
            x86_source(selector, instr->args[0], TAKES_NUMBER).operand);
        break;
    case OP_VA_START:
        x86_start_variadic(selector, instr->args[0]);
        break;
    case OP_FENCE:
        X86_BARE(out, FENCE, 0);
        break;
    case OP_ATOMIC_LOAD:
    case OP_ATOMIC_STORE:
    case OP_ATOMIC_CAS:
        select_atomic(selector, instr);
        break;
    case OP_ASM:
        X86_BARE(out, TEXT, 0)->text = instr->text;
        break;
    default:
        if (OPS[instr->op].signature == SIG_COMPARE)
            x86_select_compare(selector, instr);
        else if (type_is_floating(select_type(selector, instr->dest)) ||
                 (instr->arg_count && type_is_floating(select_type(selector, instr->args[0]))))
            x86_select_floating(selector, instr);
        else
            select_arithmetic(selector, instr);
    }
}
