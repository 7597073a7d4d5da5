/* K&R definitions, implicit int and implicit declarations, which gcc 12 only warns about. */
#include "expect.h"

static scale = 3;
double kernel_promoted();

kernel_implicit(n, v, bias)
int *v;
{
    register i, sum = 0;
    for (i = 0; i < n; i++)
        sum += later(v[i]) * (scale + bias);
    return sum;
}

int main()
{
    static int v[] = {4, -6, 11};
    EXPECT(kernel_implicit(3, v, 2), 850);
    EXPECT(kernel_promoted(16777217.0, 300, 4), 67109392);
    return wrong;
}

double kernel_promoted(x, c, n)
unsigned char c;
float x;
short n;
{
    double sum = 0;
    while (n-- > 0)
        sum += (double)x + c * scale;
    return sum;
}

later(x) { return x * x - 1; }
