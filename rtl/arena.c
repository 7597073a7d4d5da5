/* Arenas, as bump allocation in a list of chunks that double in size up to a limit. */
#include "rtl/arena.h"

#include <string.h>

enum { ALIGNMENT = 16, FIRST_CHUNK = 4096, LARGEST_CHUNK = 1 << 20 };

typedef struct Adopted {
    struct Adopted *next;
    void *object;
    GDestroyNotify release;
} Adopted;

struct Arena {
    GPtrArray *chunks;
    char *next;
    size_t room, chunk_size;
    Adopted *adopted;
};

Arena *arena_new(void)
{
    Arena *arena = g_new0(Arena, 1);
    arena->chunks = g_ptr_array_new_with_free_func(g_free);
    arena->chunk_size = FIRST_CHUNK;
    return arena;
}

void arena_free(Arena *arena)
{
    if (!arena)
        return;
    for (Adopted *adopted = arena->adopted; adopted; adopted = adopted->next)
        adopted->release(adopted->object);
    g_ptr_array_unref(arena->chunks);
    g_free(arena);
}

static void *new_chunk(Arena *arena, size_t size)
{
    void *chunk = g_malloc0(size);
    g_ptr_array_add(arena->chunks, chunk);
    return chunk;
}

void *arena_alloc(Arena *arena, size_t size)
{
    size = (MAX(size, 1) + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (size > arena->room) {
        if (size > arena->chunk_size / 2)
            return new_chunk(arena, size);
        arena->next = new_chunk(arena, arena->chunk_size);
        arena->room = arena->chunk_size;
        arena->chunk_size = MIN(arena->chunk_size * 2, LARGEST_CHUNK);
    }
    void *memory = arena->next;
    arena->next += size;
    arena->room -= size;
    return memory;
}

void *arena_copy(Arena *arena, const void *data, size_t size)
{
    return size ? memcpy(arena_alloc(arena, size), data, size) : NULL;
}

char *arena_strndup(Arena *arena, const char *text, size_t length)
{
    return memcpy(arena_alloc(arena, length + 1), text, length);
}

char *arena_strdup(Arena *arena, const char *text)
{
    return arena_strndup(arena, text, strlen(text));
}

char *arena_printf(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    char *copy = arena_strdup(arena, text);
    g_free(text);
    return copy;
}

void *arena_adopt(Arena *arena, void *object, GDestroyNotify release)
{
    Adopted *adopted = ARENA_NEW(arena, Adopted);
    *adopted = (Adopted){arena->adopted, object, release};
    arena->adopted = adopted;
    return object;
}

GHashTable *arena_hash_table(Arena *arena, GHashFunc hash, GEqualFunc equal)
{
    return arena_adopt(arena, g_hash_table_new(hash, equal), (GDestroyNotify)g_hash_table_unref);
}

static void release_string(void *string)
{
    g_string_free(string, TRUE);
}

GString *arena_string(Arena *arena)
{
    return arena_adopt(arena, g_string_new(NULL), release_string);
}

void *arena_grow(Arena *arena, void *items, int count, int *capacity, size_t item_size)
{
    if (count < *capacity)
        return items;
    *capacity = MAX(4, count * 2);
    size_t size = (size_t)count * item_size;
    /* What was allocated last can double where it is. */
    if (count >= 2 && (char *)items + size == arena->next && size <= arena->room) {
        arena_alloc(arena, size);
        return items;
    }
    void *larger = arena_alloc(arena, (size_t)*capacity * item_size);
    return count ? memcpy(larger, items, size) : larger;
}
