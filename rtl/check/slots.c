/*
 * A whole is a local object or a register that holds a struct. The witness divides it into slots,
 * each with a new register as its holder. A local must only be the base of plain accesses to its
 * slots, so its address goes nowhere. A struct must only be loaded, stored and copied, and its
 * slots cover it. Both start with no defined contents, as the holders do.
 */
#include "rtl/check/slots.h"

typedef struct {
    uint64_t offset, size;
    const Type *type;
    Value holder;
} Slot;

typedef VEC(Slot) Whole;

bool have_same_bytes(const Type *a, const Type *b)
{
    return a->canonical == b->canonical ||
           (type_is_word(a) && type_is_word(b) && type_size(a) == type_size(b) &&
            a->kind != TYPE_BOOL && b->kind != TYPE_BOOL);
}

static const void *key_of(const SlotTable *t, Value value)
{
    const ValueInfo *info = value_info(t->machine->function, value);
    return info->kind == VALUE_SYMBOL ? (const void *)info->symbol : info;
}

static Whole *whole_at(const SlotTable *t, Value value)
{
    return g_hash_table_lookup(t->wholes, key_of(t, value));
}

static bool overlaps(const Slot *slot, uint64_t offset, uint64_t size)
{
    return slot->offset - offset < size || offset - slot->offset < slot->size;
}

/* The list */

static bool add_slot(SlotTable *t, const Function *before, const Instr *entry)
{
    const Function *after = t->machine->function;
    const ValueInfo *base = value_info(after, entry->args[0]);
    if (base->kind == VALUE_SYMBOL ? base->symbol->kind != SYMBOL_LOCAL
                                   : !value_is_register(after, entry->args[0]))
        return false;
    Whole *whole = whole_at(t, entry->args[0]);
    if (!whole)
        g_hash_table_insert(t->wholes, (void *)key_of(t, entry->args[0]),
                            whole = ARENA_NEW(t->machine->arena, Whole));
    if (!entry->dest)
        return true;
    const Type *type = value_type(after, entry->dest);
    Slot slot = {entry->path->offset, type_size(type), type, entry->dest};
    if (slot.holder < before->values.count || !value_is_register(after, slot.holder) ||
        t->is_holder[slot.holder] || !type_is_scalar(type) || slot.size > 8)
        return false;
    VEC_EACH (const Slot, other, *whole)
        if (overlaps(other, slot.offset, slot.size))
            return false;
    VEC_PUSH(t->machine->arena, *whole, slot);
    return t->is_holder[slot.holder] = true;
}

SlotTable slots_new(Symbolic *machine, const Function *before, Catalog list)
{
    SlotTable t = {machine, arena_hash_table(machine->arena, NULL, NULL),
                   ARENA_ARRAY(machine->arena, bool, machine->scope + 1), NULL};
    bool is_sound = !list.count || !machine->arithmetic->is_exact;
    VEC_EACH (const Instr, entry, list)
        is_sound = is_sound && entry->path && add_slot(&t, before, entry);
    VEC_EACH (const Value, param, before->params)
        is_sound &= !whole_at(&t, *param);
    t.fault = is_sound ? NULL : "the slots are malformed";
    return t;
}

/* Locals */

static bool clear_local(Symbolic *s, const Whole *local, const Instr *instr)
{
    int64_t size;
    uint64_t offset = value_info(s->function, instr->args[0])->offset;
    if (!value_as_integer(s->function, instr->args[1], &size) || size <= 0)
        return false;
    VEC_EACH (const Slot, slot, *local) {
        if (!overlaps(slot, offset, size))
            continue;
        if (slot->size > (uint64_t)size || slot->offset - offset > size - slot->size)
            return false;
        symbolic_set(s, slot->holder, term_number(&s->terms, slot->type, (Bits){0}));
    }
    return true;
}

static bool access_local(Symbolic *s, const Whole *local, const Instr *instr, Value moved)
{
    int64_t offset;
    if (!instr_constant_offset(s->function, instr, &offset))
        return false;
    uint64_t start = (uint64_t)offset + (uint64_t)value_info(s->function, instr->args[0])->offset;
    VEC_EACH (const Slot, slot, *local) {
        if (slot->offset != start || !have_same_bytes(slot->type, value_type(s->function, moved)))
            continue;
        bool loads = instr->op == OP_LOAD;
        symbolic_set(s, loads ? moved : slot->holder,
                     symbolic_get(s, loads ? slot->holder : moved));
        return true;
    }
    return false;
}

/* Structs */

static bool covers(const Whole *whole, const Type *type)
{
    uint64_t end = 0;
    VEC_EACH (const Slot, slot, *whole) {
        if (slot->offset != end)
            return false;
        end += slot->size;
    }
    return end && end == type_size(type);
}

static bool access_struct(Symbolic *s, const Whole *whole, const Instr *instr, Value moved)
{
    const Term *start = s->arithmetic->address(s, instr);
    VEC_EACH (const Slot, slot, *whole) {
        const Term *offset = term_word(&s->terms, start->width, slot->offset);
        Place place = {term_add(&s->terms, start, offset, 1), slot->type, instr->path->object,
                       .is_punned = true};
        if (instr->op == OP_LOAD)
            symbolic_set(s, slot->holder, symbolic_load(s, place));
        else
            symbolic_store(s, place, symbolic_get(s, slot->holder));
    }
    const Type *type = value_type(s->function, moved);
    return !type_is_scalar(type) && covers(whole, type);
}

static bool copy_struct(Symbolic *s, const Whole *to, const Whole *from, const Instr *instr)
{
    const Type *type = value_type(s->function, instr->dest);
    if (!to || !from || !value_is_register(s->function, instr->args[0]) || !covers(to, type) ||
        !covers(from, type) || to->count != from->count ||
        type->canonical != value_type(s->function, instr->args[0])->canonical)
        return false;
    for (int i = 0; i < to->count; i++) {
        if (!have_same_bytes(to->at[i].type, from->at[i].type))
            return false;
        symbolic_set(s, to->at[i].holder, symbolic_get(s, from->at[i].holder));
    }
    return true;
}

/* `count` of its operands and results are wholes. */
static bool run_on_wholes(const SlotTable *t, const Instr *instr, int count)
{
    Symbolic *s = t->machine;
    if (instr->op == OP_MOVE || instr->op == OP_CONVERT)
        return copy_struct(s, whole_at(t, instr->dest), whole_at(t, instr->args[0]), instr);
    bool is_access = instr->op == OP_LOAD || instr->op == OP_STORE;
    if (count > 1 || (instr->flags & INSTR_VOLATILE) || !(is_access || instr->op == OP_MEMZERO))
        return false;
    Value moved = instr->op == OP_STORE ? instr->args[instr->arg_count - 1] : instr->dest;
    const Whole *local =
        value_is_register(s->function, instr->args[0]) ? NULL : whole_at(t, instr->args[0]);
    if (local)
        return is_access ? access_local(s, local, instr, moved) : clear_local(s, local, instr);
    return is_access && whole_at(t, moved) && access_struct(s, whole_at(t, moved), instr, moved);
}

bool slots_run(SlotTable *table, const Instr *instr)
{
    if (!g_hash_table_size(table->wholes))
        return false;
    int count = whole_at(table, instr->dest) != NULL;
    for (int i = 0; i < instr->arg_count; i++)
        count += whole_at(table, instr->args[i]) != NULL;
    if (count && !run_on_wholes(table, instr, count))
        table->fault = "the old code uses what is divided into slots in another way";
    return count > 0;
}
