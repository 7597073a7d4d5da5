/* Loops as the passes that edit them need them: blocks in order, a preheader, and what is set. */
#ifndef RTL_OPT_CLOSED_BODIES_H
#define RTL_OPT_CLOSED_BODIES_H

#include "rtl/loops.h"

typedef struct {
    const Loop *loop;
    BlockList blocks; /* in reverse postorder, with those of inner loops */
    int preheader;    /* the only block that enters it, and leads nowhere else; or NO_BLOCK */
    int size;         /* in instructions */
    bool calls;
} Body;

/* How the loop that was surveyed last uses a register. */
typedef struct {
    const Body *body;
    int writes, reads;
    int block;  /* of the latest write that the pass has noted, or NO_BLOCK */
    void *note; /* what the pass knows of that write */
} Usage;

typedef struct {
    Function *function;
    const LoopNest *nest;
    VEC(Body) bodies; /* a loop comes before those around it */
    const Body *surveyed;
    VEC(Usage) usages;
} Bodies;

Bodies bodies_of(Function *function);
void bodies_survey(Bodies *bodies, const Body *body);
/* The pointer lasts until the next call. */
Usage *bodies_usage(Bodies *bodies, Value value);

/* For a walk through the blocks in order, which notes each write that it passes. */
void bodies_note(Bodies *bodies, Value value, int block, void *note);
/* The note of the write that gives the register its value at this point of `block`, or NULL. */
void *bodies_reaching_note(Bodies *bodies, Value value, int block);

/* Whether every way round the loop passes the block. */
bool body_always_runs(const Bodies *bodies, const Body *body, int block);
/* Whether it has a preheader, one way back, no call and no other cycle. */
bool body_is_simple(const Bodies *bodies, const Body *body);

#endif
