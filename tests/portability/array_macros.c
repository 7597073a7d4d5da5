/* Kernels whose element type, array shapes, constants and loop bounds all come from arrays.h.
 * Variant: -DDATA_IS_FLOAT -DSMALL_SET
 * Variant: -DDATA_IS_INT -DPADDING=3
 * Variant: -DFIXED_BOUNDS -DROWS=13 -DCOLUMNS=17
 * Variant: -DVARIABLE_PROTOTYPES -DDATA_TYPE=float
 */
#include <stdio.h>

#include "arrays.h"

static void kernel_product(int n, int m, DATA_TYPE alpha,
                           DATA_TYPE ARRAY_2D(C, ROWS, ROWS, n, n),
                           DATA_TYPE ARRAY_2D(A, ROWS, COLUMNS, n, m))
{
    int i, j, k;
    for (i = 0; i < BOUND_ROWS; i++)
        for (j = 0; j <= i; j++) {
            C[i][j] *= SCALAR_VAL(1.1);
            for (k = 0; k < BOUND_COLUMNS; k++)
                C[i][j] += alpha * A[i][k] * A[j][k];
        }
}

static void kernel_smooth(int n, int m, DATA_TYPE ARRAY_2D(A, ROWS, COLUMNS, n, m),
                          DATA_TYPE ARRAY_1D(mean, COLUMNS, m))
{
    int i, j;
    DATA_TYPE third = SCALAR_VAL(1.0) / 3;
    for (j = 0; j < BOUND_COLUMNS; j++) {
        mean[j] = SCALAR_VAL(0.0);
        for (i = 1; i < BOUND_ROWS - 1; i++) {
            A[i][j] = (A[i - 1][j] + A[i][j] * 0.7 + A[i + 1][j]) / 2 + third;
            mean[j] += A[i][j] / (DATA_TYPE)n;
        }
    }
}

int main(void)
{
    int n = ROWS, m = COLUMNS, i, j;
    DATA_TYPE ARRAY_2D(A, ROWS, COLUMNS, n, m), ARRAY_2D(C, ROWS, ROWS, n, n);
    DATA_TYPE ARRAY_1D(mean, COLUMNS, m);
    for (i = 0; i < n; i++) {
        for (j = 0; j < m; j++)
            A[i][j] = (DATA_TYPE)(i * j % 11 + 5) / 3;
        for (j = 0; j < n; j++)
            C[i][j] = (DATA_TYPE)(i + 2 * j) / 7;
    }
    kernel_product(n, m, SCALAR_VAL(1.3), C, A);
    kernel_smooth(n, m, A, mean);
    for (i = 0; i < n; i++)
        printf("%.17g %.17g %.17g\n", (double)C[i][i / 2], (double)C[n - 1][i], (double)mean[i % m]);
    return 0;
}
