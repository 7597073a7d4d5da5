/* What the kernels share: their number type, their sizes and the way they declare arrays.
 *
 * -DSIZE_NAME picks a size class; -DREAL=float, -DN=40 and so on override one thing each.
 * N, M and P are the sides of matrices, EDGE is the side of a cube, LENGTH the length of a
 * signal, and STEPS the number of time steps. */
#ifndef KERNEL_H
#define KERNEL_H

#include <stddef.h>

#ifndef REAL
#define REAL double
#endif

/* One row a class:      N    M    P  EDGE  LENGTH STEPS */
#if defined SIZE_TINY
#define CLASS(pick) pick(21, 18, 23, 9, 403, 3)
#elif defined SIZE_L1_ODD
#define CLASS(pick) pick(29, 27, 31, 11, 1001, 8)
#elif defined SIZE_L1_POW2
#define CLASS(pick) pick(32, 32, 32, 8, 1024, 8)
#elif defined SIZE_L2_ODD
#define CLASS(pick) pick(127, 125, 129, 31, 16001, 8)
#elif defined SIZE_L2_POW2
#define CLASS(pick) pick(128, 128, 128, 32, 16384, 8)
#elif defined SIZE_LARGE_ODD
#define CLASS(pick) pick(511, 509, 513, 71, 400001, 4)
#elif defined SIZE_LARGE_POW2
#define CLASS(pick) pick(512, 512, 512, 64, 524288, 4)
#else
#define CLASS(pick) pick(130, 120, 110, 30, 20000, 10)
#endif

#define PICK_N(n, m, p, edge, length, steps) n
#define PICK_M(n, m, p, edge, length, steps) m
#define PICK_P(n, m, p, edge, length, steps) p
#define PICK_EDGE(n, m, p, edge, length, steps) edge
#define PICK_LENGTH(n, m, p, edge, length, steps) length
#define PICK_STEPS(n, m, p, edge, length, steps) steps

#ifndef N
#define N CLASS(PICK_N)
#endif
#ifndef M
#define M CLASS(PICK_M)
#endif
#ifndef P
#define P CLASS(PICK_P)
#endif
#ifndef EDGE
#define EDGE CLASS(PICK_EDGE)
#endif
#ifndef LENGTH
#define LENGTH CLASS(PICK_LENGTH)
#endif
#ifndef STEPS
#define STEPS CLASS(PICK_STEPS)
#endif

#define ARRAY1(name, length) name[length]
#define ARRAY2(name, rows, columns) name[rows][columns]
#define ARRAY3(name, planes, rows, columns) name[planes][rows][columns]

/* A parameter sized by earlier ones, or by their largest values where the compiler has no such
 * parameters. -DNO_VLA says so for one that does not say it itself, such as TinyCC 0.9.27. */
#if defined __STDC_NO_VLA__ || defined NO_VLA
#define VLA2(name, rows, columns, max_rows, max_columns) name[max_rows][max_columns]
#else
#define VLA2(name, rows, columns, max_rows, max_columns) name[rows][columns]
#endif

#endif
