/* What every driver uses. A driver defines drive(), which asks for its arrays and ends in RUN.
 *
 * harness.c makes the data and prints a hash of every array after one call. With -DTIMED, RUN
 * calls instead the copies of the kernel that stopwatch.c chooses, as often as it wants. */
#ifndef HARNESS_H
#define HARNESS_H

#include <stddef.h>

#include "../kernels/kernel.h"

void drive(void);

/* The next of a fixed sequence of numbers, below `limit`. */
unsigned draw(unsigned limit);

/* Arrays. All count as results, so a stray store into an input shows too. */
void *zeros(size_t count, size_t size);
void *reals(size_t count);                 /* REAL, in [0.5, 1.5) */
void *dominant_matrix(size_t side);        /* REAL, symmetric and diagonally dominant */
void *floats(size_t count);                /* float, in [-1, 1) */
void *ints(size_t count, unsigned limit);  /* int, in [1, limit] */
void *bytes(size_t count, unsigned limit); /* unsigned char, in [0, limit) */

/* The memory of all the arrays, and a hash of it. */
unsigned char *data_start(void);
size_t data_size(void);
unsigned long long data_hash(void);

/* Prints the hash. Fails if an array of reals or floats holds a NaN, infinity or denormal. */
void report(void);

typedef void (*AnyKernel)(void);

#ifdef TIMED
AnyKernel stopwatch_next(void);
#define RUN(kernel, ...)                                                                           \
    for (AnyKernel copy; (copy = stopwatch_next());)                                               \
    ((__typeof__(kernel) *)copy)(__VA_ARGS__)
#else
#define RUN(kernel, ...) (kernel(__VA_ARGS__), report())
#endif

#endif
