/* Leaving scopes by every way out: cleanups run in order, and variable arrays free their stack. */
#include "expect.h"

static long long trace;

static void note(int *digit)
{
    trace = trace * 10 + *digit;
}

#define NOTED(name, digit) int name __attribute__((cleanup(note))) = digit

static int leave(int way)
{
    trace = 0;
    NOTED(outer, 1);
    for (int i = 0; i < 2; i++) {
        NOTED(first, 2);
        {
            NOTED(second, 3);
            if (way == 0)
                break;
            if (way == 1)
                continue;
            if (way == 2)
                goto within;
            if (way == 3)
                goto out;
            return ({ NOTED(third, 4); second + third; });
        }
    within:
        first = 5;
    }
out:
    outer = 6;
    return 0;
}

/* Without its stack back, this would need gigabytes. */
static int reuse_stack(int size)
{
    int round = 0, sum = 0;
again:;
    volatile char block[size];
    block[size - 1] = 1;
    sum += block[size - 1];
    for (int i = 0; i < 2; i++) {
        volatile char inner[size];
        inner[0] = 1;
        if (inner[0] + i == 1)
            continue;
        break;
    }
    if (++round < 20000)
        goto again;
    return sum;
}

static int bounds(int n, int (*rows)[n], int ignored[n++])
{
    typedef long Row[n];
    n = 100;
    Row row;
    Row *whole = &row;
    __typeof__(row) copy;
    (void)ignored;
    return sizeof *rows + sizeof(Row) + sizeof copy + sizeof *whole + sizeof(char[n][2]);
}

int main(void)
{
    static const long long traces[] = {326, 32326, 35356, 326, 4321};
    for (int way = 0; way < 5; way++) {
        EXPECT(leave(way), way == 4 ? 7 : 0);
        EXPECT(trace, traces[way]);
    }
    EXPECT(reuse_stack(100000), 20000);
    int rows[2][3];
    EXPECT(bounds(3, rows, rows[0]), 3 * sizeof(int) + 12 * sizeof(long) + 200);
    return wrong;
}
