/* The Gauss-Seidel iteration with a nine-point mean, in place. */
#include "../kernel.h"

void kernel_seidel_2d(int steps, int n, REAL VLA2(u, n, n, N, N))
{
    for (int t = 0; t < steps; t++)
        for (int y = 1; y < n - 1; y++)
            for (int x = 1; x < n - 1; x++) {
                REAL above = u[y - 1][x - 1] + u[y - 1][x] + u[y - 1][x + 1];
                REAL level = u[y][x - 1] + u[y][x] + u[y][x + 1];
                REAL below = u[y + 1][x - 1] + u[y + 1][x] + u[y + 1][x + 1];
                u[y][x] = (above + level + below) / 9;
            }
}
