/* Seeded random functions in closed RTL, and what they do when they run. */
#ifndef TESTS_UNIT_SUPPORT_RANDOM_RTL_H
#define TESTS_UNIT_SUPPORT_RANDOM_RTL_H

#include "rtl/rtl.h"

typedef struct {
    uint64_t state;
} Random;

/* A number from 0 to bound - 1. */
int random_below(Random *random, int bound);

/* How many seeds to try: `sample`, or many times that in a full run. */
int seeds_to_try(int sample);

/* The text of a module whose last function has about that many statements, and never faults. */
const char *random_rtl_text(Arena *arena, int seed, int statement_count);
Function *random_function(Arena *arena, int seed);
/* The same parameters, and work for the backends' passes: constants, calls, locals and arrays. */
Function *random_arithmetic_function(Arena *arena, int seed);

/* All that can be seen of several runs, with pointer arguments that overlap in different ways. */
typedef struct {
    uint64_t digest;   /* of the results, the calls, the volatile accesses and the final memory */
    const char *fault; /* the first, or NULL */
    bool was_cut_short;
} Behaviour;

Behaviour observe(Arena *arena, const Function *function);

/* Once a pass has added blocks, runs that were cut short no longer stop at the same place. */
static inline bool behaviours_differ(Behaviour before, Behaviour after, bool has_added_blocks)
{
    bool is_comparable = !has_added_blocks || (!before.was_cut_short && !after.was_cut_short);
    return is_comparable ? before.digest != after.digest : after.fault != NULL;
}
/* Each run is cut short after so many blocks. */
Behaviour observe_for(Arena *arena, const Function *function, int blocks);

#endif
