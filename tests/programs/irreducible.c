/* Control flow that is not structured: loops with two entries, and jumps between loops. */
#include "expect.h"

int kernel_two_entries(const int *v, int n, int k)
{
    int i = 0, sum = 0;
    if (n & 1)
        goto odd;
    while (i < n) {
        sum += v[i++] * (k + 1);
    odd:
        sum ^= v[i++] * (k + 1);
        k += sum & 1;
    }
    return sum;
}

int kernel_tangle(int state, int fuel)
{
    int trace = 0;
    if (state > 1)
        goto second;
first:
    for (int i = 0; i < 3; i++) {
        trace = trace * 2 % 1009 + i;
        if (--fuel <= 0)
            return trace;
        if (trace % 3 == 0)
            goto second;
    }
    do {
        trace += 5;
    second:
        trace += state * state;
        if (trace & 4)
            goto first;
    } while (--fuel > 0);
    return -trace;
}

int kernel_coroutine(int *resume, int *i)
{
    switch (*resume) {
    case 0:
        for (*i = 0; *i < 3; ++*i) {
            *resume = 1;
            return *i * 10;
        case 1:
            if (*i == 1)
                continue;
            *resume = 2;
            return *i * 10 + 1;
        case 2:;
        }
    }
    return -1;
}

int main(void)
{
    int v[] = {3, 1, 4, 1, 5, 9}, resume = 0, i, sum = 0;
    EXPECT(kernel_two_entries(v, 5, 2), 59);
    EXPECT(kernel_two_entries(v, 6, 2), 13);
    EXPECT(kernel_tangle(1, 20), 716);
    EXPECT(kernel_tangle(3, 17), 503);
    for (int next; (next = kernel_coroutine(&resume, &i)) >= 0;)
        sum = sum * 30 + next;
    EXPECT(sum, 36621);
    return wrong;
}
