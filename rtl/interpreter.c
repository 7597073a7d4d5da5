/*
 * The meaning of RTL, as a program. A call of RTL is a call of run_function(); whatever ends the
 * run early sets its status, and the calls then unwind. Arithmetic is that of rtl/bits.h.
 */
#include "rtl/interpreter.h"

#include "rtl/bits.h"
#include "rtl/verify.h"

#include <string.h>

enum { DEEPEST_CALL = 2000, VARIADIC_SLOT = 16 };

typedef struct {
    Arena *arena;
    Memory *memory;
    const DataModel *model;
    const InterpreterHooks *hooks;
    uint64_t fuel;
    int depth;
    Run run;
} Machine;

typedef struct {
    Machine *machine;
    const Function *function;
    Arena *arena;
    Datum *values;
    VEC(uint64_t) objects; /* on the stack, oldest first */
    uint64_t variadic_area;
    int block, index;
} Frame;

static bool is_running(const Frame *f)
{
    return f->machine->run.status == RUN_RETURNED;
}

static void fault(const Frame *f, const char *what)
{
    Machine *m = f->machine;
    if (!is_running(f))
        return;
    m->run.status = RUN_FAULTED;
    m->run.fault = rtl_fault_at(m->arena, f->function, f->block, f->index, what);
}

static const Datum *arg(const Frame *f, const Instr *instr, int index)
{
    return &f->values[instr->args[index]];
}

static uint64_t word(const Frame *f, const Instr *instr, int index)
{
    return arg(f, instr, index)->bits.low;
}

static void set_bits(Frame *f, Value dest, Bits bits)
{
    const Type *type = f->values[dest].type;
    if (dest)
        f->values[dest].bits = type_is_floating(type) ? bits : bits_wrap(type, bits);
}

static void set_word(Frame *f, Value dest, uint64_t value)
{
    set_bits(f, dest, bits_from_signed((int64_t)value));
}

/* A register that is not a scalar owns its bytes. */
static void assign(Frame *f, Value dest, const Datum *source)
{
    const Datum *target = &f->values[dest];
    if (!dest || !source->type)
        return;
    if (type_is_scalar(target->type))
        set_bits(f, dest, source->bits);
    else if (source->bytes)
        memmove((uint8_t *)target->bytes, source->bytes,
                MIN(type_size(target->type), type_size(source->type)));
}

/* Memory */

static uint8_t *bytes_at(const Frame *f, uint64_t address, uint64_t size, bool for_writing)
{
    uint8_t *bytes = memory_bytes(f->machine->memory, address, size, for_writing);
    if (!bytes)
        fault(f, for_writing ? "a write outside any writable object" : "a read outside any object");
    return bytes;
}

static void load(Frame *f, Value dest, const Type *type, uint64_t address)
{
    Datum datum = {.type = type, .bytes = bytes_at(f, address, type_size(type), false)};
    if (datum.bytes && type_is_scalar(type))
        datum.bits = bits_load(f->machine->model, type, datum.bytes);
    assign(f, dest, &datum);
}

static void store(const Frame *f, uint64_t address, const Datum *datum)
{
    uint8_t *bytes = bytes_at(f, address, type_size(datum->type), true);
    if (bytes && type_is_scalar(datum->type))
        bits_store(f->machine->model, datum->type, datum->bits, bytes);
    else if (bytes)
        memcpy(bytes, datum->bytes, type_size(datum->type));
}

/* `address` is that of the byte where the field starts. `stored` is NULL for a load. */
static Bits access_bit_field(const Frame *f, const Field *field, uint64_t address,
                             const Bits *stored)
{
    int first = (int)(field->bit_offset % 8), width = field->bit_width;
    bool big_endian = f->machine->model->big_endian;
    uint8_t *bytes = bytes_at(f, address, (first + width + 7) / 8, stored != NULL);
    uint64_t words[2] = {0};
    for (int i = 0; bytes && i < width; i++) {
        int position = first + (big_endian ? width - 1 - i : i);
        uint8_t *byte = &bytes[position / 8],
                mask = 1 << (big_endian ? 7 - position % 8 : position % 8);
        if (stored)
            *byte =
                (i < 64 ? stored->low : stored->high) >> i % 64 & 1 ? *byte | mask : *byte & ~mask;
        words[i / 64] |= (uint64_t)((*byte & mask) != 0) << i % 64;
    }
    return bits_extend((Bits){words[0], words[1]}, MAX(width, 1), field->type->is_signed);
}

