/* The sample covariance matrix of m variables observed n times. The data is centred in place. */
#include "../kernel.h"

void kernel_covariance(int n, int m, REAL VLA2(data, n, m, N, M), REAL VLA2(cov, m, m, M, M),
                       REAL ARRAY1(mean, M))
{
    for (int j = 0; j < m; j++) {
        mean[j] = 0;
        for (int i = 0; i < n; i++)
            mean[j] += data[i][j];
        mean[j] /= n;
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            data[i][j] -= mean[j];
    for (int j = 0; j < m; j++)
        for (int k = j; k < m; k++) {
            cov[j][k] = 0;
            for (int i = 0; i < n; i++)
                cov[j][k] += data[i][j] * data[i][k];
            cov[j][k] /= n - 1;
            cov[k][j] = cov[j][k];
        }
}
