/* The edit distances between all prefixes of two strings, as a table that a diff can walk back. */
#include "../kernel.h"

#define MIN(a, b) ((a) < (b) ? (a) : (b))

void kernel_levenshtein(const char *a, size_t a_length, const char *b, size_t b_length, int *table)
{
    size_t width = b_length + 1;

    for (size_t j = 0; j <= b_length; j++)
        table[j] = (int)j;
    for (size_t i = 1; i <= a_length; i++) {
        table[i * width] = (int)i;
        for (size_t j = 1; j <= b_length; j++) {
            int replace = table[(i - 1) * width + j - 1] + (a[i - 1] != b[j - 1]);
            int remove = table[(i - 1) * width + j] + 1;
            int insert = table[i * width + j - 1] + 1;
            table[i * width + j] = MIN(replace, MIN(remove, insert));
        }
    }
}