static void run_access(Frame *f, const Instr *instr)
{
    const Path *path = instr->path;
    const Field *member = NULL;
    uint64_t address = word(f, instr, 0) + (uint64_t)path->offset;
    for (int i = 0, next = 1; i < path->step_count; i++) {
        member = path->steps[i].member;
        address += member ? member->bit_offset / 8
                          : word(f, instr, next++) * type_size(path->steps[i].element);
    }
    address = bits_wrap(arg(f, instr, 0)->type, bits_from_unsigned(address)).low;
    bool stores = instr->op == OP_STORE;
    const Datum *value = stores ? arg(f, instr, instr->arg_count - 1) : &f->values[instr->dest];
    if (instr->op == OP_ADDRESS)
        set_word(f, instr->dest, address);
    else if (member && member->is_bit_field)
        set_bits(f, instr->dest,
                 access_bit_field(f, member, address, stores ? &value->bits : NULL));
    else if (stores)
        store(f, address, value);
    else
        load(f, instr->dest, value->type, address);

    const InterpreterHooks *hooks = f->machine->hooks;
    if ((instr->flags & INSTR_VOLATILE) && hooks->volatile_access && is_running(f))
        hooks->volatile_access(hooks->context, instr->op, address, value);
}

static void run_block_operation(const Frame *f, const Instr *instr)
{
    uint64_t size = word(f, instr, instr->arg_count - 1);
    uint8_t *to = bytes_at(f, word(f, instr, 0), size, true);
    const uint8_t *from =
        instr->op == OP_MEMCOPY ? bytes_at(f, word(f, instr, 1), size, false) : NULL;
    if (to && from)
        memmove(to, from, size);
    else if (to && instr->op == OP_MEMZERO)
        memset(to, 0, size);
}

static void run_compare_and_swap(Frame *f, const Instr *instr)
{
    uint64_t address = word(f, instr, 0);
    Datum expected = *arg(f, instr, 1), old = {.type = expected.type};
    const uint8_t *bytes = bytes_at(f, address, type_size(old.type), true);
    if (!bytes)
        return;
    old.bits = bits_load(f->machine->model, old.type, bytes);
    if (bits_equal(old.bits, expected.bits))
        store(f, address, arg(f, instr, 2));
    assign(f, instr->dest, &old);
}

static uint64_t push_object(Frame *f, uint64_t size, uint64_t align)
{
    uint64_t address = memory_allocate(f->machine->memory, size, align);
    if (!address)
        fault(f, "out of memory");
    VEC_PUSH(f->arena, f->objects, address);
    return address;
}

/* Addresses only grow, so one of them marks a height of the stack. */
static void pop_objects_from(Frame *f, uint64_t address)
{
    while (f->objects.count && VEC_LAST(f->objects) >= address)
        memory_free(f->machine->memory, f->objects.at[--f->objects.count]);
}

/* The variadic arguments lie in one object, and a va_list starts with a pointer to the next. */
static uint64_t variadic_slot_size(const Type *type)
{
    return (type_size(type) + VARIADIC_SLOT - 1) / VARIADIC_SLOT * VARIADIC_SLOT;
}

static void run_variadic(Frame *f, const Instr *instr)
{
    uint64_t list = word(f, instr, 0);
    Datum cursor = {arg(f, instr, 0)->type, bits_from_unsigned(f->variadic_area), NULL};
    if (instr->op == OP_VA_ARG) {
        const uint8_t *bytes = bytes_at(f, list, type_size(cursor.type), true);
        const Type *type = f->values[instr->dest].type;
        if (!bytes)
            return;
        cursor.bits = bits_load(f->machine->model, cursor.type, bytes);
        load(f, instr->dest, type, cursor.bits.low);
        cursor.bits.low += variadic_slot_size(type);
    }
    store(f, list, &cursor);
}

/* Computation */

static void run_arithmetic(Frame *f, const Instr *instr)
{
    const DataModel *model = f->machine->model;
    const Datum *a = arg(f, instr, 0);
    const Type *type = f->values[instr->dest].type;
    Bits result;
    bool is_defined = bits_supports(model, a->type) && bits_supports(model, type);
    if (is_defined && instr->op == OP_CONVERT)
        is_defined = bits_convert(model, type, a->type, a->bits, &result);
    else if (is_defined && instr->arg_count == 1)
        is_defined = bits_unary(model, instr->op, a->type, a->bits, &result);
    else if (is_defined)
        is_defined =
            bits_binary(model, instr->op, a->type, a->bits, arg(f, instr, 1)->bits, &result);
    if (is_defined)
        set_bits(f, instr->dest, result);
    else
        fault(f, "the result is undefined");
}

