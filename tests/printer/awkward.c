/* Functions whose printed form reads otherwise than their RTL, in a way that changes nothing. */
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#define N 10
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define ID(x) x
#ifndef REAL
#define REAL float
#endif
int g(void);
int h(int);
int *pg(void);
int G, A[N], B[N][N];
extern volatile int V;
struct S {
    int n, *p;
    unsigned f : 3;
    struct {
        int u;
    };
} s;

int comma_condition(int a, int b)
{
    if (g(), a && b)
        return 1;
    return 2;
}

int negated_comma_condition(int a, int b)
{
    if ((g(), !(a || b)))
        return 1;
    while (g(), !(a && h(b)))
        a--;
    return 2;
}

int logical_tested_later(int a, int b)
{
    int v = a && b;
    g();
    if (v)
        return h(1);
    return 2;
}

int choice_tested_later(int a, int b)
{
    int v = a ? b : 0;
    g();
    if (v)
        return h(1);
    return 2;
}

int choice_used_later(int a, int b)
{
    int v = a ? b : 3;
    g();
    return h(v);
}

int dead_choices(int a, int b)
{
    int v = a ? b : 3;
    v = a && A[b];
    A[a] && A[b];
    a ? 0 : 1;
    return b;
}

int logical_tested_at_once(int a, int b)
{
    int v = a && b;
    if (v)
        return h(1);
    return 2;
}

int negated_logical(int a, int b)
{
    int v = a || b;
    int w = b * 3;
    if (!v)
        return h(w);
    return w;
}

int reuse_in_condition(int a, int b)
{
    while (a * b + a / b > 3 && h(a * b + a / b) || !(a * b + a / b))
        a--;
    return a;
}

int division_after_call(int a, int b)
{
    return g() + a / b + h(a / b);
}

int assigned_remainder(int a, int b)
{
    int x;
    return g() + (x = a % b) + 1 + x * 0;
}

int swapped_operands(int *p)
{
    return *(g() + pg()) + g()[pg()] + (h(1) + p)[g()];
}

int text_before_its_like(int *p)
{
    int t = p[0] = 0;
    p[0] = 0;
    g();
    p[0] = 0;
    return 1;
}

int text_after_its_like(int *p)
{
    p[0] = 0;
    g();
    int t = p[0] = 0;
    return 1;
}

int steps_as_text_and_code(int *p, int c)
{
    (*p)++;
    c ? (*p)++ : (*p)--;
    (*p)--;
    c && (*p)++;
    return (*p)++;
}

int propagated_macro(void)
{
    int t = 0;
    for (int i = N; i > 0; i--)
        t += A[i - 1] + A[N - 1] + (i < N ? 1 : 2) + (N < N ? 1 : 2);
    return t;
}

int propagated_numbers(void)
{
    int x = 0, y = 1;
    return h(!x) + h(!0) + h(x && y) + h(0 && 1) + h(-y) + h(-1) + MIN(x, y) + MIN(0, 1);
}

int constant_conditions(int n)
{
    int x = 0;
    if (!x)
        g();
    if (x)
        return 3;
    while (x)
        g();
    do
        g();
    while (x);
    if (!0)
        g();
    if ((0))
        return 1;
    if (ID((x)))
        return 4;
    return 0;
}

int unset_in_loop(int n)
{
    int t = 0;
    for (int i = 0; i < n; i++) {
        int x;
        if (A[i])
            x = h(i);
        if (A[i])
            t += x;
        do {
            int y;
            if (t)
                y = 1;
            if (t)
                G = y;
        } while (0);
    }
    return t;
}

int unset_under_goto(int n)
{
    int t = 0;
again: {
    int x;
    if (n & 1)
        x = g();
    if (n & 1)
        t += x;
}
    if (n--)
        goto again;
    return t;
}

int unset_in_switch(int n)
{
    int t = 0;
    while (n--)
        switch (n) {
            int x;
        case 0:
            x = g();
            t += x;
            break;
        case 1:
            t++;
        }
    return t;
}

int dead_address(int n)
{
    int x = n, *p = &x;
    for (int i = 0; i < n; i++)
        x += i;
    return x;
}

int dead_address_of_namesake(int n)
{
    {
        int x = n, *p = &x;
        G = x;
    }
    {
        int x = n;
        assert(x);
        G = x;
    }
    return n;
}

