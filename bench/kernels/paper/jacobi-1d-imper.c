/* Jacobi's iteration with a three-point mean, copying the new values back after each step. */
#include "../kernel.h"

void kernel_jacobi_1d_imper(int steps, int n, REAL ARRAY1(u, LENGTH), REAL ARRAY1(next, LENGTH))
{
    for (int t = 0; t < steps; t++) {
        for (int i = 1; i < n - 1; i++)
            next[i] = (u[i - 1] + u[i] + u[i + 1]) * (1.0 / 3);
        for (int i = 1; i < n - 1; i++)
            u[i] = next[i];
    }
}
