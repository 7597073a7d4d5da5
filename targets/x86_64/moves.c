/* The small steps that shared code asks for, and the last choices once registers are known. */
#include "targets/x86_64/x86_64.h"

static bool is_float(const Emitter *out, Reg reg)
{
    return machine_reg_class(out->function, reg) == CLASS_FLOAT;
}

static Operand at_symbol(const Symbol *symbol, int64_t offset)
{
    Operand memory = operand_memory(NO_REG, offset);
    memory.symbol = symbol;
    return memory;
}

static void float_constant(Emitter *out, Reg to, int64_t bits, int size)
{
    uint8_t bytes[8];
    for (int i = 0; i < size && bits; i++)
        bytes[i] = (uint64_t)bits >> 8 * i;
    if (bits)
        X86(out, FCONSTANT, size, operand_reg(to),
            at_symbol(select_literal(out->function, bytes, size), 0));
    else
        X86(out, FZERO, 16, operand_reg(to));
}

void x86_constant(Emitter *out, Reg to, int64_t bits, int size)
{
    if (is_float(out, to))
        float_constant(out, to, bits, size);
    else if (fits_signed(bits, 32))
        X86(out, NUMBER, size, operand_reg(to), operand_number(bits));
    else
        X86(out, LONG_NUMBER, 8, operand_reg(to), operand_number(bits));
}

static void add_offset(Emitter *out, Reg to, Reg base, int64_t offset)
{
    Operand sum = operand_memory(base, offset);
    if (!fits_signed(offset, 32)) {
        sum = operand_memory(base, 0);
        sum.index = machine_new_reg(out->function, CLASS_GENERAL, 8);
        sum.scale = 1;
        x86_constant(out, sum.index, offset, 8);
    }
    X86(out, LEA, 8, operand_reg(to), sum);
}

void x86_address(Emitter *out, Reg to, Operand place)
{
    const Symbol *symbol = place.symbol;
    bool is_direct = !symbol || (!symbol->is_thread_local &&
                                 symbol_binds_locally(out->function->options, symbol));
    if (place.number && (!is_direct || !fits_signed(place.number, symbol ? 24 : 31))) {
        Reg base = machine_new_reg(out->function, CLASS_GENERAL, 8);
        int64_t offset = place.number;
        place.number = 0;
        x86_address(out, base, place);
        add_offset(out, to, base, offset);
    } else if (is_direct) {
        X86(out, LEA, 8, operand_reg(to), symbol ? at_symbol(symbol, place.number) : place);
    } else if (symbol->is_thread_local) {
        X86(out, TLS_ADDRESS, 8, operand_reg(to), place);
    } else {
        X86(out, GOT_ADDRESS, 8, operand_reg(to), place);
    }
}

static void extend(Emitter *out, Reg to, Operand from, int size, bool is_signed)
{
    EMIT(out, &X86_OPCODES[is_signed ? X86_SIGN_EXTEND : X86_ZERO_EXTEND], size, operand_reg(to),
         from);
}

void x86_extend(Emitter *out, Reg to, Reg from, int size, bool is_signed)
{
    extend(out, to, operand_reg(from), size, is_signed);
}

void x86_move(Emitter *out, Reg to, Reg from, int size)
{
    (void)size;
    if (is_float(out, to) != is_float(out, from))
        X86(out, CROSS, 8, operand_reg(to), operand_reg(from));
    else if (is_float(out, to))
        X86(out, FMOVE, 16, operand_reg(to), operand_reg(from));
    else
        X86(out, MOVE, 8, operand_reg(to), operand_reg(from));
}

void x86_load(Emitter *out, Reg to, Operand memory, int size, bool is_signed)
{
    if (to == ST0 || to == ST1)
        X86(out, X87_LOAD, size, memory);
    else if (is_float(out, to))
        X86(out, FLOAD, size, operand_reg(to), memory);
    else if (size < 4)
        extend(out, to, memory, size, is_signed);
    else
        X86(out, LOAD, size, operand_reg(to), memory);
}

void x86_store(Emitter *out, Operand memory, Reg from, int size)
{
    if (from == ST0 || from == ST1)
        X86(out, X87_STORE, size, memory);
    else if (is_float(out, from))
        X86(out, FSTORE, size, memory, operand_reg(from));
    else
        X86(out, STORE, size, memory, operand_reg(from));
}

void x86_jump_by_table(Emitter *out, Reg index, const Symbol *table)
{
    Operand entry = operand_memory(machine_new_reg(out->function, CLASS_GENERAL, 8), 0);
    entry.index = index;
    entry.scale = 4;
    Operand address = operand_reg(machine_new_reg(out->function, CLASS_GENERAL, 8));
    X86(out, LEA, 8, operand_reg(entry.reg), at_symbol(table, 0));
    X86(out, SIGN_EXTEND_Q, 4, address, entry);
    X86(out, ADD, 8, address, operand_reg(entry.reg));
    X86(out, JUMP_TO, 8, address);
}

/* Where the result is one of the addends, an addition is shorter and runs on more ports. */
static bool expand_lea(Emitter *out, const MachineInstr *lea)
{
    Operand to = lea->operands[0], sum = lea->operands[1];
    if (sum.reg == to.reg && !sum.scale)
        X86(out, ADD, lea->size, to, operand_number(sum.number));
    else if (sum.scale == 1 && !sum.number && sum.reg != NO_REG &&
             (sum.reg == to.reg || sum.index == to.reg))
        X86(out, ADD, lea->size, to, operand_reg(sum.reg == to.reg ? sum.index : sum.reg));
    else if (sum.reg != NO_REG && !sum.scale && !sum.number)
        X86(out, MOVE, lea->size, to, operand_reg(sum.reg));
    else
        return false;
    return true;
}

void x86_expand(Emitter *out, const MachineInstr *instr)
{
    if (x86_is(instr, X86_LEA) && expand_lea(out, instr))
        return;
    MachineInstr *result = machine_append(out, instr);
    Operand *operands = result->operands;
    if (x86_is(instr, X86_NUMBER) && operands[0].kind == OPERAND_REGISTER) {
        result->opcode = &X86_OPCODES[operands[1].number ? X86_NUMBER : X86_ZERO];
        result->size = operands[1].number < 0 ? instr->size : 4;
    } else if (x86_is(instr, X86_BRANCH_EQUAL) && instr->condition == CC_UNEQUAL) {
        result->opcode = &X86_OPCODES[X86_BRANCH_UNEQUAL];
    } else if (x86_is(instr, X86_BRANCH) || x86_is(instr, X86_SET) || x86_is(instr, X86_CMOV)) {
        Operand *left = &operands[instr->opcode->defs], *right = left + 1;
        if (left->kind == OPERAND_REGISTER && right->kind == OPERAND_NUMBER && !right->number) {
            result->opcode++;
            *right = *left;
        }
    }
}
