/* The data of a kernel's run: made from a fixed sequence, laid out in one block, hashed at the end.
 * It needs only malloc, printf and exit, so that it also runs in a simulator. */
#include "harness.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* AddressSanitizer sees one block, so it is told about the gaps between the arrays. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
#endif

enum { MAX_ARRAYS = 16, ALIGNMENT = 64 };

typedef struct {
    const void *start;
    size_t count;
    size_t element_size;
} FloatingArray;

static FloatingArray floating_arrays[MAX_ARRAYS];
static int floating_count;
static unsigned char *block;
static size_t capacity, used;

static void fail(const char *message)
{
    printf("%s\n", message);
    exit(1);
}

unsigned draw(unsigned limit)
{
    static unsigned long long state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (unsigned)((state >> 32) * limit >> 32);
}

void *zeros(size_t count, size_t size)
{
    unsigned char *start = block + used;
    /* The gap keeps arrays of a power-of-two size out of each other's cache sets. */
    size_t length = (count * size / ALIGNMENT + 5) * ALIGNMENT;
    if (length > capacity - used)
        fail("too much data");
    for (size_t i = 0; i < length; i++)
        start[i] = 0;
    ASAN_POISON_MEMORY_REGION(start + count * size, length - count * size);
    used += length;
    return start;
}

static void *floating_array(size_t count, size_t element_size)
{
    if (floating_count == MAX_ARRAYS)
        fail("too many arrays");
    FloatingArray *array = &floating_arrays[floating_count++];
    void *start = zeros(count, element_size);
    array->start = start;
    array->count = count;
    array->element_size = element_size;
    return start;
}

/* In [0, 1), with a full mantissa: any change in the order of a sum then changes its bits. */
static double fraction(void)
{
    return draw(1000003) / 1000003.0;
}

void *reals(size_t count)
{
    REAL *array = floating_array(count, sizeof *array);
    for (size_t i = 0; i < count; i++)
        array[i] = (REAL)(0.5 + fraction());
    return array;
}

void *dominant_matrix(size_t side)
{
    REAL *matrix = reals(side * side);
    for (size_t i = 0; i < side; i++) {
        for (size_t j = 0; j < i; j++)
            matrix[j * side + i] = matrix[i * side + j];
        matrix[i * side + i] += (REAL)(2 * side);
    }
    return matrix;
}

void *floats(size_t count)
{
    float *array = floating_array(count, sizeof *array);
    for (size_t i = 0; i < count; i++)
        array[i] = (float)(2 * fraction() - 1);
    return array;
}

void *ints(size_t count, unsigned limit)
{
    int *array = zeros(count, sizeof *array);
    for (size_t i = 0; i < count; i++)
        array[i] = 1 + (int)draw(limit);
    return array;
}

void *bytes(size_t count, unsigned limit)
{
    unsigned char *array = zeros(count, 1);
    for (size_t i = 0; i < count; i++)
        array[i] = (unsigned char)draw(limit);
    return array;
}

unsigned char *data_start(void)
{
    return block;
}

size_t data_size(void)
{
    return used;
}

/* FNV-1a. */
unsigned long long data_hash(void)
{
    unsigned long long hash = 14695981039346656037ULL;
    ASAN_UNPOISON_MEMORY_REGION(block, used);
    for (size_t i = 0; i < used; i++)
        hash = (hash ^ block[i]) * 1099511628211ULL;
    return hash;
}

/* Special values take unusual time, and NaNs differ in their bits from one machine to the next. */
static int is_ordinary(const FloatingArray *array, size_t i)
{
    int single = array->element_size == sizeof(float);
    double value = single ? ((const float *)array->start)[i] : ((const REAL *)array->start)[i];
    double square = value * value;
    double least = single ? FLT_MIN : DBL_MIN;
    return (square <= DBL_MAX) & ((value == 0) | (value >= least) | (value <= -least));
}

void report(void)
{
    for (int a = 0; a < floating_count; a++)
        for (size_t i = 0; i < floating_arrays[a].count; i++)
            if (!is_ordinary(&floating_arrays[a], i))
                fail("a result is not a number, is huge or is denormal");
    printf("%016llx\n", data_hash());
}

int main(void)
{
    size_t side = (size_t)N + M + P;
    size_t elements = side * side + 4 * (size_t)EDGE * EDGE * EDGE + 8 * (size_t)LENGTH + 4096;
    capacity = elements * (sizeof(REAL) + sizeof(double));
    unsigned char *memory = malloc(capacity + ALIGNMENT);
    if (!memory)
        fail("out of memory");
    block = memory + ALIGNMENT - (size_t)memory % ALIGNMENT;
    zeros(0, 1); /* a gap before the first array too */
    drive();
    free(memory);
    return 0;
}
