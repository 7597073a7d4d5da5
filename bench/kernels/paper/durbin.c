/* Durbin's recursion: solves T y = -r, where T is the symmetric Toeplitz matrix whose first row is
 * 1, r[0], ..., r[n - 2]. */
#include "../kernel.h"

void kernel_durbin(int n, REAL ARRAY1(r, N), REAL ARRAY1(y, N), REAL ARRAY1(next, N))
{
    REAL error = 1, reflection = -r[0];

    y[0] = reflection;
    for (int order = 1; order < n; order++) {
        REAL residual = r[order];
        for (int i = 0; i < order; i++)
            residual += r[order - 1 - i] * y[i];
        error *= 1 - reflection * reflection;
        reflection = -residual / error;
        for (int i = 0; i < order; i++)
            next[i] = y[i] + reflection * y[order - 1 - i];
        for (int i = 0; i < order; i++)
            y[i] = next[i];
        y[order] = reflection;
    }
}