static void run_pointer_arithmetic(Frame *f, const Instr *instr)
{
    uint64_t size = type_size(arg(f, instr, 0)->type->base);
    uint64_t left = word(f, instr, 0), right = word(f, instr, 1);
    if (instr->op != OP_PTR_DIFF)
        set_word(f, instr->dest,
                 instr->op == OP_PTR_ADD ? left + right * size : left - right * size);
    else if (size && size <= INT64_MAX)
        set_word(f, instr->dest, (uint64_t)((int64_t)(left - right) / (int64_t)size));
    else
        fault(f, "the elements have no size");
}

static bool is_true(const Frame *f, const Datum *datum)
{
    return bits_is_true(f->machine->model, datum->type, datum->bits);
}

static Datum run_function(Machine *m, Arena *arena, const Function *function, const Datum *args,
                          int count);

static void run_call(Frame *f, const Instr *instr)
{
    Machine *m = f->machine;
    const Symbol *callee = memory_code_at(m->memory, word(f, instr, 0));
    int count = instr->arg_count - 1;
    Arena *arena = arena_new();
    Datum *args = ARENA_ARRAY(arena, Datum, count);
    Datum result = {.type = instr->signature->base};
    for (int i = 0; i < count; i++)
        args[i] = *arg(f, instr, i + 1);
    if (!callee || callee->kind != SYMBOL_FUNCTION)
        fault(f, "there is no function at that address");
    else if (m->depth == DEEPEST_CALL)
        fault(f, "calls are nested too deep");
    else if (callee->function)
        result = run_function(m, arena, callee->function, args, count);
    else if (!m->hooks->call)
        fault(f, "the function has no body");
    else if (!m->hooks->call(m->hooks->context, m->memory, callee, args, count, &result))
        m->run.status = RUN_STOPPED;
    assign(f, instr->dest, &result);
    arena_free(arena);
}

static void run_instr(Frame *f, const Instr *instr)
{
    switch (instr->op) {
    case OP_MOVE:
        assign(f, instr->dest, arg(f, instr, 0));
        break;
    case OP_SELECT:
        assign(f, instr->dest, arg(f, instr, is_true(f, arg(f, instr, 0)) ? 1 : 2));
        break;
    case OP_PTR_ADD:
    case OP_PTR_SUB:
    case OP_PTR_DIFF:
        run_pointer_arithmetic(f, instr);
        break;
    case OP_ADDRESS:
    case OP_LOAD:
    case OP_STORE:
        run_access(f, instr);
        break;
    case OP_MEMCOPY:
    case OP_MEMZERO:
        run_block_operation(f, instr);
        break;
    case OP_CALL:
        run_call(f, instr);
        break;
    case OP_ALLOCA:
        set_word(f, instr->dest, push_object(f, word(f, instr, 0), word(f, instr, 1)));
        break;
    case OP_STACK_SAVE:
        set_word(f, instr->dest, push_object(f, 0, 1) + 1);
        break;
    case OP_STACK_RESTORE:
        pop_objects_from(f, word(f, instr, 0));
        break;
    case OP_VA_START:
    case OP_VA_ARG:
        run_variadic(f, instr);
        break;
    case OP_ATOMIC_LOAD:
        load(f, instr->dest, f->values[instr->dest].type, word(f, instr, 0));
        break;
    case OP_ATOMIC_STORE:
        store(f, word(f, instr, 0), arg(f, instr, 1));
        break;
    case OP_ATOMIC_CAS:
        run_compare_and_swap(f, instr);
        break;
    case OP_FENCE:
        break;
    default:
        if (OPS[instr->op].signature == SIG_FREE || op_is_text(instr->op))
            fault(f, "it cannot be interpreted");
        else if (instr->op == OP_CONVERT &&
                 arg(f, instr, 0)->type->canonical == f->values[instr->dest].type->canonical)
            assign(f, instr->dest, arg(f, instr, 0));
        else
            run_arithmetic(f, instr);
    }
}

/* Control */

static bool is_at_most(const Frame *f, const Type *type, Bits a, Bits b)
{
    Bits result;
    return bits_binary(f->machine->model, OP_LE, type, a, b, &result) && result.low;
}

