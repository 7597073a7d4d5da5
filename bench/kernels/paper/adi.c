/* Alternating-direction implicit steps. Each solves a symmetric tridiagonal system along every row
 * of u and then along every column, by Thomas's algorithm. The systems have `diagonal` on the
 * diagonal and -coupling beside it. */
#include "../kernel.h"

void kernel_adi(int steps, int n, REAL diagonal, REAL ARRAY2(u, N, N), REAL ARRAY2(coupling, N, N),
                REAL ARRAY2(pivot, N, N))
{
    for (int t = 0; t < steps; t++) {
        for (int i = 0; i < n; i++) {
            pivot[i][0] = diagonal;
            for (int j = 1; j < n; j++) {
                u[i][j] += u[i][j - 1] * coupling[i][j] / pivot[i][j - 1];
                pivot[i][j] = diagonal - coupling[i][j] * coupling[i][j] / pivot[i][j - 1];
            }
            u[i][n - 1] /= pivot[i][n - 1];
            for (int j = n - 2; j >= 0; j--)
                u[i][j] = (u[i][j] + coupling[i][j + 1] * u[i][j + 1]) / pivot[i][j];
        }

        for (int j = 0; j < n; j++)
            pivot[0][j] = diagonal;
        for (int i = 1; i < n; i++)
            for (int j = 0; j < n; j++) {
                u[i][j] += u[i - 1][j] * coupling[i][j] / pivot[i - 1][j];
                pivot[i][j] = diagonal - coupling[i][j] * coupling[i][j] / pivot[i - 1][j];
            }
        for (int j = 0; j < n; j++)
            u[n - 1][j] /= pivot[n - 1][j];
        for (int i = n - 2; i >= 0; i--)
            for (int j = 0; j < n; j++)
                u[i][j] = (u[i][j] + coupling[i + 1][j] * u[i + 1][j]) / pivot[i][j];
    }
}
