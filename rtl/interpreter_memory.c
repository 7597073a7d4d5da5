/* Objects are kept in the order of their addresses, with gaps between, and found by bisection. */
#include "rtl/interpreter_memory.h"

#include "rtl/bits.h"

#include <string.h>

enum { FIRST_ADDRESS = 0x10000, GAP = 256, MOST_BYTES = 1 << 30 };

typedef struct {
    uint64_t address, size;
    uint8_t *bytes; /* NULL once it is freed */
    const Symbol *symbol;
} Object;

struct Memory {
    Arena *arena;
    const Module *module;
    VEC(Object) objects;
    uint64_t next_address, last_address, bytes_in_use;
    uint64_t *address_of; /* by the symbol's id */
};

uint64_t memory_allocate(Memory *memory, uint64_t size, uint64_t align)
{
    align = MAX(align, sizeof(Bits));
    if (size > MOST_BYTES - memory->bytes_in_use || align > MOST_BYTES)
        return 0;
    uint64_t address = (memory->next_address + align - 1) / align * align;
    if (address + size > memory->last_address)
        return 0;
    memory->next_address = address + size + GAP;
    memory->bytes_in_use += size;
    VEC_PUSH(memory->arena, memory->objects, (Object){address, size, g_malloc0(size + 1), NULL});
    return address;
}

/* The live object that starts at the address or is the last to start before it. */
static Object *find_object(Memory *memory, uint64_t address)
{
    int low = 0, high = memory->objects.count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (memory->objects.at[middle].address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low && memory->objects.at[low - 1].bytes ? &memory->objects.at[low - 1] : NULL;
}

bool memory_free(Memory *memory, uint64_t address)
{
    Object *object = find_object(memory, address);
    if (!object || object->address != address || object->symbol)
        return false;
    memory->bytes_in_use -= object->size;
    g_free(object->bytes);
    object->bytes = NULL;
    while (memory->objects.count && !VEC_LAST(memory->objects).bytes)
        memory->objects.count--;
    return true;
}

uint8_t *memory_bytes(Memory *memory, uint64_t address, uint64_t size, bool for_writing)
{
    const Object *object = find_object(memory, address);
    if (!object || size > object->size || address - object->address > object->size - size ||
        (for_writing && object->symbol && object->symbol->is_read_only))
        return NULL;
    return object->bytes + (address - object->address);
}

uint64_t memory_address_of(const Memory *memory, const Symbol *symbol)
{
    return memory->address_of[symbol->id];
}

const Symbol *memory_code_at(Memory *memory, uint64_t address)
{
    const Object *object = find_object(memory, address);
    bool is_code = object && object->address == address && object->symbol &&
                   object->symbol->kind != SYMBOL_STATIC;
    return is_code ? object->symbol : NULL;
}

static void place_symbol(Memory *memory, const Symbol *symbol)
{
    bool is_data = symbol->kind == SYMBOL_STATIC;
    uint64_t address = memory_allocate(memory, is_data ? symbol->size : 0, symbol->align);
    memory->address_of[symbol->id] = address;
    if (!address)
        return;
    VEC_LAST(memory->objects).symbol = symbol;
    if (is_data && symbol->data)
        memcpy(VEC_LAST(memory->objects).bytes, symbol->data, symbol->size);
}

static void place_alias(Memory *memory, const Symbol *alias)
{
    VEC_EACH (Symbol *const, target, memory->module->symbols)
        if (!g_strcmp0((*target)->link_name, alias->alias_of))
            memory->address_of[alias->id] = memory_address_of(memory, *target);
}

static void relocate(Memory *memory, const Symbol *symbol, const Relocation *relocation)
{
    TypeTable *types = memory->module->types;
    uint64_t value = memory_address_of(memory, relocation->target) + (uint64_t)relocation->addend;
    if (relocation->minus)
        value -= memory_address_of(memory, relocation->minus);
    const Type *type = type_integer_of_size(types, relocation->size, false);
    uint8_t *bytes = memory_bytes(memory, memory_address_of(memory, symbol) + relocation->offset,
                                  relocation->size, false);
    if (type && bytes)
        bits_store(type_table_model(types), type, bits_from_unsigned(value), bytes);
}

static void release(void *object)
{
    const Memory *memory = object;
    VEC_EACH (const Object, live, memory->objects)
        g_free(live->bytes);
}

Memory *memory_new(Arena *arena, const Module *module)
{
    int pointer_bits = 8 * type_table_model(module->types)->pointer_size;
    Memory *memory = arena_adopt(arena, ARENA_NEW(arena, Memory), release);
    *memory = (Memory){.arena = arena,
                       .module = module,
                       .next_address = pointer_bits > 16 ? FIRST_ADDRESS : GAP,
                       .last_address = (UINT64_C(1) << MIN(pointer_bits, 62)) - 1,
                       .address_of = ARENA_ARRAY(arena, uint64_t, module->symbols.count)};
    VEC_EACH (Symbol *const, symbol, module->symbols)
        if ((*symbol)->kind != SYMBOL_LOCAL && !(*symbol)->alias_of)
            place_symbol(memory, *symbol);
    VEC_EACH (Symbol *const, symbol, module->symbols)
        if ((*symbol)->alias_of)
            place_alias(memory, *symbol);
    VEC_EACH (Symbol *const, symbol, module->symbols)
        VEC_EACH (const Relocation, relocation, (*symbol)->relocations)
            relocate(memory, *symbol, relocation);
    return memory;
}
