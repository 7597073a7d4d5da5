/* The memory accesses of a counted loop of one block, grouped by how their addresses advance. */
#ifndef TARGETS_KV3_STREAMS_H
#define TARGETS_KV3_STREAMS_H

#include "targets/kv3/loops.h"

/* ---- linear.c ---- */

/* A value that is start + k * step in turn k, in its low `size` bytes. Size 0 is any other value.
 */
typedef struct {
    int size;
    Affine start, step;
    uint64_t doubts; /* it is so only if these members of LinearWalk.doubts are 0 */
} Linear;

/* Walks through the body, and emits before the loop what it takes to compute each Linear. */
typedef struct {
    Emitter *out;
    const CountedLoop *loop;
    Affine turns;
    GHashTable *values;
    VEC(Affine) doubts; /* each is 1 if some word wraps during the loop, where it is widened */
} LinearWalk;

LinearWalk linear_walk_new(Emitter *out, const CountedLoop *loop, Affine turns);
Linear linear_value(const LinearWalk *walk, Operand operand);
void linear_step(LinearWalk *walk, const MachineInstr *instr);

/* ---- streams.c ---- */

/* The accesses at a constant distance from `pointer`, which advances by `step` bytes a turn. */
typedef struct {
    Reg base, index; /* of the first turn's address, to know the stream by */
    int scale;
    Reg pointer;
    Affine step;
    int64_t low, high; /* the bytes of a turn lie in [low, high) from the pointer */
    bool loads, stores;
    const Symbol *object; /* which all are known to lie in, or NULL */
} Stream;

enum { NO_STREAM = -1 };

typedef struct {
    int stream;
    int64_t offset;
} Access;

typedef struct {
    VEC(Stream) all;
    Access *accesses; /* by place in the body */
    bool has_strays;  /* some access is volatile or belongs to no stream */
    Affine doubt;     /* not 0 if the pointers would not follow the addresses */
} Streams;

/* Emits, before the loop, the code that sets the pointers and the doubt. */
Streams streams_find(Emitter *out, const MachineCode *body, const CountedLoop *loop, Affine turns);

/* How many pairs of streams may meet with one of them storing. */
int streams_count_conflicts(const Streams *streams);
/* Not 0 if the streams are in doubt, or such a pair may meet within `factor` turns of each other.
 */
Affine streams_emit_overlap(Emitter *out, const Streams *streams, int factor, Affine turns);

#endif
