/* Subscripts that pointers may take over. Each array has just the elements that are used, so a
 * pointer that goes too far, or a wrong stride in another build, shows.
 * Variant: -DREAL=float -DCOLUMNS=7
 * Variant: -DINDEX=unsigned
 * Variant that may stop: -DREAL=short
 */
#include <stddef.h>
#include <stdio.h>

#ifndef REAL
#define REAL double
#endif
#ifndef COLUMNS
#define COLUMNS 5
#endif
#ifndef INDEX
#define INDEX int
#endif

struct point {
    char tag;
    long x, y;
};

REAL kernel_up_and_down(int n, const REAL *a, REAL *b)
{
    REAL sum = 0;
    int i;
    for (i = 1; i < n - 1; i++)
        b[i] = a[i - 1] + a[i] + a[i + 1];
    for (i = n - 1; i > 0; i--)
        b[i - 1] += b[i];
    for (i = 0; i + 3 < n; i += 4) {
        sum += b[i];
        sum += b[i + 1];
        sum += b[i + 2];
        sum += b[i + 3];
    }
    for (; i < n; i++)
        sum += b[i];
    return sum;
}

long kernel_strides(int n, int width, const long *a)
{
    long sum = 0;
    int k;
    for (k = 0; k < n; k++)
        sum = sum * 3 + a[k * width + 2];
    for (k = n - 1; k >= 0; k--)
        sum = sum * 2 + a[k * width] - a[3 * k + 1];
    for (k = 0; k + 1 < n; k += 2) {
        if (sum % 7 == 3)
            continue;
        sum += a[k * width + 1] * a[(k + 1) * width + 1];
    }
    for (k = 0; k + 1 < n; k += 2)
        sum += a[k * width + 1] * a[(k + 1) * width + 1];
    return sum;
}

REAL kernel_rows(int n, REAL m[][COLUMNS])
{
    REAL sum = 0;
    int i, j;
    for (j = 0; j + 1 < COLUMNS; j++)
        for (i = 1; i < n; i++)
            sum += m[i][j] + m[i][j + 1] - m[i - 1][j + 1];
    return sum;
}

long kernel_wrapping(size_t n, size_t back, unsigned shift, const long *a)
{
    long sum = 0;
    size_t k;
    unsigned u;
    INDEX i;
    for (k = 0; k < n; k++)
        sum = sum * 2 + a[k * back + n - 1];
    for (u = 2; u < n; u++)
        sum += a[u + shift] * a[u + shift + 1];
    for (i = 1; i < (INDEX)n; i++)
        sum += a[i] - a[i - 1];
    return sum;
}

long kernel_members(int n, struct point *points)
{
    long sum = 0;
    int i = 0;
    while (i < n && points[i].tag) {
        points[i].x += points[i].y;
        if (points[i].x > 6)
            break;
        sum += points[i++].x;
    }
    do
        sum += points[i].y * points[i].x;
    while (--i >= 0);
    return sum;
}

int main(void)
{
    static struct point points[4] = {{1, 1, 2}, {1, 2, 3}, {1, 4, 4}, {0, 5, 6}};
    REAL a[9], b[9], m[3][COLUMNS];
    long whole[15];
    int i, n;
    for (i = 0; i < 15; i++)
        whole[i] = i * i - 20;
    for (i = 0; i < 9; i++)
        a[i] = b[i] = (REAL)(i % 4);
    for (i = 0; i < 3 * COLUMNS; i++)
        m[i / COLUMNS][i % COLUMNS] = (REAL)(i % 7);
    for (n = 0; n <= 4; n++) {
        printf("%g ", (double)kernel_up_and_down(5 + n, a + 4 - n, b + 4 - n));
        printf("%ld %ld ", kernel_strides(n, 4, whole), kernel_strides(n, -1, whole + 4));
        printf("%g ", (double)kernel_rows(n - 1, m));
        printf("%ld ", kernel_wrapping((size_t)n, (size_t)-1, -2u, whole));
        printf("%ld\n", kernel_members(n - 1, points));
    }
    return 0;
}
