/*
 * Sparse sets of non-negative integers that change in place. They serve where a set changes at
 * every step and nobody keeps its earlier values, which a hashed set would have to store.
 */
#ifndef RTL_BITMAP_H
#define RTL_BITMAP_H

#include "rtl/arena.h"

enum { BITMAP_WORD = 64, NO_MEMBER = -1 };

typedef struct {
    int start;     /* a multiple of BITMAP_WORD */
    uint64_t bits; /* never 0 */
} BitmapWord;

/* In increasing order. All zeroes is the empty set. */
typedef VEC(BitmapWord) Bitmap;

bool bitmap_contains(const Bitmap *set, int member);
/* The least member of both, or NO_MEMBER. */
int bitmap_first_common(const Bitmap *small, const Bitmap *large);
int bitmap_count(const Bitmap *set);
/* Writes the members in increasing order, and returns how many there are. */
int bitmap_list(const Bitmap *set, int *members);

void bitmap_add(Arena *arena, Bitmap *set, int member);
void bitmap_subtract(Bitmap *set, const Bitmap *other);
void bitmap_keep_greatest(Bitmap *set, int count);
/* `result` is neither of the others. */
void bitmap_intersect(Arena *arena, Bitmap *result, const Bitmap *small, const Bitmap *large);

#endif
