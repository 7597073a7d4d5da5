/* Makes, copies and inspects machine instructions and functions. */
#include "targets/target.h"

#include <string.h>

const Opcode OPCODE_COPY = {.format = "copy {0}, {1}", .defs = 1, .slot_operands = 3};
const Opcode OPCODE_ENTRY = {.format = "entry", .flags = OPCODE_BARRIER};
const Opcode OPCODE_DIRECTIVE = {.format = "", .flags = OPCODE_BARRIER};
const Opcode OPCODE_LABEL = {.format = "{0}:", .flags = OPCODE_BARRIER};

MachineInstr *machine_append(Emitter *emitter, const MachineInstr *instr)
{
    VEC_PUSH(emitter->function->arena, *emitter->code, *instr);
    return &VEC_LAST(*emitter->code);
}

MachineInstr *machine_emit(Emitter *emitter, const Opcode *opcode, int size,
                           const Operand *operands, int operand_count)
{
    Arena *arena = emitter->function->arena;
    MachineInstr instr = {.opcode = opcode,
                          .operands = arena_copy(arena, operands, operand_count * sizeof *operands),
                          .operand_count = operand_count,
                          .size = size,
                          .origin = emitter->origin};
    return machine_append(emitter, &instr);
}

void machine_copy(Emitter *emitter, Reg to, Reg from, int size)
{
    const MachineFunction *function = emitter->function;
    bool is_reserved = !reg_is_virtual(to) && !(machine_allocatable(function) & REG_BIT(to));
    if (is_reserved || machine_reg_class(function, to) != machine_reg_class(function, from))
        function->target->move(emitter, to, from, size);
    else if (to != from)
        EMIT(emitter, &OPCODE_COPY, MAX(size, 8), operand_reg(to), operand_reg(from));
}

void machine_directive(Emitter *emitter, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    machine_emit(emitter, &OPCODE_DIRECTIVE, 0, NULL, 0)->text =
        arena_strdup(emitter->function->arena, text);
    g_free(text);
}

Reg machine_new_reg(MachineFunction *function, RegClass class, int size)
{
    if (!function->target->class_members[class])
        class = CLASS_GENERAL;
    VEC_PUSH(function->arena, function->virtuals, (VirtualReg){class, MAX(size, 4)});
    return FIRST_VIRTUAL + function->virtuals.count - 1;
}

int machine_new_slot(MachineFunction *function, int64_t size, int64_t align)
{
    VEC_PUSH(function->arena, function->slots, (Slot){.size = size, .align = align});
    return function->slots.count - 1;
}

RegClass machine_reg_class(const MachineFunction *function, Reg reg)
{
    if (reg_is_virtual(reg))
        return function->virtuals.at[reg - FIRST_VIRTUAL].class;
    return function->target->class_members[CLASS_FLOAT] & REG_BIT(reg) ? CLASS_FLOAT
                                                                       : CLASS_GENERAL;
}

RegSet machine_allocatable(const MachineFunction *function)
{
    RegSet set = 0;
    for (const Reg *reg = function->target->allocation_order; *reg != NO_REG; reg++)
        set |= REG_BIT(*reg);
    return function->frame.has_pointer ? set & ~REG_BIT(function->target->frame_pointer) : set;
}

#define VEC_UNSHARE(arena, vec)                                                                    \
    ((vec).at = arena_copy(arena, (vec).at, (vec).count * sizeof *(vec).at),                       \
     (vec).capacity = (vec).count)

MachineFunction *machine_function_copy(MachineFunction *function)
{
    int id = 0;
    VEC_EACH (MachineBlock, block, function->blocks)
        VEC_EACH (MachineInstr, instr, block->instrs)
            instr->id = ++id;

    Arena *arena = function->arena;
    MachineFunction *copy = arena_copy(arena, function, sizeof *function);
    VEC_UNSHARE(arena, copy->blocks);
    VEC_UNSHARE(arena, copy->virtuals);
    VEC_UNSHARE(arena, copy->slots);
    VEC_EACH (MachineBlock, block, copy->blocks) {
        VEC_UNSHARE(arena, block->instrs);
        VEC_EACH (MachineInstr, instr, block->instrs)
            instr->operands =
                arena_copy(arena, instr->operands, instr->operand_count * sizeof(Operand));
    }
    return copy;
}

int machine_mentions(const MachineInstr *instr, Mention mentions[MAX_MENTIONS])
{
    int count = 0;
    for (int i = 0; i < instr->operand_count; i++) {
        Operand *operand = &instr->operands[i];
        bool is_written = operand->kind == OPERAND_REGISTER && i < instr->opcode->defs;
        bool is_read = !is_written || (i == 0 && machine_is(instr, OPCODE_TIED));
        if (operand->reg != NO_REG)
            mentions[count++] = (Mention){&operand->reg, i, is_read, is_written};
        if (operand->index != NO_REG)
            mentions[count++] = (Mention){&operand->index, i, true, false};
    }
    return count;
}

Operand *machine_memory_operand(const MachineInstr *instr)
{
    for (int i = 0; i < instr->operand_count; i++)
        if (instr->operands[i].kind == OPERAND_MEMORY)
            return &instr->operands[i];
    return NULL;
}

bool machine_stores(const MachineInstr *instr)
{
    const Operand *memory = machine_is(instr, OPCODE_STORES) ? machine_memory_operand(instr) : NULL;
    return memory && (!instr->opcode->defs || memory == instr->operands);
}

bool machine_has_effect(const MachineInstr *instr)
{
    return machine_is(instr, OPCODE_BARRIER | OPCODE_CALL | OPCODE_ENDS_BLOCK) ||
           (instr->flags & MACHINE_VOLATILE) || machine_stores(instr);
}

bool machine_operands_equal(const Operand *a, const Operand *b)
{
    return a->kind == b->kind && a->scale == b->scale && a->modifier == b->modifier &&
           a->reg == b->reg && a->index == b->index && a->slot == b->slot &&
           a->number == b->number && a->symbol == b->symbol;
}

bool machine_same_operation(const MachineInstr *a, const MachineInstr *b)
{
    return a->opcode == b->opcode && a->operand_count == b->operand_count && a->size == b->size &&
           a->condition == b->condition && a->reads == b->reads && a->writes == b->writes &&
           !((a->flags ^ b->flags) & MACHINE_VOLATILE) && a->text == b->text;
}

bool machine_is_constant(const MachineInstr *instr)
{
    if (!machine_is(instr, OPCODE_CONSTANT) || instr->reads || instr->writes ||
        instr->operands[0].kind != OPERAND_REGISTER)
        return false;
    for (int i = 1; i < instr->operand_count; i++) {
        const Operand *operand = &instr->operands[i];
        if (operand->reg != NO_REG || operand->index != NO_REG || operand->slot == SLOT_DYNAMIC ||
            operand->slot == SLOT_OUTGOING)
            return false;
    }
    return true;
}

bool machine_same_constant(const MachineInstr *a, const MachineInstr *b)
{
    if (!machine_same_operation(a, b))
        return false;
    for (int i = 1; i < a->operand_count; i++)
        if (!machine_operands_equal(&a->operands[i], &b->operands[i]))
            return false;
    return true;
}
