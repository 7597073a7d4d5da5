/* Names from the C library that are macros on one system and in one build, but not in others.
 * Variant: -O2 -D_FORTIFY_SOURCE=2
 * Variant: -D__NO_CTYPE -D_GNU_SOURCE
 */
#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

int kernel_words(const char *text, const int *weights, int k)
{
    int sum = 0;
    for (; *text != '\0'; text++) {
        if (isalpha((unsigned char)*text))
            sum += toupper((unsigned char)*text) * weights[k];
        else if (!isspace((unsigned char)*text))
            putc(*text, stdout);
    }
    return sum;
}

int kernel_ranges(const char *const *numbers, int n, double scale)
{
    int i, mask = 0;
    for (i = 0; i < n && numbers[i] != NULL; i++) {
        double value;
        errno = 0;
        value = (double)strtol(numbers[i], NULL, 10);
        mask = mask * 4 + (errno == ERANGE) + 2 * (fabs(value) * (scale * scale) < HUGE_VAL);
        mask += LDBL_DIG * n;
    }
    return mask;
}

long kernel_arguments(int n, int k, ...)
{
    long sum = 0;
    va_list list;
    va_start(list, k);
    while (n--)
        sum += va_arg(list, long) * (k * k);
    va_end(list);
    return sum;
}

int main(void)
{
    static const char *const numbers[] = {"12", "3000000000", "99999999999999999999", NULL};
    int weights[] = {1, 2, 3};
    printf(" %d\n", kernel_words("one, two; 3", weights, 2));
    printf("%d %ld\n", kernel_ranges(numbers, 4, 2), kernel_arguments(3, 2, 1L, -20L, 300L));
    return 0;
}
