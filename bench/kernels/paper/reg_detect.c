/* Regularity detection on a triangular grid: sums a run of samples for each cell, keeping the
 * prefix sums, then accumulates the cells' totals along the diagonals. */
#include "../kernel.h"

void kernel_reg_detect(int steps, int grid, int run, int ARRAY2(tangent, EDGE, EDGE),
                       int ARRAY3(sample, EDGE, EDGE, EDGE), int ARRAY3(prefix, EDGE, EDGE, EDGE),
                       int ARRAY2(total, EDGE, EDGE), int ARRAY2(path, EDGE, EDGE))
{
    int t, i, j, k;

    for (t = 0; t < steps; t++) {
        for (i = 0; i < grid; i++)
            for (j = i; j < grid; j++)
                for (k = 0; k < run; k++)
                    sample[i][j][k] = tangent[i][j];
        for (i = 0; i < grid; i++)
            for (j = i; j < grid; j++) {
                prefix[i][j][0] = sample[i][j][0];
                for (k = 1; k < run; k++)
                    prefix[i][j][k] = prefix[i][j][k - 1] + sample[i][j][k];
                total[i][j] = prefix[i][j][run - 1];
            }
        for (j = 0; j < grid; j++)
            path[0][j] = total[0][j];
        for (i = 1; i < grid; i++)
            for (j = i; j < grid; j++)
                path[i][j] = path[i - 1][j - 1] + total[i][j];
    }
}
