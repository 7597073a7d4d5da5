/* The correlation matrix of m variables observed n times. The data is standardized in place. */
#include <math.h>

#include "../kernel.h"

void kernel_correlation(int n, int m, REAL ARRAY2(data, N, M), REAL ARRAY2(corr, M, M),
                        REAL ARRAY1(mean, M), REAL ARRAY1(deviation, M))
{
    int i, j, k;

    for (j = 0; j < m; j++) {
        mean[j] = 0;
        for (i = 0; i < n; i++)
            mean[j] += data[i][j];
        mean[j] /= n;
    }
    for (j = 0; j < m; j++) {
        deviation[j] = 0;
        for (i = 0; i < n; i++)
            deviation[j] += (data[i][j] - mean[j]) * (data[i][j] - mean[j]);
        deviation[j] = sqrt(deviation[j] / n);
        /* A constant variable would divide by zero. */
        if (deviation[j] < 1e-6)
            deviation[j] = 1;
    }
    for (i = 0; i < n; i++)
        for (j = 0; j < m; j++)
            data[i][j] = (data[i][j] - mean[j]) / (sqrt(n) * deviation[j]);
    for (j = 0; j < m; j++) {
        corr[j][j] = 1;
        for (k = j + 1; k < m; k++) {
            corr[j][k] = 0;
            for (i = 0; i < n; i++)
                corr[j][k] += data[i][j] * data[i][k];
            corr[k][j] = corr[j][k];
        }
    }
}
