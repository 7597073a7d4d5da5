/* Arithmetic whose result depends on the sign of char or on the width of long and size_t.
 * Variant: -fsigned-char -funsigned-bitfields
 * Variant: -fshort-enums
 */
#include <limits.h>
#include <stddef.h>
#include <stdio.h>

enum level { LOW, HIGH = 200 };

int kernel_chars(const char *text, char *copy, int n)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        char shifted = (char)(text[i] + 100);
        copy[i] = shifted;
        sum += copy[i] + (text[0] >> 1) + (signed char)shifted + '\377' + CHAR_MAX;
        sum += shifted / 3;
    }
    return sum;
}

double kernel_ranks(long offset, unsigned step, int n)
{
    double sum = 0;
    int i;
    for (i = 0; i < n; i++) {
        sum += (offset + step) / 2;
        sum += (offset * 2 + step) * 0.5 + i;
        sum += (double)(0xFFFFFFFFL + step) + (double)((size_t)offset >> 28);
    }
    return sum;
}

unsigned long kernel_hash(const unsigned char *bytes, size_t n, unsigned long seed)
{
    unsigned long hash = seed;
    size_t i;
    for (i = 0; i < n; i++) {
        hash = (hash << 13 | hash >> (sizeof hash * CHAR_BIT - 13)) + bytes[i] * (seed * seed);
        hash ^= (unsigned)hash + (~0UL >> 3) + ULONG_MAX / 7;
    }
    return hash;
}

int kernel_enum(enum level *level, int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        *level = (enum level)(HIGH + k * i);
        sum += (int)*level + (int)sizeof *level * k;
    }
    return sum;
}

int main(void)
{
    const char *text = "\351t\351 ok";
    char copy[6];
    enum level level;
    printf("%d %.17g\n", kernel_chars(text, copy, 6), kernel_ranks(-10, 3, 3));
    printf("%lu\n", kernel_hash((const unsigned char *)text, 6, 100003));
    printf("%d\n", kernel_enum(&level, 4, 30));
    return 0;
}
