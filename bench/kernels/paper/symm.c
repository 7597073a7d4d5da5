/* C = alpha A B + beta C for a symmetric A, of which only the lower triangle is read. */
#include "../kernel.h"

void kernel_symm(int n, int m, REAL alpha, REAL beta, REAL ARRAY2(A, N, N), REAL ARRAY2(B, N, M),
                 REAL ARRAY2(C, N, M))
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            REAL below = 0;
            for (int k = 0; k < i; k++) {
                C[k][j] += alpha * B[i][j] * A[i][k];
                below += A[i][k] * B[k][j];
            }
            C[i][j] = beta * C[i][j] + alpha * (A[i][i] * B[i][j] + below);
        }
}
