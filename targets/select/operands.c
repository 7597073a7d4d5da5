/* Turns values into registers, memory operands and comparisons. */
#include "rtl/bits.h"
#include "targets/backend.h"
#include "targets/select/selection.h"
#include "targets/steps.h"

Reg select_temporary(Selector *selector, const Type *type)
{
    RegClass class = type_is_floating(type) ? CLASS_FLOAT : CLASS_GENERAL;
    return machine_new_reg(selector->out.function, class, (int)type_size(type));
}

static Reg register_of(Selector *selector, Value value)
{
    Reg *reg = &selector->state->regs[value];
    if (!*reg)
        *reg = select_temporary(selector, select_type(selector, value));
    return *reg;
}

Reg select_reg(Selector *selector, Value value)
{
    if (value_is_register(selector->rtl, value))
        return register_of(selector, value);
    Reg reg = select_temporary(selector, select_type(selector, value));
    select_into(selector, reg, value);
    return reg;
}

static int local_slot(Selector *selector, const Symbol *local)
{
    GHashTable *slots = selector->state->local_slots;
    int slot = GPOINTER_TO_INT(g_hash_table_lookup(slots, local));
    if (!slot) {
        /* The x86-64 ABI promises 16 for arrays of that size, and block moves like it anywhere. */
        int64_t align = (int64_t)MAX(local->align, local->size >= 16 ? 16 : 1);
        slot = machine_new_slot(selector->out.function, (int64_t)MAX(local->size, 1), align);
        g_hash_table_insert(slots, (void *)local, GINT_TO_POINTER(slot));
    }
    return slot;
}

static int64_t constant_bits(const ValueInfo *info)
{
    return type_size(info->type) == 4 ? (int32_t)info->bits.low : (int64_t)info->bits.low;
}

void select_into(Selector *selector, Reg to, Value value)
{
    const Target *target = select_target(selector);
    const ValueInfo *info = value_info(selector->rtl, value);
    int size = MAX(4, select_size(selector, value));
    if (info->kind == VALUE_NUMBER)
        target->constant(&selector->out, to, constant_bits(info), size);
    else if (info->kind != VALUE_SYMBOL)
        machine_copy(&selector->out, to, register_of(selector, value), size);
    else if (info->symbol->kind == SYMBOL_LOCAL)
        target->address(&selector->out, to,
                        operand_slot(local_slot(selector, info->symbol), info->offset));
    else
        target->address(&selector->out, to, operand_symbol(info->symbol, info->offset));
}

bool select_number(const Selector *selector, Value value, int64_t *number)
{
    const ValueInfo *info = value_info(selector->rtl, value);
    if (info->kind != VALUE_NUMBER || type_is_floating(info->type))
        return false;
    *number = constant_bits(info);
    return true;
}

bool select_is_copy(const Selector *selector, const Instr *instr)
{
    if (instr->op != OP_CONVERT)
        return instr->op == OP_MOVE;
    const Type *to = select_type(selector, instr->dest);
    const Type *from = select_type(selector, instr->args[0]);
    if (to == from || type_is_floating(to) || type_is_floating(from))
        return to == from;
    return type_size(to) == type_size(from) ? type_size(to) >= 4
                                            : type_size(to) == 4 && type_size(from) < 4;
}

static const Fate *fate_of(const Selector *selector, const Instr *instr)
{
    return &selector->state->fates[instr - selector->rtl->blocks.at[selector->block].instrs.at];
}

static const Instr *find_source(const Selector *selector, Value value, bool must_be_sole)
{
    for (;;) {
        const Instr *source = sources_find(&selector->state->sources, value);
        if (!source || (must_be_sole && !fate_of(selector, source)->has_one_reader))
            return NULL;
        if (!select_is_copy(selector, source) ||
            select_size(selector, value) != select_size(selector, source->args[0]))
            return source;
        value = source->args[0];
    }
}

const Instr *select_source(const Selector *selector, Value value)
{
    return find_source(selector, value, false);
}

