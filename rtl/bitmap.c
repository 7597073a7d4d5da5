/* Bitmaps as sorted arrays of their non-zero words. Two meet by searching one for the other's. */
#include "rtl/bitmap.h"

#include <string.h>

/* The index of the first word that does not start before `start`. */
static int place_of(const Bitmap *set, int start)
{
    int low = 0, high = set->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (set->at[middle].start < start)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint64_t bits_at(const Bitmap *set, int start)
{
    int place = place_of(set, start);
    return place < set->count && set->at[place].start == start ? set->at[place].bits : 0;
}

static BitmapWord word_of(int member)
{
    return (BitmapWord){member - member % BITMAP_WORD, UINT64_C(1) << member % BITMAP_WORD};
}

bool bitmap_contains(const Bitmap *set, int member)
{
    BitmapWord word = word_of(member);
    return bits_at(set, word.start) & word.bits;
}

/* The words of `set` that lie within the range of `other`. */
static Bitmap overlap(const Bitmap *set, const Bitmap *other)
{
    if (!set->count || !other->count)
        return (Bitmap){0};
    int first = place_of(set, other->at[0].start), end = first;
    while (end < set->count && set->at[end].start <= VEC_LAST(*other).start)
        end++;
    return (Bitmap){set->at + first, end - first, 0};
}

int bitmap_first_common(const Bitmap *small, const Bitmap *large)
{
    Bitmap part = overlap(small, large);
    VEC_EACH (const BitmapWord, word, part) {
        uint64_t common = word->bits & bits_at(large, word->start);
        if (common)
            return word->start + __builtin_ctzll(common);
    }
    return NO_MEMBER;
}

int bitmap_count(const Bitmap *set)
{
    int count = 0;
    VEC_EACH (const BitmapWord, word, *set)
        count += __builtin_popcountll(word->bits);
    return count;
}

int bitmap_list(const Bitmap *set, int *members)
{
    int count = 0;
    VEC_EACH (const BitmapWord, word, *set)
        for (uint64_t rest = word->bits; rest; rest &= rest - 1)
            members[count++] = word->start + __builtin_ctzll(rest);
    return count;
}

void bitmap_add(Arena *arena, Bitmap *set, int member)
{
    BitmapWord word = word_of(member);
    int place = set->count;
    /* Most of a table's bitmaps never get a second word. */
    if (!set->capacity)
        *set = (Bitmap){ARENA_NEW(arena, BitmapWord), 0, 1};
    while (place && set->at[place - 1].start > word.start)
        place--;
    if (place && set->at[place - 1].start == word.start) {
        set->at[place - 1].bits |= word.bits;
        return;
    }
    VEC_PUSH(arena, *set, word);
    memmove(set->at + place + 1, set->at + place, (set->count - 1 - place) * sizeof word);
    set->at[place] = word;
}

static void drop_empty_words(Bitmap *set)
{
    int kept = 0;
    VEC_EACH (const BitmapWord, word, *set)
        if (word->bits)
            set->at[kept++] = *word;
    set->count = kept;
}

void bitmap_subtract(Bitmap *set, const Bitmap *other)
{
    Bitmap part = overlap(set, other);
    bool has_emptied = false;
    VEC_EACH (BitmapWord, word, part) {
        word->bits &= ~bits_at(other, word->start);
        has_emptied |= !word->bits;
    }
    if (has_emptied)
        drop_empty_words(set);
}

void bitmap_keep_greatest(Bitmap *set, int count)
{
    int excess = bitmap_count(set) - count;
    for (BitmapWord *word = set->at; excess > 0; word++)
        for (; word->bits && excess > 0; excess--)
            word->bits &= word->bits - 1;
    drop_empty_words(set);
}

void bitmap_intersect(Arena *arena, Bitmap *result, const Bitmap *small, const Bitmap *large)
{
    Bitmap part = overlap(small, large);
    result->count = 0;
    VEC_EACH (const BitmapWord, word, part) {
        uint64_t common = word->bits & bits_at(large, word->start);
        if (common)
            VEC_PUSH(arena, *result, (BitmapWord){word->start, common});
    }
}
