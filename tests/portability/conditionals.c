/* #if inside loops, around declarations, in expressions, and around whole functions.
 * Variant: -DCLAMP
 * Variant: -DORDER=2 -DWEIGHTED
 * Variant: -DORDER=0 -DREVERSED -DCLAMP
 */
#include <stdio.h>

#ifndef ORDER
#define ORDER 1
#endif

int kernel_statements(int *v, int n, int k)
{
    int i, sum = 0;
#ifdef CLAMP
    int clamped = 0;
#endif
    for (i = 0; i < n; i++) {
        sum += v[0] * (k + 1);
#ifdef CLAMP
        if (sum > 20) {
            v[0] = ++clamped;
            continue;
        }
#endif
#if ORDER == 2
        k++;
#elif ORDER == 1
        sum += v[i];
#else
        break;
#endif
        sum += v[0] * (k + 1);
    }
    return sum;
}

int kernel_expression(const int *v, int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++)
        sum += v[k] * k
#ifdef WEIGHTED
               * i
#endif
               + v[i];
    return sum;
}

#ifdef REVERSED
int kernel_either(const int *v, int n, int k)
{
    int sum = 0;
    while (n--)
        sum = sum * 2 + v[n] * v[k];
    return sum;
}
#else
int kernel_either(const int *v, int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++)
        sum = sum * 2 + v[i] * v[k];
    return sum;
}
#endif

#ifdef WEIGHTED
#define weight(i) (calls++ + (i))
static int calls;
#else
static int weight(int i) { return i + 1; }
#endif

/* `weight` is a function here, and `bias` a variable; either may be a macro elsewhere. */
int bias = 4;
#ifdef CLAMP
#define bias (bias++)
#endif

int kernel_names(int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++)
        sum += bias * k;
    for (i = 0; i < n; i++)
        sum += weight(k) * k;
    return sum;
}

int main(void)
{
    int v[] = {3, 1, 4, 1, 5, 9};
    printf("%d %d\n", kernel_expression(v, 6, 2), kernel_either(v, 6, 2));
    printf("%d %d\n", kernel_statements(v, 6, 2), kernel_names(4, 3));
    return 0;
}
