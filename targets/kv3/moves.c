/* The small steps that shared code and selection take: constants, copies, accesses and calls. */
#include "targets/kv3/kv3.h"

void kv3_constant(Emitter *out, Reg to, int64_t bits, int size)
{
    (void)size;
    KV3(out, MAKE, 8, operand_reg(to), operand_number(bits));
}

void kv3_address(Emitter *out, Reg to, Operand place)
{
    if (place.kind == OPERAND_MEMORY)
        KV3(out, ADDRESS, 8, operand_reg(to), place);
    else if (place.symbol->is_thread_local)
        KV3(out, THREAD_LOCAL, 8, operand_reg(to), place);
    else
        KV3(out, MAKE, 8, operand_reg(to), place);
}

void kv3_extend(Emitter *out, Reg to, Reg from, int size, bool is_signed)
{
    static const Instruction extensions[][2] = {
        [1] = {KV3_ZXB, KV3_SXB}, [2] = {KV3_ZXH, KV3_SXH}, [4] = {KV3_ZXW, KV3_SXW}};
    EMIT(out, &KV3_OPCODES[extensions[size][is_signed]], 8, operand_reg(to), operand_reg(from));
}

void kv3_move(Emitter *out, Reg to, Reg from, int size)
{
    (void)size;
    KV3(out, COPY, 8, operand_reg(to), operand_reg(from));
}

/* The registers after the first of a pair or quadruple. */
static RegSet companions(Reg first, int size)
{
    return size > 8 ? REG_RANGE(first + 1, first + size / 8 - 1) : 0;
}

void kv3_load(Emitter *out, Reg to, Operand memory, int size, bool is_signed)
{
    MachineInstr *load = KV3(out, LOAD, size, operand_reg(to), memory);
    load->condition = is_signed && size < 8 ? LOAD_SIGNED : 0;
    load->writes = companions(to, size);
}

void kv3_store(Emitter *out, Operand memory, Reg from, int size)
{
    KV3(out, STORE, size, memory, operand_reg(from))->reads = companions(from, size);
}

MachineInstr *kv3_call(Emitter *out, Operand callee, const CallState *state, bool is_variadic)
{
    (void)state;
    (void)is_variadic;
    return EMIT(out, &KV3_OPCODES[callee.kind == OPERAND_SYMBOL ? KV3_CALL : KV3_ICALL], 0, callee);
}

void kv3_jump_by_table(Emitter *out, Reg index, const Symbol *table)
{
    Operand entry = operand_memory(kv3_unary(out, KV3_MAKE, 8, operand_symbol(table, 0)).reg, 0);
    entry.index = index;
    entry.scale = 8;
    KV3(out, IGOTO, 0, kv3_unary(out, KV3_LOAD, 8, entry));
}

static Operand new_register(const Emitter *out)
{
    return operand_reg(machine_new_reg(out->function, CLASS_GENERAL, 8));
}

Operand kv3_unary(Emitter *out, Instruction instruction, int size, Operand a)
{
    return EMIT(out, &KV3_OPCODES[instruction], size, new_register(out), a)->operands[0];
}

Operand kv3_binary(Emitter *out, Instruction instruction, int size, Operand a, Operand b)
{
    return EMIT(out, &KV3_OPCODES[instruction], size, new_register(out), a, b)->operands[0];
}
