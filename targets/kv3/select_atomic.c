/*
 * Selection of atomic operations. The first-level caches are not coherent, so an atomic load goes
 * past them, and fences stand on both sides of every access.
 */
#include "targets/kv3/kv3.h"

static void emit_fence(Emitter *out)
{
    machine_emit(out, &KV3_OPCODES[KV3_FENCE], 0, NULL, 0);
}

/* There is no swap of less than 4 bytes, so a narrow one changes some bits of the word around it.
 */
static void select_swap(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    const Type *type = select_type(selector, instr->args[1]);
    int size = (int)type_size(type);
    Operand address = kv3_register(selector, instr->args[0]);
    Operand expected = kv3_register(selector, instr->args[1]);
    Operand flips = kv3_binary(out, KV3_XOR, 8, expected, kv3_register(selector, instr->args[2]));
    Operand mask = kv3_unary(out, KV3_MAKE, 8, operand_number(size < 4 ? (1 << 8 * size) - 1 : -1));
    Operand shift = operand_number(0);
    if (size < 4) {
        shift = kv3_binary(out, KV3_AND, 8, address, operand_number(3));
        shift = kv3_binary(out, KV3_SLL, 8, shift, operand_number(3));
        address = kv3_binary(out, KV3_AND, 8, address, operand_number(-4));
        expected = kv3_binary(out, KV3_SLL, 4, kv3_binary(out, KV3_AND, 4, expected, mask), shift);
        flips = kv3_binary(out, KV3_SLL, 4, kv3_binary(out, KV3_AND, 4, flips, mask), shift);
        mask = kv3_binary(out, KV3_SLL, 4, mask, shift);
    }
    Operand old = operand_reg(machine_new_reg(out->function, CLASS_GENERAL, 8));
    Operand scratch = operand_reg(machine_new_reg(out->function, CLASS_GENERAL, 8));
    KV3(out, CAS, MAX(size, 4), old, scratch, address, mask, expected, flips)->writes =
        KV3_SCRATCH_PAIR;
    if (instr->dest && size < 4)
        kv3_extend(out, select_reg(selector, instr->dest),
                   kv3_binary(out, KV3_SRL, 4, old, shift).reg, size, type->is_signed);
    else if (instr->dest)
        machine_copy(out, select_reg(selector, instr->dest), old.reg, size);
}

void kv3_select_atomic(Selector *selector, const Instr *instr)
{
    Emitter *out = &selector->out;
    emit_fence(out);
    if (instr->op == OP_ATOMIC_CAS)
        select_swap(selector, instr);
    if (instr->op != OP_ATOMIC_LOAD && instr->op != OP_ATOMIC_STORE)
        return;
    Operand memory = operand_memory(select_reg(selector, instr->args[0]), 0);
    if (instr->op == OP_ATOMIC_STORE) {
        kv3_store(out, memory, select_reg(selector, instr->args[1]),
                  select_size(selector, instr->args[1]));
    } else if (instr->dest) {
        kv3_load(out, select_reg(selector, instr->dest), memory, select_size(selector, instr->dest),
                 select_type(selector, instr->dest)->is_signed);
        VEC_LAST(*out->code).condition |= LOAD_UNCACHED;
    }
    emit_fence(out);
}
