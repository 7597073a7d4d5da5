/* Two matrix products: D = alpha A B C + beta D, by way of T = alpha A B. */
#include "../kernel.h"

void kernel_2mm(int n, int m, int p, REAL alpha, REAL beta, REAL ARRAY2(A, N, P),
                REAL ARRAY2(B, P, M), REAL ARRAY2(C, M, P), REAL ARRAY2(D, N, P),
                REAL ARRAY2(T, N, M))
{
    int i, j, k;

    for (i = 0; i < n; i++)
        for (j = 0; j < m; j++) {
            T[i][j] = 0;
            for (k = 0; k < p; k++)
                T[i][j] += alpha * A[i][k] * B[k][j];
        }
    for (i = 0; i < n; i++)
        for (j = 0; j < p; j++) {
            D[i][j] *= beta;
            for (k = 0; k < m; k++)
                D[i][j] += T[i][k] * C[k][j];
        }
}