const Instr *select_sole_source(const Selector *selector, Value value, Op op)
{
    const Instr *source = find_source(selector, value, true);
    return source && source->op == op ? source : NULL;
}

bool select_is_last_use(const Selector *selector, Value value)
{
    const Instr *instr = selector->state->instr;
    for (int i = 0; i < MIN(instr->arg_count, 32); i++)
        if (instr->args[i] == value)
            return fate_of(selector, instr)->last_uses >> i & 1;
    return false;
}

Operand select_pointee(Selector *selector, Value pointer, int64_t offset)
{
    const ValueInfo *info = value_info(selector->rtl, pointer);
    if (info->kind == VALUE_SYMBOL && info->symbol->kind == SYMBOL_LOCAL)
        return operand_slot(local_slot(selector, info->symbol), info->offset + offset);
    return operand_memory(select_reg(selector, pointer), offset);
}

static bool names_directly(const Selector *selector, const Symbol *symbol)
{
    return symbol->kind == SYMBOL_STATIC && !symbol->is_thread_local &&
           symbol_binds_locally(selector->out.function->options, symbol);
}

/* Tries the symbol itself as the base of `address`, then the symbol's address in a register. */
static bool base_on_symbol(Selector *selector, const ValueInfo *base, Operand *address, int size)
{
    const Target *target = select_target(selector);
    Operand direct = operand_displaced(*address, base->offset), indirect = direct;
    direct.reg = NO_REG;
    if (base->symbol->kind == SYMBOL_LOCAL)
        direct.slot = local_slot(selector, base->symbol);
    else if (names_directly(selector, base->symbol))
        direct.symbol = base->symbol;
    if ((direct.slot || direct.symbol) && target->can_address(&direct, size)) {
        *address = direct;
        return true;
    }
    if (direct.slot || !target->can_address(&indirect, size))
        return false;
    indirect.reg = machine_new_reg(selector->out.function, CLASS_GENERAL, 8);
    target->address(&selector->out, indirect.reg, operand_symbol(base->symbol, 0));
    *address = indirect;
    return true;
}

Operand select_address(Selector *selector, const Instr *instr)
{
    Value accessed = instr->op == OP_STORE ? instr->args[instr->arg_count - 1] : instr->dest;
    int size = instr->op == OP_ADDRESS ? 0 : select_size(selector, accessed);
    Operand address = operand_memory(FIRST_VIRTUAL, instr->path->offset);
    if (instr->path->index_count) {
        int64_t scale = (int64_t)type_size(instr->path->steps[0].element), index = 0;
        bool is_constant = select_number(selector, instr->args[1], &index);
        Operand folded = operand_displaced(address, (int32_t)index * scale);
        if (is_constant && fits_signed(index, 32) &&
            select_target(selector)->can_address(&folded, size)) {
            address = folded;
        } else {
            address.index = select_reg(selector, instr->args[1]);
            address.scale = scale;
        }
    }
    const ValueInfo *base = value_info(selector->rtl, instr->args[0]);
    if (base->kind != VALUE_SYMBOL || !base_on_symbol(selector, base, &address, size))
        address.reg = select_reg(selector, instr->args[0]);
    return address;
}

void select_describe_access(MachineInstr *machine, const Instr *access)
{
    machine->object = access->path->object;
    if (access->flags & INSTR_VOLATILE)
        machine->flags |= MACHINE_VOLATILE;
}

GHashTable *literals_new(Arena *arena)
{
    GHashTable *table =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    return arena_adopt(arena, table, (GDestroyNotify)g_hash_table_unref);
}

const Symbol *select_literal(const MachineFunction *function, const void *bytes, int size)
{
    GBytes *key = g_bytes_new(bytes, size);
    Symbol *literal = g_hash_table_lookup(function->literals, key);
    if (!literal) {
        Module *module = function->rtl->module;
        const Type *type = type_array(module->types, type_basic(module->types, TYPE_UCHAR), size);
        literal = module_add_symbol(module, SYMBOL_STATIC, NULL, type);
        literal->align = size;
        literal->is_defined = literal->is_read_only = true;
        literal->data = arena_copy(module->arena, bytes, size);
        g_hash_table_insert(function->literals, g_bytes_ref(key), literal);
    }
    g_bytes_unref(key);
    return literal;
}

