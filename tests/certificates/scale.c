static double twice(double x) { return x + x; }

void scale(int n, double *restrict total, const double *v, double x, int doubles)
{
    for (int i = 0; i < n; i++)
        if (doubles)
            *total += twice(v[i]) * (x * x);
        else
            *total -= v[i];
}
