/* When a loop may keep a place in a register, for the pass that does so and for its checker. */
#ifndef RTL_CHECK_PROMOTION_H
#define RTL_CHECK_PROMOTION_H

#include "rtl/check/alias.h"
#include "rtl/span.h"

/* Each load of the place becomes a copy of the holder, and each store sets the holder. */
typedef struct {
    const Instr *access; /* any of the loop's to the place */
    Value holder;        /* a new register, or the one that the loop always stores */
    bool is_preloaded;   /* the holder is loaded before the loop */
    bool is_sunk;        /* the stores go, and one is made after the loop */
} Promotion;

bool accesses_same_place(const Function *function, const Instr *instr, const Instr *access);

/* It may take the block before the loop, and the one after, to be entered on no other way. */
bool promotion_is_sound(Arena *arena, const Aliasing *aliasing, const Cfg *all_edges, Span loop,
                        const Promotion *promotion);

/* Whether those two blocks are so. */
bool loop_has_own_entry(const Cfg *all_edges, Span loop);
bool loop_has_own_exit(const Cfg *all_edges, Span loop);

/* The load that goes before the loop, or a store, with the holder as its value. */
Instr promotion_access(Arena *arena, const Promotion *promotion, const Instr *model, Op op);

#endif
