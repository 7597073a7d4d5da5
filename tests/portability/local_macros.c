/* Functions that define and undefine macros of their own.
 * Variant: -DWIDE
 * Variant: -DC2COPT_OFF
 */
#include <stdio.h>

#define STEP 3
#define SCALED(x) ((x) * STEP)
#define CELL int

int kernel_twice(const int *v, int n, int k)
{
    int i, sum = 0;
#define MIX(x) (sum += (x) * k)
    for (i = 0; i < n; i++)
        MIX(v[i]);
#undef MIX
    for (i = 0; i < n; i++)
        sum += v[k] * k;
#define MIX(x) (sum ^= (x) + k)
    for (i = 0; i < n; i++)
        MIX(v[i]);
    return sum;
}

int kernel_within_a_loop(const int *v, int n, CELL k)
{
    int i, sum = 0;
    CELL first = v[0];
    for (i = 0; i < n * STEP / 3; i++) {
        sum += SCALED(k);
#undef STEP
#ifdef WIDE
#define STEP 500
#else
#define STEP 5
#endif
        sum += SCALED(k);
    }
#undef CELL
#define CELL double
    for (i = 0; i < n; i++)
        sum += v[i] * (first * k) / 2 + first * k / 4 + (int)((CELL)i / 2 * 4);
    return sum;
}

int kernel_cases(const int *v, int n, int k)
{
    int i, sum = 0;
#define EACH(kind)                                                                                 \
    case kind:                                                                                     \
        for (i = 0; i < n; i++)
    switch (k) {
        EACH(1) { sum += v[i]; } break;
        EACH(2) { sum -= v[i] * STEP; } break;
    }
#undef EACH
    for (i = 0; i < n; i++) {
        sum += v[k] * k;
        if (sum > 4)
#define LATE 7
            sum--;
    }
    return sum;
}

int main(void)
{
    int v[] = {3, 1, 4}, sum = 0, k = 2;
    MIX(9);
    printf("%d %d\n", kernel_twice(v, 3, 2), kernel_within_a_loop(v, 3, 3));
    printf("%d %d %d %d\n", kernel_cases(v, 3, 2), sum, STEP, LATE);
#ifdef EACH
    puts("EACH is still defined");
#endif
    return 0;
}
