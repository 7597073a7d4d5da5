/* Hashed sets and bitmaps against a plain model: an array of flags over a list of possible members.
 */
#include "rtl/intset.h"
#include "tests/unit/support/random_rtl.h"

#include <string.h>

enum { UNIVERSE = 160, POOL = 12, STEPS = 300 };

typedef struct {
    IntSet set;
    bool has[UNIVERSE];
} Pair;

/* Increasing numbers in clusters, from 0 to the greatest int. */
static void choose_universe(Random *random, int *universe)
{
    int widest_gap = 1 << random_below(random, 24);
    universe[0] = 0;
    for (int i = 1; i < UNIVERSE - 1; i++)
        universe[i] =
            universe[i - 1] + 1 + random_below(random, random_below(random, 8) ? 3 : widest_gap);
    universe[UNIVERSE - 1] = INT32_MAX;
}

static Bitmap bitmap_of(Arena *arena, const IntSets *sets, IntSet set)
{
    Bitmap bitmap = {0};
    intset_to_bitmap(sets, set, arena, &bitmap);
    return bitmap;
}

static Pair random_step(Arena *arena, Random *random, IntSets *sets, const int *universe,
                        const Pair *a, const Pair *b)
{
    Pair result = *a;
    int choice = random_below(random, 8), at = random_below(random, UNIVERSE);
    if (choice < 4) {
        for (int run = random_below(random, 20); run >= 0 && at < UNIVERSE; run--, at++) {
            result.has[at] = choice != 0;
            result.set = (choice ? intset_add : intset_remove)(sets, result.set, universe[at]);
        }
    } else if (choice == 4) {
        Bitmap kept = bitmap_of(arena, sets, a->set);
        bitmap_keep_greatest(&kept, at);
        result.set = intset_of_bitmap(sets, &kept, b->set);
        for (int i = UNIVERSE - 1; i >= 0; i--)
            result.has[i] = a->has[i] && at-- > 0;
    } else {
        result.set = choice == 5   ? intset_union(sets, a->set, b->set)
                     : choice == 6 ? intset_intersection(sets, a->set, b->set)
                                   : intset_difference(sets, a->set, b->set);
        for (int i = 0; i < UNIVERSE; i++)
            result.has[i] =
                choice == 5 ? a->has[i] || b->has[i] : a->has[i] && b->has[i] == (choice == 6);
    }
    return result;
}

static void assert_members(Arena *arena, IntSets *sets, const int *universe, const Pair *pair)
{
    int expected[UNIVERSE], listed[UNIVERSE], count = 0, next = -1;
    Bitmap bitmap = {0};
    for (int i = UNIVERSE - 1; i >= 0; i--) {
        if (pair->has[i])
            bitmap_add(arena, &bitmap, universe[i]);
        g_assert_true(bitmap_contains(&bitmap, universe[i]) == pair->has[i]);
        next = pair->has[i] ? universe[i] : next;
        g_assert_cmpint(intset_next(sets, pair->set, universe[i]), ==, next);
        g_assert_true(intset_contains(sets, pair->set, universe[i]) == pair->has[i]);
    }
    for (int i = 0; i < UNIVERSE; i++)
        if (pair->has[i])
            expected[count++] = universe[i];
    g_assert_cmpint(intset_count(sets, pair->set), ==, count);
    g_assert_cmpint(bitmap_list(&bitmap, listed), ==, count);
    g_assert_cmpmem(listed, count * sizeof(int), expected, count * sizeof(int));
    /* However a set was made, it has one handle. */
    g_assert_cmpuint(intset_of_bitmap(sets, &bitmap, INTSET_EMPTY), ==, pair->set);
    INTSET_EACH (member, sets, pair->set)
        count--;
    g_assert_cmpint(count, ==, 0);
}

static void assert_relations(const IntSets *sets, const Pair *a, const Pair *b)
{
    bool is_subset = true;
    for (int i = 0; i < UNIVERSE; i++)
        is_subset &= !a->has[i] || b->has[i];
    g_assert_true(intset_is_subset(sets, a->set, b->set) == is_subset);
    g_assert_true((a->set == b->set) == !memcmp(a->has, b->has, sizeof a->has));
}

static void assert_bitmaps_agree(Arena *arena, IntSets *sets, IntSet a, IntSet b)
{
    Bitmap x = bitmap_of(arena, sets, a), y = bitmap_of(arena, sets, b), both = {0};
    IntSet common = intset_intersection(sets, a, b);
    g_assert_cmpint(bitmap_first_common(&x, &y), ==, intset_next(sets, common, 0));
    bitmap_intersect(arena, &both, &x, &y);
    g_assert_cmpuint(intset_of_bitmap(sets, &both, b), ==, common);
    bitmap_subtract(&x, &y);
    g_assert_cmpuint(intset_of_bitmap(sets, &x, a), ==, intset_difference(sets, a, b));
}

static void test_against_model(void)
{
    for (int seed = 0; seed < seeds_to_try(100); seed++) {
        Arena *arena = arena_new();
        IntSets *sets = intsets_new(arena);
        Random random = {(uint64_t)seed << 32};
        int universe[UNIVERSE];
        Pair pool[POOL] = {0};
        choose_universe(&random, universe);
        for (int step = 0; step < STEPS; step++) {
            const Pair *a = &pool[random_below(&random, POOL)];
            const Pair *b = &pool[random_below(&random, POOL)];
            Pair result = random_step(arena, &random, sets, universe, a, b);
            assert_members(arena, sets, universe, &result);
            assert_relations(sets, &result, a);
            assert_relations(sets, b, &result);
            assert_bitmaps_agree(arena, sets, result.set, b->set);
            pool[random_below(&random, POOL)] = result;
        }
        arena_free(arena);
    }
}

static void test_sharing(void)
{
    Arena *arena = arena_new();
    IntSets *sets = intsets_new(arena);
    IntSet large = INTSET_EMPTY;
    for (int i = 0; i < 100000; i += 3)
        large = intset_add(sets, large, i);
    IntSet larger = intset_add(sets, large, 50000);
    size_t bytes = intsets_bytes(sets);
    g_assert_cmpuint(intset_union(sets, large, larger), ==, larger);
    g_assert_cmpuint(intset_intersection(sets, larger, large), ==, large);
    g_assert_cmpuint(intset_remove(sets, larger, 50000), ==, large);
    g_assert_cmpuint(intsets_bytes(sets), ==, bytes);
    arena_free(arena);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/intset/against-model", test_against_model);
    g_test_add_func("/intset/sharing", test_sharing);
    return g_test_run();
}
