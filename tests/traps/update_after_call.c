/* In `x -= f()`, x is read after the call, which may change it. Keeping the result for later use
 * must not turn that into `t = x - f()`, whose operands may be evaluated in either order. */
#include <stdio.h>

static unsigned cells[4] = {100, 200, 300, 400};

static unsigned bump(int i, unsigned seen)
{
    cells[i & 3] += 7;
    return seen % 5;
}

static unsigned drain(unsigned *cell, int n)
{
    for (int i = 0; i < n; i++)
        cell[1] -= bump(i, cell[1]);
    return cell[1];
}

int main(void)
{
    printf("%u\n", drain(cells, 9));
    return 0;
}
