/* Loops whose turns can be counted beforehand, at the edges of their types and of their arrays. */
#include <limits.h>
#include <stdint.h>
#include <stdio.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define KERNEL __attribute__((noinline))

enum { MOST_TURNS = 40, LENGTH = 160 };

/* The counter wraps in the unsigned type U and is compared in T. Some of these loops never end. */
#define LOOP(name, T, U, relation, step)                                                           \
    KERNEL static unsigned name(uint64_t first, uint64_t bound)                                    \
    {                                                                                              \
        unsigned turns = 0;                                                                        \
        U i = (U)first;                                                                            \
        do {                                                                                       \
            if (++turns == MOST_TURNS)                                                             \
                break;                                                                             \
            i += (U)(step);                                                                        \
        } while ((T)i relation(T) bound);                                                          \
        return turns;                                                                              \
    }

#define SHAPES(X, name, T, U)                                                                      \
    X(name##_lt1, T, U, <, 1) X(name##_lt4, T, U, <, 4) X(name##_lt3, T, U, <, 3)                  \
    X(name##_le1, T, U, <=, 1) X(name##_le2, T, U, <=, 2) X(name##_away, T, U, <, -1)              \
    X(name##_gt1, T, U, >, -1) X(name##_gt4, T, U, >, -4)                                          \
    X(name##_ge1, T, U, >=, -1) X(name##_ge2, T, U, >=, -2)                                        \
    X(name##_ne1, T, U, !=, 1) X(name##_ne3, T, U, !=, -3) X(name##_ne6, T, U, !=, 6)
#define ALL_LOOPS(X)                                                                               \
    SHAPES(X, i32, int32_t, uint32_t) SHAPES(X, u32, uint32_t, uint32_t)                           \
    SHAPES(X, i64, int64_t, uint64_t) SHAPES(X, u64, uint64_t, uint64_t)
#define ENTRY(name, T, U, relation, step) {#name, name},

ALL_LOOPS(LOOP)

static const struct {
    const char *name;
    unsigned (*run)(uint64_t, uint64_t);
} loops[] = {ALL_LOOPS(ENTRY)};

static void count_turns(void)
{
    static const uint64_t edges[] = {0, UINT64_C(1) << 31, UINT64_C(1) << 32, UINT64_C(1) << 63};
    for (int loop = 0; loop < COUNT(loops); loop++) {
        unsigned hash = 0;
        for (int edge = 0; edge < COUNT(edges); edge++)
            for (int first = -7; first <= 7; first++)
                for (int bound = -7; bound <= 7; bound++)
                    hash = hash * 31 + loops[loop].run(edges[edge] + first, edges[edge] + bound);
        printf("%s %u\n", loops[loop].name, hash);
    }
}

KERNEL void kernel_forward(unsigned *to, const unsigned *from, int n)
{
    for (int i = 0; i < n; i++)
        to[i] = from[i] * 3 + from[i + 1];
}

KERNEL void kernel_mirrored(unsigned *to, const unsigned *from, int n)
{
    for (int i = 0; i < n; i++)
        to[i] += from[n - i];
}

KERNEL void kernel_running_sum(unsigned *to, const unsigned *from, int n)
{
    for (int i = 0; i < n; i++)
        *to += from[2 * i];
}

KERNEL void kernel_bytes(unsigned *to, const unsigned *from, int n)
{
    for (long i = n; i > 0; i--)
        to[i] = ((const unsigned char *)from)[3 * i] + 1u;
}

KERNEL void kernel_strided(unsigned *to, const unsigned *from, int n)
{
    int stride = n % 5 - 2;
    for (int i = 0; i < n; i++)
        to[i * stride] = to[i * stride] * 5 + from[i];
}

/* The unsigned counter wraps, while the index made from it does not. */
KERNEL void kernel_wrapping(unsigned *to, const unsigned *from, int n)
{
    unsigned index = UINT_MAX - (unsigned)n / 2;
    for (int i = 0; i < n; i++, index++)
        to[i] = from[(int)index] + (unsigned)((uint64_t)index >> 31);
}

static void overlap_arrays(void)
{
    static void (*const kernels[])(unsigned *, const unsigned *, int) = {
        kernel_forward, kernel_mirrored, kernel_running_sum,
        kernel_bytes,   kernel_strided,  kernel_wrapping};
    static unsigned data[LENGTH];
    for (int kernel = 0; kernel < COUNT(kernels); kernel++) {
        unsigned hash = 0;
        for (int i = 0; i < LENGTH; i++)
            data[i] = i * 2654435761u;
        for (int n = 0; n <= 14; n++)
            for (int distance = -32; distance <= 32; distance++) {
                kernels[kernel](data + LENGTH / 2, data + LENGTH / 2 + distance, n);
                for (int i = LENGTH / 2 - 30; i < LENGTH / 2 + 30; i++)
                    data[i] = hash = hash * 31 + data[i] + (hash >> 27);
            }
        printf("%d %u\n", kernel, hash);
    }
}

int main(void)
{
    count_turns();
    overlap_arrays();
    return 0;
}
