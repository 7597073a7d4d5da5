/* The general matrix product: C = alpha A B + beta C. */
#include "../kernel.h"

void kernel_gemm(int n, int m, int p, REAL alpha, REAL beta, REAL ARRAY2(A, N, P),
                 REAL ARRAY2(B, P, M), REAL ARRAY2(C, N, M))
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            C[i][j] *= beta;
            for (int k = 0; k < p; k++)
                C[i][j] += alpha * A[i][k] * B[k][j];
        }
}
