/* y = transpose(A) (A x). */
#include "../kernel.h"

void kernel_atax(int n, int m, REAL ARRAY2(A, N, M), REAL ARRAY1(x, M), REAL ARRAY1(y, M),
                 REAL ARRAY1(Ax, N))
{
    for (int j = 0; j < m; j++)
        y[j] = 0;
    for (int i = 0; i < n; i++) {
        Ax[i] = 0;
        for (int j = 0; j < m; j++)
            Ax[i] += A[i][j] * x[j];
        for (int j = 0; j < m; j++)
            y[j] += A[i][j] * Ax[i];
    }
}
