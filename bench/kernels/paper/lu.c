/* Factors A as L U in place by Gaussian elimination without pivoting. U has a unit diagonal. */
#include "../kernel.h"

void kernel_lu(int n, REAL VLA2(A, n, n, N, N))
{
    for (int pivot = 0; pivot < n; pivot++) {
        for (int j = pivot + 1; j < n; j++)
            A[pivot][j] /= A[pivot][pivot];
        for (int i = pivot + 1; i < n; i++)
            for (int j = pivot + 1; j < n; j++)
                A[i][j] -= A[i][pivot] * A[pivot][j];
    }
}
