/*
 * Hash-consed sets against unshared bit vectors, on the work of a dataflow analysis: a chain of
 * if-then-else diamonds, where each arm learns new facts and forgets a recent one, the arms meet by
 * intersection, and a second sweep finds that nothing changes. Prints a Markdown table.
 */
#include "rtl/intset.h"

#include <stdio.h>
#include <string.h>

enum { FACTS_EACH = 8, SWEEPS = 2 };

typedef struct {
    size_t bytes;
    int changes, final_count; /* which both kinds of set must agree on */
} Outcome;

/* Both arms learn the diamond's facts, but for one each. */
static bool arm_learns(int arm, int fact)
{
    return fact % FACTS_EACH != arm;
}

static int arm_forgets(int arm, int diamond)
{
    return MAX(0, diamond * FACTS_EACH - 1 - arm);
}

static Outcome run_hashed(int diamonds)
{
    Arena *arena = arena_new();
    IntSets *sets = intsets_new(arena);
    IntSet *states = ARENA_ARRAY(arena, IntSet, diamonds + 1);
    Outcome outcome = {0};
    for (int step = 0; step < SWEEPS * diamonds; step++) {
        int d = step % diamonds;
        IntSet arms[2];
        for (int arm = 0; arm < 2; arm++) {
            arms[arm] = intset_remove(sets, states[d], arm_forgets(arm, d));
            for (int fact = d * FACTS_EACH; fact < (d + 1) * FACTS_EACH; fact++)
                if (arm_learns(arm, fact))
                    arms[arm] = intset_add(sets, arms[arm], fact);
        }
        IntSet met = intset_intersection(sets, arms[0], arms[1]);
        outcome.changes += met != states[d + 1];
        states[d + 1] = met;
    }
    outcome.final_count = intset_count(sets, states[diamonds]);
    outcome.bytes = intsets_bytes(sets) + (diamonds + 1) * sizeof *states;
    arena_free(arena);
    return outcome;
}

static Outcome run_unshared(int diamonds)
{
    size_t words = (size_t)diamonds * FACTS_EACH / 64 + 1, size = words * sizeof(uint64_t);
    uint64_t *states = g_malloc0_n(diamonds + 3, size);
    uint64_t *arms[2] = {states + (diamonds + 1) * words, states + (diamonds + 2) * words};
    Outcome outcome = {.bytes = (diamonds + 3) * size};
    for (int step = 0; step < SWEEPS * diamonds; step++) {
        int d = step % diamonds;
        for (int arm = 0; arm < 2; arm++) {
            memcpy(arms[arm], states + d * words, size);
            arms[arm][arm_forgets(arm, d) / 64] &= ~(UINT64_C(1) << arm_forgets(arm, d) % 64);
            for (int fact = d * FACTS_EACH; fact < (d + 1) * FACTS_EACH; fact++)
                arms[arm][fact / 64] |= (uint64_t)arm_learns(arm, fact) << fact % 64;
        }
        for (size_t i = 0; i < words; i++)
            arms[0][i] &= arms[1][i];
        outcome.changes += memcmp(states + (d + 1) * words, arms[0], size) != 0;
        memcpy(states + (d + 1) * words, arms[0], size);
    }
    for (size_t i = 0; i < words; i++)
        outcome.final_count += __builtin_popcountll(states[diamonds * words + i]);
    g_free(states);
    return outcome;
}

/* The least time of a few runs. */
static double milliseconds(Outcome run(int), int diamonds, Outcome *outcome)
{
    int64_t best = INT64_MAX;
    for (int i = 0; i < 3; i++) {
        int64_t start = g_get_monotonic_time();
        *outcome = run(diamonds);
        int64_t elapsed = g_get_monotonic_time() - start;
        best = MIN(best, elapsed);
    }
    return (double)best / 1e3;
}

int main(void)
{
    puts("| Diamonds | Hashed, ms | Bit vectors, ms | Hashed, MB | Bit vectors, MB |");
    puts("|---:|---:|---:|---:|---:|");
    for (int diamonds = 200; diamonds <= 20000; diamonds *= 10) {
        Outcome hashed, unshared;
        double hashed_time = milliseconds(run_hashed, diamonds, &hashed);
        double unshared_time = milliseconds(run_unshared, diamonds, &unshared);
        if (hashed.changes != unshared.changes || hashed.final_count != unshared.final_count) {
            fputs("sets_bench: the two kinds of set disagree\n", stderr);
            return 1;
        }
        printf("| %d | %.2f | %.2f | %.2f | %.2f |\n", diamonds, hashed_time, unshared_time,
               (double)hashed.bytes / 1e6, (double)unshared.bytes / 1e6);
    }
    return 0;
}
