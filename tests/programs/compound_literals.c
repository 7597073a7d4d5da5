/* Compound literals: set afresh on each trip, alive to the end of their block, writable. */
#include "expect.h"

struct range { int low, high; };

static int *primes = (int[]){2, 3, 5, 7};

static int widen(struct range *r) { return ++r->high - r->low; }

int kernel_fresh(int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        int *cells = (int[3]){i, primes[i % 4]};
        cells[2] += cells[0] + cells[1];
        sum = sum * 2 + cells[2] + widen(&(struct range){1, 10}) + (int){5}++;
    }
    return sum;
}

int kernel_lifetime(int n)
{
    struct range *kept = &(struct range){.high = n};
    for (int i = 0; i < n; i++) {
        kept->low += (const int[]){4, 1, 9}[i % 3];
        *kept = (struct range){kept->high, kept->low};
    }
    return kept->low * 100 + kept->high;
}

int main(void)
{
    EXPECT(kernel_fresh(6), 1189);
    EXPECT(kernel_lifetime(5), 1014);
    return wrong;
}
