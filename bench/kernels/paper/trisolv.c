/* Solves L x = b for a lower triangular L, by forward substitution. */
#include "../kernel.h"

void kernel_trisolv(int n, REAL ARRAY2(L, N, N), REAL ARRAY1(b, N), REAL ARRAY1(x, N))
{
    for (int row = 0; row < n; row++) {
        x[row] = b[row];
        for (int col = 0; col < row; col++)
            x[row] -= L[row][col] * x[col];
        x[row] /= L[row][row];
    }
}
