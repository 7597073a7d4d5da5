/* The memory accesses of a counted loop of one block, grouped by how their addresses advance. */
#ifndef TARGETS_KV3_STREAMS_H
#define TARGETS_KV3_STREAMS_H

#include "targets/kv3/loops.h"

/* The accesses at base + index * scale + a constant, with the registers as a turn finds them. */
typedef struct {
    Reg base, index;
    int scale;
    int64_t step;      /* bytes a turn */
    int64_t low, high; /* the bytes of one turn lie in [low, high) from the start */
    bool stores;
    const Symbol *object; /* which all are known to lie in, or NULL */
    Reg pointer;          /* holds the start, once streams_emit_pointers() has run */
} Stream;

enum { NO_STREAM = -1 };

typedef struct {
    int stream;
    int64_t offset; /* from its start */
} Access;

typedef struct {
    VEC(Stream) all;
    Access *accesses; /* for each load and store, by its place in the body */
    /* Registers that the loop sets to anything but their own value plus a constant. */
    GHashTable *unsteady;
} Streams;

Streams streams_find(Arena *arena, const MachineCode *body, const CountedLoop *loop);

static inline bool streams_is_steady(const Streams *streams, Reg reg)
{
    return !g_hash_table_contains(streams->unsteady, GINT_TO_POINTER(reg));
}

void streams_emit_pointers(Emitter *out, Streams *streams);
/* How many pairs of streams may meet in a way that matters: with one of them storing. */
int streams_count_conflicts(const Streams *streams);
/* Gives 0 if no such pair meets within any of `groups` groups of `factor` turns; else 1. */
Affine streams_emit_overlap(Emitter *out, const Streams *streams, int factor, Affine groups);

#endif
