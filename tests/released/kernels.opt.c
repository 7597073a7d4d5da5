/* Each form of region that version 0.1.0 writes. The other files here were made from this one. */
int printf(const char *, ...);

#ifndef REAL
#define REAL double
#endif
#define SUM(name) int name(int n, int a) { int s = 0; while (n--) s += a * a; return s; }

struct grid { int width; unsigned flag : 1; REAL cells[4][4]; };

#ifndef C2COPT_OFF /* c2copt: generated, v1, sum c5bf30dc */
void scale(register int n, register struct grid *g, REAL x, REAL y)
{
    struct c2copt_assumptions {
        unsigned c2copt_assumes_REAL_is_as_wide_as_int : sizeof(REAL) >= sizeof(int) ? 1 : -1;
    };
    register int i, j; /* a comment */
    for (i = 0; i < n; i++) {
        j = 0;
        if (j < n) {
            register REAL x_y = x * y;
            do {
                g->cells[i][j] += x_y + "a" "b"[1];
            } while (++j < n);
        }
    }
}
#else /* c2copt: original, edit here */
void scale(int n, struct grid *g, REAL x, REAL y)
{
    int i, j; /* a comment */
    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            g->cells[i][j] += x * y + "a" "b"[1];
}
#endif /* c2copt: end */

#if !defined C2COPT_OFF && (!defined(OTHER)) /* c2copt: generated, v1, sum b85bb856 */
int chosen(register int n, register int a, register int b)
{
    register int s = 0;
    while (n-- > 0) {
        s += a * b;
    }
    return s;
}
#else /* c2copt: original, edit here */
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
#endif /* c2copt: end */

int before;
#ifndef C2COPT_OFF /* c2copt: generated, v1, sum dec8ba1f */
int joined(register int n, register int a) {
    register int s = 0;
    while (n--)
        s += a * a;
    return s;
}
#else /* c2copt: original, edit here, joined */
 int joined(int n, int a) { int s = 0; while (n--) s += a * a; return s; }
#endif /* c2copt: end, joined */
 int after;

#ifndef C2COPT_OFF /* c2copt: generated, v1, sum 4249c870 */
int from_macro(int n, int a)
{
    register int s = 0;
    while (n--)
        s += a * a;
    return s;
}
#else /* c2copt: original, edit here */
SUM(from_macro)
#endif /* c2copt: end */

#ifndef C2COPT_OFF /* c2copt: generated, v1, sum cce35eec */
#line 36 /* c2copt: line */
int where(register int n, register int a)
{
    register int s = 0;
    while (n--) {
#line 40
        s += a * a + __LINE__;
    }
    return s;
}
#else /* c2copt: original, edit here */
#line 36 /* c2copt: line */
int where(int n, int a)
{
    int s = 0;
    while (n--)
        s += a * a + __LINE__;
    return s;
}
#endif /* c2copt: end */
#line 43 /* c2copt: line */

int main(void)
{
    static struct grid g;
    scale(4, &g, 2, 3);
    printf("%g %d %d %d %d %d\n", (double)g.cells[1][2], chosen(2, 3, 4), joined(2, 3),
           from_macro(3, 3), where(2, 1), __LINE__);
    return 0;
}
