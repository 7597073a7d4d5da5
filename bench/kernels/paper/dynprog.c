/* Dynamic programming over intervals: the cost of [i, j] is its weight plus the costs of all the
 * ways to split it in two, modulo 2^32. The running sums are kept, one for each split point. */
#include "../kernel.h"

void kernel_dynprog(int steps, int n, unsigned ARRAY2(weight, EDGE, EDGE),
                    unsigned ARRAY2(cost, EDGE, EDGE), unsigned ARRAY3(partial, EDGE, EDGE, EDGE),
                    unsigned *total)
{
    *total = 0;
    for (int t = 0; t < steps; t++) {
        for (int i = 0; i < n; i++)
            cost[i][i] = t;
        for (int i = n - 2; i >= 0; i--)
            for (int j = i + 1; j < n; j++) {
                partial[i][j][i] = 0;
                for (int k = i + 1; k < j; k++)
                    partial[i][j][k] = partial[i][j][k - 1] + cost[i][k] + cost[k][j];
                cost[i][j] = partial[i][j][j - 1] + weight[i][j] + t;
            }
        *total += cost[0][n - 1];
    }
}
