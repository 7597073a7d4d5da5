/* Each form of region that version 0.1.0 writes. The other files here were made from this one. */
int printf(const char *, ...);

#ifndef REAL
#define REAL double
#endif
#define SUM(name) int name(int n, int a) { int s = 0; while (n--) s += a * a; return s; }

struct grid { int width; unsigned flag : 1; REAL cells[4][4]; };

void scale(int n, struct grid *g, REAL x, REAL y)
{
    int i, j; /* a comment */
    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            g->cells[i][j] += x * y + "a" "b"[1];
}

int chosen(int n, int a, int b)
{
    int s = 0;
    while (n-- > 0) {
#ifdef OTHER
        s -= a * b;
#else
        s += a * b;
#endif
    }
    return s;
}

int before; int joined(int n, int a) { int s = 0; while (n--) s += a * a; return s; } int after;

SUM(from_macro)

int where(int n, int a)
{
    int s = 0;
    while (n--)
        s += a * a + __LINE__;
    return s;
}

int main(void)
{
    static struct grid g;
    scale(4, &g, 2, 3);
    printf("%g %d %d %d %d %d\n", (double)g.cells[1][2], chosen(2, 3, 4), joined(2, 3),
           from_macro(3, 3), where(2, 1), __LINE__);
    return 0;
}
