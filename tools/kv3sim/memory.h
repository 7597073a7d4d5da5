/*
 * The program's address space. Regions lie 4 GiB apart and end with their last byte, so a null,
 * truncated or stray pointer hits none of them.
 */
#ifndef TOOLS_KV3SIM_MEMORY_H
#define TOOLS_KV3SIM_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    REGION_NULL,
    REGION_CODE,    /* runs, but cannot be read */
    REGION_LIBRARY, /* likewise: an address for each function of the library */
    REGION_CONSTANT,
    REGION_DATA,
    REGION_THREAD,
    REGION_LIBRARY_DATA,
    REGION_HEAP,
    REGION_STACK,
    REGION_COUNT
} RegionId;

#define REGION_LIMIT (UINT64_C(1) << 30)

typedef struct {
    uint8_t *bytes;
    uint64_t size, capacity;
} Region;

typedef struct {
    Region regions[REGION_COUNT];
} Memory;

static inline uint64_t region_start(RegionId region)
{
    return (uint64_t)region << 32;
}

/* Adds zeroes to a region and returns their address, or 0 if there is no room. Its bytes move. */
uint64_t memory_extend(Memory *memory, RegionId id, uint64_t size, uint64_t align);

/* How many bytes can be read from `address` on. */
static inline uint64_t memory_extent(const Memory *memory, uint64_t address)
{
    uint64_t region = address >> 32, offset = (uint32_t)address;
    if (region >= REGION_COUNT || offset >= memory->regions[region].size)
        return 0;
    return memory->regions[region].size - offset;
}

/* Where the host keeps `size` bytes, at least one, or NULL if they cannot be accessed so. */
static inline uint8_t *memory_at(const Memory *memory, uint64_t address, uint64_t size, bool writes)
{
    if (memory_extent(memory, address) < size || (writes && address >> 32 == REGION_CONSTANT))
        return NULL;
    return memory->regions[address >> 32].bytes + (uint32_t)address;
}

#endif
