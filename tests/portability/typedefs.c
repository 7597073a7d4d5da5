/* Types chosen by #if: the same in this build, but of other widths, signs and kinds in another.
 * Variant that may stop: -DNARROW
 * Variant: -DNARROW_STATE
 * Variant: -DREAL_SAMPLES
 * Variant: -DBYTE_VIEW
 */
#include <stdio.h>

#if defined(NARROW)
typedef unsigned char sample;
typedef unsigned char position;
typedef short total;
#elif defined(REAL_SAMPLES)
typedef float sample;
typedef long position;
typedef double total;
#else
typedef int sample;
typedef int position;
typedef int total;
#endif

#ifdef BYTE_VIEW
typedef unsigned char view;
#else
typedef float view;
#endif

struct filter {
#ifdef NARROW_STATE
    unsigned state : 5;
#else
    unsigned state;
#endif
    sample gain;
};

total kernel_mean(sample *s, int n, sample bias)
{
    total sum = 0;
    int i;
    for (i = 0; i < n; i++) {
        sample raised = s[i] + bias * bias;
        s[i] = raised * 3;
        sum += s[i] / 2 + (raised + bias * bias) / 4;
    }
    return sum;
}

int kernel_wrapping(const int *table, position start, int n)
{
    int sum = 0;
    position at = start;
    for (; n > 0; n--, at++)
        sum += table[at] * (start + 1);
    return sum;
}

unsigned kernel_state(struct filter *f, int n)
{
    unsigned sum = 0;
    while (n--) {
        f->state = f->state * 3 + 1;
        sum += f->state + (unsigned)(f->gain / 2 * 2);
    }
    return sum;
}

int kernel_view(int *word, view *v, int n)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        sum += *word;
        v[0] += 1;
    }
    return sum;
}

int main(void)
{
    static int table[300];
    sample s[] = {100, 7, 201, 55};
    struct filter f = {1, 7};
    int word = 5, i;
#ifdef BYTE_VIEW
    view *v = (view *)&word;
#else
    view v[] = {0};
#endif
    for (i = 0; i < 300; i++)
        table[i] = i;
    printf("%.17g\n", (double)kernel_mean(s, 4, 13));
    printf("%d %u %d\n", kernel_wrapping(table, 250, 12), kernel_state(&f, 6),
           kernel_view(&word, v, 4));
    return 0;
}
