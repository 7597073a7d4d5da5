static const int weights[] = {2, 3};
struct pair { int first, second; };

static int weighed(const struct pair *p) { return p->first * weights[1] + p->second; }

long sum(int n, const int *v, int x, int y)
{
    struct pair p = {x, y}, q = p;
    long s = 0;
    for (int i = 0; i < n; i++)
        s += v[i] / 7 + v[i] + v[0] * weighed(&q);
    return s;
}
