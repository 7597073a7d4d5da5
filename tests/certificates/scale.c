void scale(int n, double *restrict total, const double *v, double x, double y)
{
    for (int i = 0; i < n; i++)
        *total += v[i] * (x * y) + v[i];
}
