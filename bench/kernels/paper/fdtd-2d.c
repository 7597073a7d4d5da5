/* Maxwell's equations in the plane on Yee's grid, driven by a source along the first row. */
#include "../kernel.h"

#define COURANT 0.6

void kernel_fdtd_2d(int steps, int n, int m, REAL ARRAY2(Ex, N, M), REAL ARRAY2(Ey, N, M),
                    REAL ARRAY2(Hz, N, M), REAL ARRAY1(source, STEPS))
{
    for (int t = 0; t < steps; t++) {
        for (int y = 0; y < m; y++)
            Ey[0][y] = source[t];
        for (int x = 1; x < n; x++)
            for (int y = 0; y < m; y++)
                Ey[x][y] -= COURANT * (Hz[x][y] - Hz[x - 1][y]);
        for (int x = 0; x < n; x++)
            for (int y = 1; y < m; y++)
                Ex[x][y] += COURANT * (Hz[x][y] - Hz[x][y - 1]);
        for (int x = 0; x < n - 1; x++)
            for (int y = 0; y < m - 1; y++)
                Hz[x][y] += COURANT * ((Ex[x][y + 1] - Ex[x][y]) - (Ey[x + 1][y] - Ey[x][y]));
    }
}
