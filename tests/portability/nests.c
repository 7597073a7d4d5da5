/* Loop nests whose guards must hold, or fail, for the right reasons in every build.
 * Variant: -DREAL=float -DROWS=7 -DCOLUMNS=40
 * Variant: -DREAL=long -DBOUND=9.5
 * Variant that may stop: -DNARROW_INDEX
 * Variant: -DWIDE_INDEX -DBOUND=12u
 * Variant: -DNO_RESTRICT -DBY_WIDTH -DBACKWARDS
 */
#include <stddef.h>
#include <stdio.h>

#ifndef REAL
#define REAL double
#endif
#ifndef ROWS
#define ROWS 21
#endif
#ifndef COLUMNS
#define COLUMNS 19
#endif
#ifndef BOUND
#define BOUND 13
#endif

#if defined NARROW_INDEX
typedef unsigned char position;
#elif defined WIDE_INDEX
typedef unsigned long position;
#else
typedef int position;
#endif

#ifdef BACKWARDS
#define SAMPLE(i) ((in[29 - (i)]))
#else
#define SAMPLE(i) ((in[i]))
#endif

#ifdef NO_RESTRICT
#define RESTRICT
#define OTHER first
#else
#define RESTRICT __restrict
#define OTHER second
#endif

struct shape { long width, height; };
#ifdef BY_WIDTH
#define EXTENT(shape) ((shape->width))
#else
#define EXTENT(shape) ((shape->height))
#endif

static REAL first[ROWS][COLUMNS], second[ROWS][COLUMNS], line[600], sums[600];

#define FILTER_OF(T) struct filter { size_t count; T gain, state; T *taps; }; static int filters
FILTER_OF(REAL);

void product(int n, int m, REAL a[][COLUMNS], REAL b[][COLUMNS], REAL *out)
{
    int i, j;

    for (i = 0; i < n; i++)
        for (j = 0; j < m; j++)
            out[j] += a[i][j] * b[i][j];
}

void up_to_bound(REAL *out, const REAL *in)
{
    int i, j;

    for (i = 0; i < BOUND; i++)
        for (j = 0; j < BOUND; j++)
            out[i] += in[i + j];
}

void strided(position n, position stride, REAL *out, const REAL *in)
{
    position i, j;

    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            out[i] += in[i * stride + j];
}

void smooth(struct filter *filter, REAL *samples)
{
    size_t i;

    for (i = 0; i < filter->count; i++) {
        filter->state = filter->state / 2 + filter->gain * filter->taps[i];
        samples[i] = filter->state;
    }
}

void shift(int n, REAL *RESTRICT out, REAL *RESTRICT in)
{
    int i;

    for (i = 0; i < n; i++)
        out[i + 1] = in[i] + 1;
}

void into_later_declarators(int n, const REAL *in)
{
    int i;

    for (i = 0; i < n; i++)
        sums[1] += in[i];
    for (i = 0; i < n; i++)
        sums[i + 2] = SAMPLE(i);
}

void up_to_extent(const struct shape *shape, REAL *out)
{
    long i;

    for (i = 0; i < EXTENT(shape); i++)
        out[i] += 1;
}

static void show(void)
{
    double total = 0;
    int i;

    for (i = 0; i < 600; i++) {
        total += (double)(line[i] + 3 * sums[i]) * (i % 7 + 1);
        line[i] = (REAL)(i % 5);
        sums[i] = (REAL)(i % 3);
    }
    for (i = 0; i < ROWS * COLUMNS; i++) {
        total += (double)first[i / COLUMNS][i % COLUMNS] * (i % 3);
        first[i / COLUMNS][i % COLUMNS] = (REAL)(i % 4);
        second[i / COLUMNS][i % COLUMNS] = (REAL)(i % 3);
    }
    printf("%.17g\n", total);
}

int main(void)
{
    struct filter filter = {50, 3, 1, line};
    struct shape shape = {20, 40};
    int shifted;

    for (shifted = 0; shifted < 2; shifted++) {
        REAL *out = shifted ? line + 2 : sums;

        show();
        product(ROWS, COLUMNS, first, second, shifted ? first[1] : sums);
        show();
        up_to_bound(out, line);
        show();
        strided(17, 20, out, line);
        strided(17, 5, out, line);
        show();
        smooth(&filter, out + filters++);
        show();
        into_later_declarators(30, shifted ? sums : line);
    }
    up_to_extent(&shape, sums);
    shift(COLUMNS - 1, first[0], OTHER[0]);
    show();
    return 0;
}
