/*
 * malloc and its kin. A freed block waits for the next request of its size class. The books are
 * kept on the host, where the program cannot damage them, and a bad free is rejected.
 */
#include "tools/kv3sim/lib/library.h"

#include <errno.h>
#include <string.h>

enum { GRAIN = 32, DIRT = 0xa5 };

static GHashTable *sizes;       /* of the blocks in use, by address */
static GHashTable *free_blocks; /* a GSList of addresses for each size */

/* Rounds up by at most a quarter. */
static uint64_t size_class(uint64_t size)
{
    uint64_t step = MAX((UINT64_C(1) << g_bit_storage(size)) / 8, GRAIN);
    return MAX((size + step - 1) / step * step, GRAIN);
}

static uint64_t reuse_block(uint64_t size)
{
    GSList *list = g_hash_table_lookup(free_blocks, GSIZE_TO_POINTER(size));
    if (!list)
        return 0;
    uint64_t address = GPOINTER_TO_SIZE(list->data);
    g_hash_table_insert(free_blocks, GSIZE_TO_POINTER(size), g_slist_delete_link(list, list));
    return address;
}

uint64_t heap_allocate(Machine *machine, uint64_t size, uint64_t align)
{
    if (!sizes) {
        sizes = g_hash_table_new(NULL, NULL);
        free_blocks = g_hash_table_new(NULL, NULL);
    }
    uint64_t address = 0;
    if (size < REGION_LIMIT && align < REGION_LIMIT) {
        size = size_class(size);
        address = align <= GRAIN ? reuse_block(size) : 0;
        if (!address)
            address = memory_extend(&machine->memory, REGION_HEAP, size, MAX(align, GRAIN));
    }
    if (address) {
        g_hash_table_insert(sizes, GSIZE_TO_POINTER(address), GSIZE_TO_POINTER(size));
    } else {
        errno = ENOMEM;
        library_pass_errno(machine);
    }
    return address;
}

static uint64_t size_of_block(const Call *call)
{
    void *size = sizes ? g_hash_table_lookup(sizes, GSIZE_TO_POINTER(call->arg[0])) : NULL;
    if (!size)
        reject(machine_place(call->machine), "%s got no block in use", call->routine->name);
    return GPOINTER_TO_SIZE(size);
}

static uint64_t run_free(Call *call)
{
    if (!call->arg[0])
        return GARBAGE;
    uint64_t size = size_of_block(call);
    void *address = GSIZE_TO_POINTER(call->arg[0]), *key = GSIZE_TO_POINTER(size);
    memset(machine_access(call->machine, call->arg[0], size, true), DIRT, size);
    g_hash_table_remove(sizes, address);
    g_hash_table_insert(free_blocks, key,
                        g_slist_prepend(g_hash_table_lookup(free_blocks, key), address));
    return GARBAGE;
}

static uint64_t run_malloc(Call *call)
{
    return heap_allocate(call->machine, call->arg[0], 1);
}

static uint64_t run_aligned_alloc(Call *call)
{
    return heap_allocate(call->machine, call->arg[1], call->arg[0]);
}

static uint64_t run_calloc(Call *call)
{
    uint64_t size;
    if (!g_uint64_checked_mul(&size, call->arg[0], call->arg[1]))
        size = UINT64_MAX;
    uint64_t address = heap_allocate(call->machine, size, 1);
    if (address)
        memset(machine_access(call->machine, address, size, true), 0, size);
    return address;
}

static uint64_t run_realloc(Call *call)
{
    Machine *machine = call->machine;
    uint64_t kept = call->arg[0] ? MIN(size_of_block(call), call->arg[1]) : 0;
    uint64_t address = heap_allocate(machine, call->arg[1], 1);
    if (address) {
        memmove(machine_access(machine, address, kept, true),
                machine_access(machine, call->arg[0], kept, false), kept);
        run_free(call);
    }
    return address;
}

const Routine HEAP_ROUTINES[] = {
    {"malloc", run_malloc, 0, NULL}, {"aligned_alloc", run_aligned_alloc, 0, NULL},
    {"calloc", run_calloc, 0, NULL}, {"realloc", run_realloc, 0, NULL},
    {"free", run_free, 0, NULL},     {0},
};
