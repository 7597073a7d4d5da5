/* Sizes, offsets and strides, which differ with the ABI and with -fpack-struct.
 * Variant: -DEXTRA_FIELD
 */
#include <stddef.h>
#include <stdio.h>
#include <string.h>

struct entry {
    char tag;
#ifdef EXTRA_FIELD
    double extra;
#endif
    long count;
    void *link;
    short weights[3];
};

union overlay {
    long whole;
    int halves[2];
};

long kernel_members(struct entry *e, int n, int k)
{
    long sum = 0;
    int i, j;
    for (i = 0; i < n; i++)
        for (j = 0; j < 3; j++) {
            e[i].weights[j] = (short)(e[k].count + j);
            e[i].count += e[i].weights[j] + e[k].tag;
            sum += e[i].count + (long)((char *)&e[i] - (char *)e);
        }
    return sum;
}

unsigned long kernel_sizes(const struct entry *e, int n)
{
    unsigned long sum = 0;
    int i;
    for (i = 0; i < n; i++) {
        long count;
        memcpy(&count, (const char *)e + i * sizeof *e + offsetof(struct entry, count),
               sizeof count);
        sum += count * sizeof(long) + i * 8 + n * sizeof(void *) + n * sizeof(long double);
        if (sizeof(long) == 8)
            sum++;
    }
    return sum;
}

int kernel_overlay(union overlay *u, int n)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        u->halves[1] = 7;
        u->whole = i;
        sum += u->halves[1] + u->halves[0];
    }
    return sum;
}

int main(void)
{
    static struct entry e[4];
    union overlay u;
    e[1].tag = 2;
    e[1].count = 5;
    printf("%ld\n", kernel_members(e, 4, 1));
    printf("%lu %d\n", kernel_sizes(e, 4), kernel_overlay(&u, 3));
    return 0;
}
