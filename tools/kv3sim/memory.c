/* Grows regions. Fresh memory comes from calloc, so what the program never touches costs nothing.
 */
#include "tools/kv3sim/memory.h"

#include <glib.h>
#include <string.h>

uint64_t memory_extend(Memory *memory, RegionId id, uint64_t size, uint64_t align)
{
    Region *region = &memory->regions[id];
    uint64_t start = (region->size + align - 1) / align * align;
    if (start > REGION_LIMIT || size > REGION_LIMIT - start)
        return 0;
    if (start + size > region->capacity) {
        uint64_t capacity = MAX(start + size, 2 * region->capacity);
        uint8_t *bytes = g_try_malloc0(capacity);
        if (!bytes)
            return 0;
        if (region->bytes)
            memcpy(bytes, region->bytes, region->size);
        g_free(region->bytes);
        region->bytes = bytes;
        region->capacity = capacity;
    }
    region->size = start + size;
    return region_start(id) + start;
}
