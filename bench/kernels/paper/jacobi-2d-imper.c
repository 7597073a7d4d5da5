/* Jacobi's iteration with a five-point mean, copying the new values back after each step. */
#include "../kernel.h"

void kernel_jacobi_2d_imper(int steps, int n, REAL ARRAY2(u, N, N), REAL ARRAY2(next, N, N))
{
    for (int t = 0; t < steps; t++) {
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                next[i][j] =
                    (u[i - 1][j] + u[i][j - 1] + u[i][j] + u[i][j + 1] + u[i + 1][j]) * 0.2;
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                u[i][j] = next[i][j];
    }
}
