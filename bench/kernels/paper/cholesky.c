/* Factors a positive definite A as L transpose(L), column by column. L goes below A's diagonal,
 * and the reciprocals of its own diagonal into `inverse`. */
#include <math.h>

#include "../kernel.h"

void kernel_cholesky(int n, REAL ARRAY2(A, N, N), REAL ARRAY1(inverse, N))
{
    for (int j = 0; j < n; j++) {
        REAL pivot = A[j][j];
        for (int k = 0; k < j; k++)
            pivot -= A[j][k] * A[j][k];
        inverse[j] = 1 / sqrt(pivot);
        for (int i = j + 1; i < n; i++) {
            REAL rest = A[j][i];
            for (int k = 0; k < j; k++)
                rest -= A[i][k] * A[j][k];
            A[i][j] = rest * inverse[j];
        }
    }
}
