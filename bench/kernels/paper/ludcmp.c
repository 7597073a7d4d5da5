/* Solves A x = b: Doolittle's factorization in place, then forward and backward substitution. */
#include "../kernel.h"

void kernel_ludcmp(int n, REAL ARRAY2(A, N, N), REAL ARRAY1(b, N), REAL ARRAY1(x, N),
                   REAL ARRAY1(y, N))
{
    int i, j, k;
    REAL rest;

    for (i = 0; i < n; i++) {
        for (j = i; j < n; j++) {
            rest = A[i][j];
            for (k = 0; k < i; k++)
                rest -= A[i][k] * A[k][j];
            A[i][j] = rest;
        }
        for (j = i + 1; j < n; j++) {
            rest = A[j][i];
            for (k = 0; k < i; k++)
                rest -= A[j][k] * A[k][i];
            A[j][i] = rest / A[i][i];
        }
    }
    for (i = 0; i < n; i++) {
        rest = b[i];
        for (k = 0; k < i; k++)
            rest -= A[i][k] * y[k];
        y[i] = rest;
    }
    for (i = n - 1; i >= 0; i--) {
        rest = y[i];
        for (k = i + 1; k < n; k++)
            rest -= A[i][k] * x[k];
        x[i] = rest / A[i][i];
    }
}
