/* The two products of a biconjugate gradient step: q = A p and s = transpose(A) r. */
#include "../kernel.h"

void kernel_bicg(int n, int m, REAL ARRAY2(A, N, M), REAL ARRAY1(p, M), REAL ARRAY1(q, N),
                 REAL ARRAY1(r, N), REAL ARRAY1(s, M))
{
    int row, col;

    for (col = 0; col < m; col++)
        s[col] = 0;
    for (row = 0; row < n; row++) {
        q[row] = 0;
        for (col = 0; col < m; col++) {
            s[col] += A[row][col] * r[row];
            q[row] += A[row][col] * p[col];
        }
    }
}