Operand select_new_home(Selector *selector, const Type *type)
{
    int64_t size = align_up((int64_t)MAX(type_size(type), 1), 8);
    int64_t align = CLAMP((int64_t)type_align(type), 8, select_target(selector)->stack_align);
    return operand_slot(machine_new_slot(selector->out.function, size, align), 0);
}

static Operand constant_memory(Selector *selector, const ValueInfo *info, bool may_name)
{
    MachineFunction *function = selector->out.function;
    uint8_t bytes[16] = {0};
    int size = (int)type_size(info->type);
    bits_store(type_table_model(function->rtl->module->types), info->type, info->bits, bytes);
    Operand memory = operand_memory(NO_REG, 0);
    memory.symbol = select_literal(function, bytes, size);
    if (may_name && function->target->can_address(&memory, size))
        return memory;
    Reg address = machine_new_reg(function, CLASS_GENERAL, 8);
    function->target->address(&selector->out, address, operand_symbol(memory.symbol, 0));
    return operand_memory(address, 0);
}

Operand select_memory(Selector *selector, Value value)
{
    const ValueInfo *info = value_info(selector->rtl, value);
    if (info->kind == VALUE_NUMBER)
        return constant_memory(selector, info, true);
    Operand **home = &selector->state->homes[value];
    if (!*home) {
        *home = ARENA_NEW(selector->out.function->arena, Operand);
        **home = select_new_home(selector, info->type);
    }
    return **home;
}

Operand select_big_source(Selector *selector, Value value)
{
    const ValueInfo *info = value_info(selector->rtl, value);
    const Instr *load = selector->state->deferred[value];
    selector->state->deferred[value] = NULL;
    if (load)
        return select_pointee(selector, load->args[0], load->path->offset);
    return info->kind == VALUE_NUMBER ? constant_memory(selector, info, false)
                                      : select_memory(selector, value);
}

void select_address_into(Selector *selector, Reg to, Operand memory)
{
    g_assert(memory.slot || memory.number == 0);
    if (memory.slot)
        select_target(selector)->address(&selector->out, to, memory);
    else
        machine_copy(&selector->out, to, memory.reg, 8);
}

void select_store_address(Selector *selector, Operand memory, Operand place)
{
    Reg address = machine_new_reg(selector->out.function, CLASS_GENERAL, 8);
    select_address_into(selector, address, place);
    select_target(selector)->store(&selector->out, memory, address, 8);
}

static Op mirrored(Op op)
{
    switch (op) {
    case OP_LT:
        return OP_GT;
    case OP_LE:
        return OP_GE;
    case OP_GT:
        return OP_LT;
    case OP_GE:
        return OP_LE;
    default:
        return op;
    }
}

Comparison select_swapped(Comparison comparison)
{
    return (Comparison){mirrored(comparison.op), comparison.right, comparison.left,
                        comparison.type};
}

Comparison select_comparison(const Selector *selector, const Instr *compare)
{
    Comparison comparison = {compare->op, compare->args[0], compare->args[1],
                             select_type(selector, compare->args[0])};
    return value_is_register(selector->rtl, comparison.left) ? comparison
                                                             : select_swapped(comparison);
}

Comparison select_condition(Selector *selector, Value value)
{
    const Instr *source = select_source(selector, value);
    if (source && OPS[source->op].signature == SIG_COMPARE &&
        !type_is_big(select_type(selector, source->args[0])))
        return select_comparison(selector, source);
    Function *rtl = selector->out.function->rtl;
    const Type *type = select_type(selector, value);
    if (type_size(type) < 4)
        type = type_basic(rtl->module->types, TYPE_INT);
    return (Comparison){OP_NE, value, value_integer(rtl, type, 0), type};
}
