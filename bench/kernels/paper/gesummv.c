/* The sum of two matrix-vector products: y = alpha A x + beta B x. */
#include "../kernel.h"

void kernel_gesummv(int n, REAL alpha, REAL beta, REAL VLA2(A, n, n, N, N),
                    REAL VLA2(B, n, n, N, N), REAL ARRAY1(x, N), REAL ARRAY1(y, N),
                    REAL ARRAY1(Ax, N))
{
    for (int i = 0; i < n; i++) {
        Ax[i] = y[i] = 0;
        for (int j = 0; j < n; j++) {
            Ax[i] += A[i][j] * x[j];
            y[i] += B[i][j] * x[j];
        }
        y[i] = alpha * Ax[i] + beta * y[i];
    }
}
