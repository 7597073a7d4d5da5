/* The symmetric rank-k update: C = alpha A transpose(A) + beta C. */
#include "../kernel.h"

void kernel_syrk(int n, int m, REAL alpha, REAL beta, REAL ARRAY2(A, N, M), REAL ARRAY2(C, N, N))
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            C[i][j] *= beta;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            for (int k = 0; k < m; k++)
                C[i][j] += alpha * A[i][k] * A[j][k];
}