int unread_and_static(int n, int unused)
{
    int a[2], y = unused;
    a[0] = n;
    y = a[0];
    static int z;
    {
        static int z;
        z++;
    }
    return z;
}

int line_numbers(int n)
{
    assert(n > 0);
    for (int i = 0; i < n; i++) {
        assert(A[i] + n * n);
        G += __LINE__;
    }
    return n;
}
_Static_assert(__LINE__ == 270, "line");

double floating_steps(double *p, int n)
{
    double x = 0;
    for (int i = 0; i < n; i++) {
        x++;
        p[i]++;
        x--;
        p[i] += 1;
        p[i + 1] = x + 1;
    }
    return x;
}

REAL varying_types(REAL *p, long n, size_t m, uint16_t w)
{
    REAL t = 0;
    for (long i = 0; i < n; i++) {
        t += p[n * m] * w + p[i] * 2.0 + (w * w);
        p[i] = n * m;
        t += p[n * m] * w + p[i] * 2.0 + (w * w);
    }
    return t;
}

int endless(int n)
{
    for (;;) {
        if (g())
            G++;
        else
            G--;
    }
}

int endless_twice(int n)
{
    while (1) {
        for (;;) {
            g();
            break;
        }
        n++;
    }
}

int members(struct S *p, int n)
{
    for (int i = 0; i < n; i++) {
        p->f += p->u;
        p->p[p->n] += s.f;
        s = *p;
        V;
        (void)V;
        V += 1;
    }
    return p->f;
}

int computed_goto(int n)
{
    static void *t[] = {&&a, &&b};
a:
    n--;
    goto *t[n > 0 ? 0 : 1];
b:
    return n;
}

int variable_array(int n)
{
    int a[n][n];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            a[i][j] = i * n + sizeof a;
    return a[1][1];
}

int void_arms(int a, int b)
{
    for (int i = 0; i < a; i++, a && b ? (void)g() : (void)0) {
        if (A[i])
            ;
        else
            g();
        if (b) {
        }
    }
    return +a;
}

int choices_as_operands(int a, int b)
{
    int r = (a ? b : 1) * 2 + (b ? a : 2) * (a ? b : 1);
    A[a ? 1 : 2] = B[a ? 1 : 2][b ? 3 : 4] + (long)(a ? b : 2) + (a * b + 1) * (a * b + 1);
    return r;
}

/* Once `whole` is decided, `i / 2` must not become a division of integers. */
void decided_choice_in_an_arm(int n, int whole, double *p, REAL x)
{
    for (int i = 0; i < n; i++)
        p[i] += p[i] > 3 ? (whole ? x * 2.0 : i) / 2 : 1;
}

double never_runs(int n, double a[][8], double s)
{
    for (int i = 0; i < n; i++) {
        if (0) {
            s += a[i][1];
            s += a[i][2];
            s += a[i][3] + a[i][4];
        }
        while (s > 99)
            s -= 7;
    }
    return s;
}

int *flags_at, flags_seen;

void target_before_an_effect(unsigned long *left, signed char *p, int n, int last)
{
    *flags_at ^= (5 >= (*left)--) ^ ((n != 3) < (last = n > ((*p | 1) || flags_seen)));
}

#ifndef PAIR_COUNT
#define PAIR_COUNT 4
#endif
#define WITH_PAIRS(T)                                                                              \
    T larger(T x, T y) { return x > y ? x : y; }                                                   \
    struct named_pair { T x, y; } named_pairs[PAIR_COUNT];                                         \
    T member_named_as_a_parameter(int i) { return larger(named_pairs[i].x, named_pairs[i].y); }

WITH_PAIRS(double)

#include <stdint.h>
#ifdef INLINE_HELPERS
static int8_t combine(int8_t, int8_t);
#else
int8_t combine(int8_t, int8_t);
#endif
uint16_t *left_at;

void a_text_alone_and_within_another(int32_t *sum, int a, int32_t *table)
{
    if (a != (((--(*left_at)) < combine(a, 1)), 0))
        combine(a, 2);
    (*sum) |= combine(combine(combine(a, (--(*left_at))), 1),
                      (combine(a, 3), (0UL <= combine(((combine(a, 4) && a), *table), 5)), a));
}

int32_t gathered;

int32_t update_by_an_update(int32_t flags, int32_t *table)
{
    gathered ^= (flags |= (combine(1, 2), 0L) < ((flags, table[0]) ^ table[1]));
    return flags;
}
