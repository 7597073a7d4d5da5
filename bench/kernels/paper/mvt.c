/* Products with a matrix and with its transpose: u += A x and v += transpose(A) y. */
#include "../kernel.h"

void kernel_mvt(int n, REAL ARRAY2(A, N, N), REAL ARRAY1(x, N), REAL ARRAY1(y, N),
                REAL ARRAY1(u, N), REAL ARRAY1(v, N))
{
    int i, j;

    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            u[i] += A[i][j] * x[j];
    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            v[i] += A[j][i] * y[j];
}
