/* Selection: conversions, floating point, memory and the frame, and the way to all the rest. */
#include "targets/kv3/kv3.h"

Operand kv3_register(Selector *selector, Value value)
{
    return operand_reg(select_reg(selector, value));
}

Operand kv3_source(Selector *selector, Instruction instruction, Value value)
{
    Immediates immediates = kv3_immediates(&KV3_OPCODES[instruction]);
    int64_t number;
    if (immediates != IMMEDIATE_NONE && select_number(selector, value, &number) &&
        (immediates != IMMEDIATE_WORD || fits_signed(number, 32)))
        return operand_number(number);
    return kv3_register(selector, value);
}

static void select_unary(Selector *selector, Instruction instruction, const Instr *instr)
{
    Operand source = kv3_register(selector, instr->args[0]);
    EMIT(&selector->out, &KV3_OPCODES[instruction], select_size(selector, instr->args[0]),
         kv3_register(selector, instr->dest), source);
}

/* Every load extends to 8 bytes, so `dest` may be wider than what is loaded. */
static void select_load(Selector *selector, Value dest, const Instr *load)
{
    Operand address = select_address(selector, load);
    const Type *type = select_type(selector, load->dest);
    kv3_load(&selector->out, select_reg(selector, dest), address, (int)type_size(type),
             type_is_integer(type) && type->is_signed);
    select_describe_access(&VEC_LAST(*selector->out.code), load);
}

/* A store takes the low bytes of a register, so it needs no narrowing before it. */
static void select_store(Selector *selector, const Instr *instr)
{
    Value value = instr->args[instr->arg_count - 1];
    int size = select_size(selector, value);
    Reg reg = select_reg(selector, select_low_bytes(selector, value, size));
    kv3_store(&selector->out, select_address(selector, instr), reg, size);
    select_describe_access(&VEC_LAST(*selector->out.code), instr);
}

static void select_integer_conversion(Selector *selector, const Instr *instr)
{
    const Type *to = select_type(selector, instr->dest);
    const Type *from = select_type(selector, instr->args[0]);
    const Instr *load = select_sole_source(selector, instr->args[0], OP_LOAD);
    if (type_size(to) == 8 && load &&
        select_type(selector, load->dest)->is_signed == from->is_signed) {
        select_load(selector, instr->dest, load);
        return;
    }
    Reg source = select_reg(selector, instr->args[0]), dest = select_reg(selector, instr->dest);
    if (type_size(to) < 4)
        kv3_extend(&selector->out, dest, source, (int)type_size(to), to->is_signed);
    else if (type_size(to) == 8)
        kv3_extend(&selector->out, dest, source, 4, from->is_signed);
    else
        machine_copy(&selector->out, dest, source, 4);
}

static void select_conversion(Selector *selector, const Instr *instr)
{
    const Type *to = select_type(selector, instr->dest);
    const Type *from = select_type(selector, instr->args[0]);
    if (type_is_floating(to) && type_is_floating(from))
        select_unary(selector, type_size(to) == 8 ? KV3_FWIDEN : KV3_FNARROW, instr);
    else if (type_is_floating(to))
        select_unary(selector, from->is_signed ? KV3_FLOAT : KV3_FLOATU, instr);
    else if (type_is_floating(from))
        select_unary(selector, to->is_signed ? KV3_FIXED : KV3_FIXEDU, instr);
    else
        select_integer_conversion(selector, instr);
}

/* There is a fused multiply-add, but it rounds once where C rounds twice. */
static void select_floating(Selector *selector, const Instr *instr)
{
    bool subtracts = instr->op == OP_SUB;
    Instruction instruction = subtracts ? KV3_FSBF : instr->op == OP_ADD ? KV3_FADD : KV3_FMUL;
    Operand a = kv3_register(selector, instr->args[subtracts]);
    Operand b = kv3_register(selector, instr->args[!subtracts]);
    EMIT(&selector->out, &KV3_OPCODES[instruction], select_size(selector, instr->dest),
         kv3_register(selector, instr->dest), a, b);
}

static void select_byte_swap(Selector *selector, const Instr *instr)
{
    /* Each byte of the matrix has the bit of the byte that is to come there. */
    int64_t matrix = select_size(selector, instr->dest) == 8 ? 0x0102040810204080 : 0x01020408;
    Operand source = kv3_register(selector, instr->args[0]);
    KV3(&selector->out, SBMM8, 8, kv3_register(selector, instr->dest), source,
        operand_number(matrix));
}

static void select_alloca(Selector *selector, const Instr *instr)
{
    Operand stack = operand_reg(KV3_SP);
    KV3(&selector->out, SBF, 8, stack, kv3_register(selector, instr->args[0]), stack);
}

/* The text may end its last bundle or not: the assembler takes an empty one as nothing. */
static void select_assembly(Selector *selector, const Instr *instr)
{
    machine_emit(&selector->out, &KV3_OPCODES[KV3_ASM], 0, NULL, 0)->text = instr->text;
}

void kv3_select(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    bool is_floating = instr->dest && type_is_floating(select_type(selector, instr->dest));
    if (OPS[instr->op].signature == SIG_COMPARE) {
        kv3_select_compare(selector, instr);
        return;
    }
    switch (instr->op) {
    case OP_CONVERT:
        select_conversion(selector, instr);
        break;
    case OP_NEG:
        select_unary(selector, is_floating ? KV3_FNEG : KV3_NEG, instr);
        break;
    case OP_COMPLEMENT:
        select_unary(selector, KV3_NOT, instr);
        break;
    case OP_FABS:
        select_unary(selector, KV3_FABS, instr);
        break;
    case OP_CLZ:
    case OP_CTZ:
        select_unary(selector, instr->op == OP_CLZ ? KV3_CLZ : KV3_CTZ, instr);
        break;
    case OP_POPCOUNT:
        select_unary(selector, KV3_CBS, instr);
        break;
    case OP_BSWAP:
        select_byte_swap(selector, instr);
        break;
    case OP_SELECT:
        kv3_select_choice(selector, instr);
        break;
    case OP_ADDRESS:
        kv3_select_address(selector, instr);
        break;
    case OP_LOAD:
        select_load(selector, instr->dest, instr);
        break;
    case OP_STORE:
        select_store(selector, instr);
        break;
    case OP_ALLOCA:
        select_alloca(selector, instr);
        break;
    case OP_VA_START:
        kv3_select_va_start(selector, instr);
        break;
    case OP_FENCE:
    case OP_ATOMIC_LOAD:
    case OP_ATOMIC_STORE:
    case OP_ATOMIC_CAS:
        kv3_select_atomic(selector, instr);
        break;
    case OP_ASM:
        select_assembly(selector, instr);
        break;
    case OP_BRANCH:
        kv3_select_branch(selector, instr);
        break;
    case OP_JUMP_TO:
        KV3(out, IGOTO, 0, kv3_register(selector, instr->args[0]));
        break;
    case OP_TRAP:
        machine_emit(out, &KV3_OPCODES[KV3_TRAP], 0, NULL, 0);
        break;
    default:
        if (is_floating)
            select_floating(selector, instr);
        else
            kv3_select_integer(selector, instr);
    }
}
