/* __LINE__, __FILE__ and __func__ in rewritten functions, after them, and in unused macros.
 * Variant: -DTRACING
 * Variant: -DC2COPT_OFF
 */
#include <stdio.h>

#define HERE() printf("%s:%d in %s\n", __FILE__, __LINE__, __extension__ __func__)
#ifdef __TINYC__
#define __extension__
#endif

#ifdef TRACING
#define TRACE() printf("at %d\n", __LINE__)
#else
#define TRACE()
#endif

int kernel_lines(const int *v, int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        sum += v[k] * k + __LINE__;
        if (i == 1)
            HERE();
        sum += v[k] * k +
               __LINE__;
    }
    return sum;
}

int kernel_traced(const int *v, int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        sum += v[k] * k;
        TRACE();
    }
    return sum;
}

static const int line_between = __LINE__;

#line 500 "generated.y"
int kernel_renumbered(const int *v, int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++)
        sum += v[k] * k * __LINE__;
    HERE();
    return sum;
}

int main(void)
{
    int v[] = {3, 1, 4};
    printf("%d\n", kernel_lines(v, 3, 2));
    printf("%d\n", kernel_traced(v, 2, 2));
    printf("%d %d\n", kernel_renumbered(v, 3, 2), line_between);
    HERE();
    return 0;
}
