/*
 * Hash-consed sets of non-negative integers. A set is an immutable value, and within one table
 * equal sets are equal handles, so `==` compares them in constant time.
 */
#ifndef RTL_INTSET_H
#define RTL_INTSET_H

#include "rtl/bitmap.h"

typedef uint32_t IntSet;
enum { INTSET_EMPTY = 0 };

/* Holds sets until its arena is freed. */
typedef struct IntSets IntSets;

IntSets *intsets_new(Arena *arena);
size_t intsets_bytes(const IntSets *sets);

bool intset_contains(const IntSets *sets, IntSet set, int member);
int intset_count(const IntSets *sets, IntSet set);
/* The least member that is `from` or more, or -1. */
int intset_next(const IntSets *sets, IntSet set, int from);
void intset_to_bitmap(const IntSets *sets, IntSet set, Arena *arena, Bitmap *result);

/* It is found faster, the more it has in common with `like`. */
IntSet intset_of_bitmap(IntSets *sets, const Bitmap *members, IntSet like);
IntSet intset_add(IntSets *sets, IntSet set, int member);
IntSet intset_remove(IntSets *sets, IntSet set, int member);

/* These skip all that the two sets share, so they cost as much as the sets differ. */
IntSet intset_union(IntSets *sets, IntSet a, IntSet b);
IntSet intset_intersection(IntSets *sets, IntSet a, IntSet b);
IntSet intset_difference(IntSets *sets, IntSet a, IntSet b);
bool intset_is_subset(const IntSets *sets, IntSet part, IntSet whole);

/* NOLINTBEGIN(bugprone-macro-parentheses): `member` is declared */
#define INTSET_EACH(member, sets, set)                                                             \
    for (int member = intset_next(sets, set, 0); member >= 0;                                      \
         member = member < INT32_MAX ? intset_next(sets, set, member + 1) : -1)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
