/* Three matrix products: G = (A B) (C D). */
#include "../kernel.h"

void kernel_3mm(int n, int m, int p, REAL ARRAY2(A, N, P), REAL ARRAY2(B, P, M),
                REAL ARRAY2(C, M, N), REAL ARRAY2(D, N, P), REAL ARRAY2(AB, N, M),
                REAL ARRAY2(CD, M, P), REAL ARRAY2(G, N, P))
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            AB[i][j] = 0;
            for (int k = 0; k < p; k++)
                AB[i][j] += A[i][k] * B[k][j];
        }
    for (int i = 0; i < m; i++)
        for (int j = 0; j < p; j++) {
            CD[i][j] = 0;
            for (int k = 0; k < n; k++)
                CD[i][j] += C[i][k] * D[k][j];
        }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < p; j++) {
            G[i][j] = 0;
            for (int k = 0; k < m; k++)
                G[i][j] += AB[i][k] * CD[k][j];
        }
}
