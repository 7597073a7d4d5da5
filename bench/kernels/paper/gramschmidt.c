/* Factors A as Q R by the modified Gram-Schmidt process, which consumes A. */
#include <math.h>

#include "../kernel.h"

void kernel_gramschmidt(int n, int m, REAL ARRAY2(A, N, M), REAL ARRAY2(Q, N, M),
                        REAL ARRAY2(R, M, M))
{
    for (int col = 0; col < m; col++) {
        REAL squares = 0;
        for (int i = 0; i < n; i++)
            squares += A[i][col] * A[i][col];
        R[col][col] = sqrt(squares);
        for (int i = 0; i < n; i++)
            Q[i][col] = A[i][col] / R[col][col];
        for (int later = col + 1; later < m; later++) {
            R[col][later] = 0;
            for (int i = 0; i < n; i++)
                R[col][later] += Q[i][col] * A[i][later];
            for (int i = 0; i < n; i++)
                A[i][later] -= Q[i][col] * R[col][later];
        }
    }
}
