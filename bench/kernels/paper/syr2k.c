/* The symmetric rank-2k update: C = alpha (A B' + B A') + beta C. */
#include "../kernel.h"

void kernel_syr2k(int n, int m, REAL alpha, REAL beta, REAL VLA2(A, n, m, N, M),
                  REAL VLA2(B, n, m, N, M), REAL VLA2(C, n, n, N, N))
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            C[i][j] *= beta;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            for (int k = 0; k < m; k++)
                C[i][j] += alpha * A[i][k] * B[j][k] + alpha * B[i][k] * A[j][k];
}