/* Returns which of its successors the block goes to, or -1. */
static int choose_successor(const Frame *f, const Block *block)
{
    const Instr *end = block_end(block);
    if (end->op == OP_JUMP || end->op == OP_BRANCH)
        return end->op == OP_BRANCH && !is_true(f, arg(f, end, 0));
    if (end->op == OP_SWITCH) {
        const Datum *selector = arg(f, end, 0);
        for (int i = 1; i < block->successors.count; i++)
            if (is_at_most(f, selector->type, arg(f, end, 2 * i - 1)->bits, selector->bits) &&
                is_at_most(f, selector->type, selector->bits, arg(f, end, 2 * i)->bits))
                return i;
        return 0;
    }
    for (int i = 0; end->op == OP_JUMP_TO && i < block->successors.count; i++)
        if (f->function->blocks.at[block->successors.at[i]].label ==
            memory_code_at(f->machine->memory, word(f, end, 0)))
            return i;
    if (end->op != OP_RETURN)
        fault(f, end->op == OP_TRAP ? "it was reached" : "there is no such label");
    return -1;
}

/* Returns the instruction that ended the function, or NULL. */
static const Instr *run_blocks(Frame *f)
{
    Machine *m = f->machine;
    while (is_running(f)) {
        if (!m->fuel) {
            m->run.status = RUN_OUT_OF_FUEL;
            break;
        }
        m->fuel--;
        const Block *block = &f->function->blocks.at[f->block];
        for (f->index = 0; f->index < block->instrs.count - 1; f->index++) {
            m->run.executed[block->instrs.at[f->index].op]++;
            run_instr(f, &block->instrs.at[f->index]);
            if (!is_running(f))
                return NULL;
        }
        m->run.executed[block_end(block)->op]++;
        int successor = choose_successor(f, block);
        if (successor < 0)
            return block_end(block);
        f->block = block->successors.at[successor];
    }
    return NULL;
}

static uint64_t address_of(Frame *f, GHashTable *locals, const Symbol *symbol)
{
    if (symbol->kind != SYMBOL_LOCAL)
        return memory_address_of(f->machine->memory, symbol);
    if (!g_hash_table_contains(locals, symbol)) {
        g_hash_table_insert(locals, (void *)symbol, GINT_TO_POINTER(f->objects.count));
        push_object(f, symbol->size, symbol->align);
    }
    return f->objects.at[GPOINTER_TO_INT(g_hash_table_lookup(locals, symbol))];
}

static void set_up_values(Frame *f)
{
    GHashTable *locals = arena_hash_table(f->arena, NULL, NULL);
    f->values = ARENA_ARRAY(f->arena, Datum, f->function->values.count);
    for (Value value = 0; value < f->function->values.count; value++) {
        const ValueInfo *info = value_info(f->function, value);
        f->values[value] = (Datum){info->type, info->bits, NULL};
        if (info->kind == VALUE_SPELLED)
            fault(f, "the function has a constant that is known only as text");
        else if (info->kind == VALUE_SYMBOL)
            set_word(f, value, address_of(f, locals, info->symbol) + (uint64_t)info->offset);
        if (!type_is_scalar(info->type))
            f->values[value].bytes = arena_alloc(f->arena, type_size(info->type));
    }
}

static void receive_arguments(Frame *f, const Datum *args, int count)
{
    int named = MIN(count, f->function->params.count);
    for (int i = 0; i < named; i++)
        assign(f, f->function->params.at[i], &args[i]);
    uint64_t size = 0;
    for (int i = named; i < count; i++)
        size += variadic_slot_size(args[i].type);
    uint64_t address = f->variadic_area = size ? push_object(f, size, VARIADIC_SLOT) : 0;
    for (int i = named; i < count; address += variadic_slot_size(args[i++].type))
        store(f, address, &args[i]);
}

/* The result's bytes are copied to `arena`. */
static Datum run_function(Machine *m, Arena *arena, const Function *function, const Datum *args,
                          int count)
{
    Frame f = {.machine = m, .function = function, .arena = arena_new()};
    m->depth++;
    set_up_values(&f);
    receive_arguments(&f, args, count);
    const Instr *end = run_blocks(&f);
    Datum result = end && end->op == OP_RETURN && end->arg_count ? *arg(&f, end, 0) : (Datum){0};
    if (result.bytes)
        result.bytes = arena_copy(arena, result.bytes, type_size(result.type));
    pop_objects_from(&f, 0);
    arena_free(f.arena);
    m->depth--;
    return result;
}

Run interpret(Arena *arena, Memory *memory, const Function *function, const Datum *args, int count,
              uint64_t fuel, const InterpreterHooks *hooks)
{
    static const InterpreterHooks none;
    Machine m = {.arena = arena,
                 .memory = memory,
                 .model = type_table_model(function->module->types),
                 .hooks = hooks ? hooks : &none,
                 .fuel = fuel};
    m.run.result = run_function(&m, arena, function, args, count);
    return m.run;
}
