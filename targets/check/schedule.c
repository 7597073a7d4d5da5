/*
 * Checks scheduling. Each block must be a permutation of the old one, in which every pair that has
 * changed places is independent. Where instructions issue together, all read before any writes, so
 * no one of them may need or overwrite the result of an earlier one.
 */
#include "targets/check/check.h"

static bool touches(const MachineInstr *instr, Reg reg, bool reading, bool writing)
{
    RegSet implicit = (reading ? instr->reads : 0) | (writing ? instr->writes : 0);
    if (!reg_is_virtual(reg) && (implicit & REG_BIT(reg)))
        return true;
    Mention mentions[MAX_MENTIONS];
    for (int i = machine_mentions(instr, mentions) - 1; i >= 0; i--)
        if (*mentions[i].reg == reg &&
            ((reading && mentions[i].is_read) || (writing && mentions[i].is_written)))
            return true;
    return false;
}

/* Whether `writer` writes a register that `other` reads or writes. */
static bool disturbs(const MachineInstr *writer, const MachineInstr *other)
{
    for (RegSet set = writer->writes; set; set &= set - 1)
        if (touches(other, __builtin_ctzll(set), true, true))
            return true;
    for (int i = 0; i < writer->opcode->defs; i++)
        if (writer->operands[i].kind == OPERAND_REGISTER &&
            touches(other, writer->operands[i].reg, true, true))
            return true;
    return false;
}

static bool are_distinct_objects(const Symbol *a, const Symbol *b)
{
    return a && b && a != b && !a->may_share_memory && !b->may_share_memory;
}

/* Equal registers hold equal values here, or the write between the two would keep their order. */
static bool may_overlap(const MachineInstr *a, const MachineInstr *b)
{
    Operand first = *machine_memory_operand(a), second = *machine_memory_operand(b);
    if (are_distinct_objects(a->object, b->object) ||
        (first.slot >= FIRST_LOCAL_SLOT && second.slot >= FIRST_LOCAL_SLOT &&
         first.slot != second.slot))
        return false;
    int64_t distance = second.number - first.number;
    first.number = second.number;
    return !machine_operands_equal(&first, &second) || (distance < a->size && -distance < b->size);
}

static bool stores_into(const MachineInstr *a, const MachineInstr *b)
{
    return machine_stores(a) && machine_is(b, OPCODE_LOADS | OPCODE_STORES) &&
           machine_memory_operand(b) && may_overlap(a, b);
}

static bool is_fixed(const MachineFunction *function, const MachineInstr *instr)
{
    return machine_is(instr, OPCODE_BARRIER | OPCODE_CALL | OPCODE_ENDS_BLOCK) ||
           touches(instr, function->target->stack_pointer, false, true);
}

static bool may_swap(const MachineFunction *function, const MachineInstr *a, const MachineInstr *b)
{
    return !is_fixed(function, a) && !is_fixed(function, b) &&
           !(a->flags & b->flags & MACHINE_VOLATILE) && !disturbs(a, b) && !disturbs(b, a) &&
           !stores_into(a, b) && !stores_into(b, a);
}

/* What a call or return passes on is read where it arrives, after the whole bundle. */
static bool may_join(const MachineInstr *earlier, const MachineInstr *later)
{
    MachineInstr now = *later;
    if (machine_is(later, OPCODE_CALL | OPCODE_RETURN))
        now.reads = now.writes = 0;
    return !machine_is(earlier, OPCODE_BARRIER | OPCODE_CALL | OPCODE_ENDS_BLOCK) &&
           !disturbs(earlier, &now) && !stores_into(earlier, later);
}

static bool is_unchanged(const MachineInstr *old, const MachineInstr *new)
{
    bool same = old->id == new->id &&machine_same_operation(old, new) && old->object == new->object;
    for (int i = 0; same && i < old->operand_count; i++)
        same = machine_operands_equal(&old->operands[i], &new->operands[i]);
    return same;
}

/* Sorts the new code back by insertion, which meets each pair that has changed places once. */
static const char *check_block(const MachineFunction *function, const MachineCode *old,
                               const MachineCode *new, const MachineInstr **sorted)
{
    for (int i = 0; i < new->count; i++) {
        const MachineInstr *instr = &new->at[i];
        for (int k = i - 1; k >= 0 && (new->at[k].flags &MACHINE_JOINS_NEXT); k--)
            if (!may_join(&new->at[k], instr))
                return "dependent instructions issue together";
        int place = i;
        for (; place > 0 && sorted[place - 1]->id > instr->id; place--) {
            if (!may_swap(function, sorted[place - 1], instr))
                return "dependent instructions have changed places";
            sorted[place] = sorted[place - 1];
        }
        sorted[place] = instr;
    }
    for (int i = 0; i < old->count; i++)
        if (!is_unchanged(&old->at[i], sorted[i]))
            return "an instruction has changed";
    if (new->count && (VEC_LAST(*new).flags & MACHINE_JOINS_NEXT))
        return "a bundle runs past the end of its block";
    return NULL;
}

const char *check_schedule(const MachineFunction *before, const MachineFunction *after)
{
    if (before->blocks.count != after->blocks.count)
        return "the blocks have changed";
    const char *fault = NULL;
    for (int i = 0; i < before->blocks.count && !fault; i++) {
        const MachineCode *old = &before->blocks.at[i].instrs, *new = &after->blocks.at[i].instrs;
        if (old->count != new->count)
            return "a block has changed its length";
        const MachineInstr **sorted = g_new(const MachineInstr *, old->count);
        fault = check_block(before, old, new, sorted);
        g_free(sorted);
    }
    return fault;
}
