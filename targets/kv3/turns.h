/* Straight code for several turns of a counted loop of one block. */
#ifndef TARGETS_KV3_TURNS_H
#define TARGETS_KV3_TURNS_H

#include "targets/kv3/streams.h"

typedef struct {
    MachineCode body; /* without its branch */
    Streams streams;
    /* If the streams are tested, an object for each, which tells the scheduler that it is apart. */
    Symbol *tags;
} Turn;

/* If the body stores, all its accesses must be in streams that keep apart. Emits `count` turns,
 * which leave every register and every stream's pointer as the loop would. */
void turns_emit(Emitter *out, const Turn *turn, int count);

#endif
