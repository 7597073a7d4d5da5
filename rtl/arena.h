/* Arenas: zeroed memory that is freed all at once, and growable arrays that live in them. */
#ifndef RTL_ARENA_H
#define RTL_ARENA_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);

void *arena_alloc(Arena *arena, size_t size) G_GNUC_MALLOC __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *data, size_t size);
char *arena_strndup(Arena *arena, const char *text, size_t length);
char *arena_strdup(Arena *arena, const char *text);
char *arena_printf(Arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Calls release(object) when the arena is freed, so that GLib containers can share its life. */
void *arena_adopt(Arena *arena, void *object, GDestroyNotify release);
GHashTable *arena_hash_table(Arena *arena, GHashFunc hash, GEqualFunc equal);
GString *arena_string(Arena *arena);

#define ARENA_NEW(arena, T) ((T *)arena_alloc(arena, sizeof(T)))
#define ARENA_ARRAY(arena, T, count) ((T *)arena_alloc(arena, sizeof(T) * (size_t)(count)))

/* A growable array. All zeroes is the empty one. Growing moves the items. */
/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type */
#define VEC(T)                                                                                     \
    struct {                                                                                       \
        T *at;                                                                                     \
        int count, capacity;                                                                       \
    }

#define VEC_PUSH(arena, vec, ...)                                                                  \
    ((vec).at = arena_grow(arena, (vec).at, (vec).count, &(vec).capacity, sizeof *(vec).at),       \
     (vec).at[(vec).count] = (__VA_ARGS__), (void)(vec).count++)

#define VEC_LAST(vec) ((vec).at[(vec).count - 1])

/* Runs over the items with `item` as a T pointer. The array must not grow meanwhile. */
#define VEC_EACH(T, item, vec)                                                                     \
    for (T *item = (vec).at; item && item != (vec).at + (vec).count; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Returns `items`, or a larger copy, with room for one more after `count`. */
void *arena_grow(Arena *arena, void *items, int count, int *capacity, size_t item_size)
    __attribute__((returns_nonnull));

#endif
