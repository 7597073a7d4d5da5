void add_columns(int n, double sums[n], double a[n][n])
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            sums[j] += a[i][j];
}
