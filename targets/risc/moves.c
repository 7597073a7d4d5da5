/* The small steps that shared code asks for, and the way to offsets that an access cannot hold. */
#include "targets/risc/risc.h"

/* Further from its symbol, an address could be out of the reach of a relocation. */
enum { SYMBOL_OFFSET_BITS = 21 };

/* The address of a memory operand. It is never printed: risc_expand() makes an addition of it. */
static const Opcode ADDRESS = {.format = "address", .defs = 1, .flags = OPCODE_CONSTANT};

Operand risc_literal(const Emitter *out, int64_t bits, int size)
{
    uint64_t bytes = GUINT64_TO_LE((uint64_t)bits);
    return operand_symbol(select_literal(out->function, &bytes, size), 0);
}

void risc_float_constant(Emitter *out, Reg to, int64_t bits, int size)
{
    if (bits)
        RISC(out, RISC_FLOAT_LITERAL, size, operand_reg(to), risc_literal(out, bits, size));
    else
        RISC(out, RISC_FLOAT_ZERO, size, operand_reg(to));
}

static int way_to_symbol(const Emitter *out, const Symbol *symbol)
{
    if (symbol->is_thread_local)
        return RISC_TLS_ADDRESS;
    return symbol_binds_locally(out->function->options, symbol) ? RISC_NEAR_ADDRESS
                                                                : RISC_GOT_ADDRESS;
}

void risc_address(Emitter *out, Reg to, Operand place)
{
    g_assert(!place.scale);
    if (!place.symbol) {
        EMIT(out, &ADDRESS, 8, operand_reg(to), place);
        return;
    }
    int way = way_to_symbol(out, place.symbol);
    if (!place.number ||
        (way == RISC_NEAR_ADDRESS && fits_signed(place.number, SYMBOL_OFFSET_BITS))) {
        RISC(out, way, 8, operand_reg(to), place);
        return;
    }
    Operand base = risc_temporary(out);
    RISC(out, way, 8, base, operand_symbol(place.symbol, 0));
    risc_address(out, to, operand_memory(base.reg, place.number));
}

void risc_move(Emitter *out, Reg to, Reg from, int size)
{
    bool to_float = risc_is_float(out, to);
    if (to_float != risc_is_float(out, from))
        RISC(out, to_float ? RISC_MOVE_TO_FLOAT : RISC_MOVE_FROM_FLOAT, size, operand_reg(to),
             operand_reg(from));
    else
        RISC(out, to_float ? RISC_FMOVE : RISC_MOVE, MAX(size, 8), operand_reg(to),
             operand_reg(from));
}

void risc_load(Emitter *out, Reg to, Operand memory, int size, bool is_signed)
{
    if (size >= 4)
        is_signed = risc_of(out)->extends_words;
    int instruction = is_signed ? RISC_LOAD_SIGNED : RISC_LOAD_UNSIGNED;
    RISC(out, risc_is_float(out, to) ? RISC_LOAD_FLOAT : instruction, size, operand_reg(to),
         memory);
}

void risc_store(Emitter *out, Operand memory, Reg from, int size)
{
    RISC(out, risc_is_float(out, from) ? RISC_STORE_FLOAT : RISC_STORE, size, memory,
         operand_reg(from));
}

/* The linker sends a call through the PLT where it has to. */
MachineInstr *risc_call(Emitter *out, Operand callee, const CallState *state, bool is_variadic)
{
    (void)state;
    (void)is_variadic;
    return RISC(out, callee.symbol ? RISC_CALL : RISC_CALL_REGISTER, 8, callee);
}

void risc_jump_by_entry(Emitter *out, Operand table, Operand entry)
{
    Operand distance = risc_temporary(out), address = risc_temporary(out);
    RISC(out, RISC_LOAD_SIGNED, 4, distance, entry);
    RISC(out, RISC_ADD, 8, address, table, distance);
    RISC(out, RISC_JUMP_TO, 8, address);
}

/* Both machines add a multiple of 4096 cheaply, so the access keeps the rest if it can. */
static void reach_through_scratch(Emitter *out, Operand *memory, int size)
{
    enum { PAGE = 4096 };
    g_assert(!memory->scale);
    const Target *target = out->function->target;
    Operand near = operand_memory(target->risc->scratch, memory->number & (PAGE - 1));
    if (!target->can_address(&near, size))
        near.number -= PAGE;
    if (!target->can_address(&near, size))
        near.number = 0;
    target->risc->add_number(out, near.reg, memory->reg,
                             (int64_t)((uint64_t)memory->number - (uint64_t)near.number));
    *memory = near;
}

void risc_expand(Emitter *out, const MachineInstr *instr)
{
    const Target *target = out->function->target;
    Operand *memory = machine_memory_operand(instr);
    if (instr->opcode == &ADDRESS) {
        if (memory->number)
            target->risc->add_number(out, instr->operands[0].reg, memory->reg, memory->number);
        else if (instr->operands[0].reg != memory->reg)
            risc_move(out, instr->operands[0].reg, memory->reg, 8);
        return;
    }
    if (memory && !memory->symbol && !target->can_address(memory, instr->size))
        reach_through_scratch(out, memory, instr->size);
    MachineInstr *result = machine_append(out, instr);
    if (instr->opcode->unit & RISC_USES_SCRATCH)
        result->writes |= REG_BIT(target->risc->scratch);
}
