/* A rank-two update and two products: A += u1 v1' + u2 v2', x += beta A' y + z, w += alpha A x. */
#include "../kernel.h"

void kernel_gemver(int n, REAL alpha, REAL beta, REAL ARRAY2(A, N, N), REAL ARRAY1(u1, N),
                   REAL ARRAY1(v1, N), REAL ARRAY1(u2, N), REAL ARRAY1(v2, N), REAL ARRAY1(w, N),
                   REAL ARRAY1(x, N), REAL ARRAY1(y, N), REAL ARRAY1(z, N))
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            A[i][j] += u1[i] * v1[j] + u2[i] * v2[j];
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < n; i++)
            x[j] += beta * A[i][j] * y[i];
        x[j] += z[j];
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            w[i] += alpha * A[i][j] * x[j];
}
