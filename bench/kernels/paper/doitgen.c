/* Multiplies a three-way tensor by the matrix C along its last index, in place. */
#include "../kernel.h"

void kernel_doitgen(int planes, int rows, int n, REAL ARRAY3(A, EDGE, EDGE, EDGE),
                    REAL ARRAY2(C, EDGE, EDGE), REAL ARRAY1(fibre, EDGE))
{
    for (int h = 0; h < planes; h++)
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < n; j++) {
                fibre[j] = 0;
                for (int k = 0; k < n; k++)
                    fibre[j] += A[h][i][k] * C[k][j];
            }
            for (int j = 0; j < n; j++)
                A[h][i][j] = fibre[j];
        }
}
