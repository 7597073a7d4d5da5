/* Loops whose counters and addresses are rewritten, at the ends of their ranges. */
#include "expect.h"

#include <limits.h>

static volatile int zero;
static int data[64];

/* Each is called through a pointer, so that it knows nothing of its arguments. */
static int runs_once_anyway(const int *p, int from, int to)
{
    int sum = 0;
    do
        sum += *p++;
    while (++from < to);
    return sum;
}

static int down_to_inclusive(const int *p, int from, int to)
{
    int sum = 0;
    for (; from >= to; from--)
        sum += *p++;
    return sum;
}

static int wraps_to_bound(const int *p, int from, int to)
{
    int sum = 0;
    for (unsigned i = from; i != (unsigned)to; i++)
        sum += *p++;
    return sum;
}

static int with_stride(const int *p, int stride, int count)
{
    int sum = 0;
    for (int i = 0; i < count; i++)
        sum += p[i * stride];
    return sum;
}

static int near_limit(const int *p, int from, int to)
{
    int sum = 0, i;
    for (i = from; i < to; i++)
        sum += p[i - from];
    return sum + (i == to);
}

static int steps_sometimes(const int *p, int parity, int count)
{
    int sum = 0, k = 0;
    for (int i = 0; i < count; i++) {
        sum += p[2 * k + 1];
        if ((i & 1) == parity)
            k++;
        sum += p[2 * k];
    }
    return sum;
}

static int steps_first(const int *p, int i, int count)
{
    int sum = 0;
    while (i++ < count)
        sum += p[3 * i] - p[i - 1];
    return sum;
}

static int stops_early(const int *p, int wanted, int shift)
{
    for (long long i = 0; i < (1LL << shift) + 1; i++, p += 2)
        if (*p == wanted)
            return *p;
    return -1;
}

static int call(int (*volatile loop)(const int *, int, int), int a, int b)
{
    return loop(data + 8, a + zero, b + zero);
}

int main(void)
{
    for (int i = 0; i < 64; i++)
        data[i] = i;
    EXPECT(call(runs_once_anyway, 5, 2), 8);
    EXPECT(call(runs_once_anyway, INT_MAX - 3, INT_MAX), 27);
    EXPECT(call(runs_once_anyway, 7, INT_MIN), 8);
    EXPECT(call(down_to_inclusive, INT_MIN + 3, INT_MIN + 1), 27);
    EXPECT(call(down_to_inclusive, 1, 2), 0);
    EXPECT(call(wraps_to_bound, -2, 1), 27);
    EXPECT(call(with_stride, 0, 5), 40);
    EXPECT(call(with_stride, -2, 5), 20);
    EXPECT(call(near_limit, INT_MAX - 3, INT_MAX), 28);
    EXPECT(call(near_limit, INT_MIN, INT_MIN + 3), 28);
    EXPECT(call(steps_sometimes, 1, 4), 80);
    EXPECT(call(steps_first, 0, 3), 15);
    EXPECT(call(stops_early, 20, 61), 20);
    return wrong;
}
