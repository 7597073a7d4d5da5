/* B = alpha U B in place, for an upper triangular U with ones on its diagonal. */
#include "../kernel.h"

void kernel_trmm(int n, int m, REAL alpha, REAL ARRAY2(U, N, N), REAL ARRAY2(B, N, M))
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            for (int k = i + 1; k < n; k++)
                B[i][j] += U[i][k] * B[k][j];
            B[i][j] *= alpha;
        }
}
