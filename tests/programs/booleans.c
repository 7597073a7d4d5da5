/* _Bool: every conversion to it tests against zero, also in compound assignments. */
#include "expect.h"
#include <stdbool.h>

static bool is_set(long long x) { return x; }

int kernel_conversions(const double *x, const int *v, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        bool real = x[i], whole = v[i], pointer = i ? v : 0;
        sum = sum * 16 + real + 2 * whole + 4 * pointer + 8 * is_set((long long)i << 32);
    }
    return sum;
}

int kernel_updates(bool *flags, int n)
{
    bool toggle = false;
    int sum = 0;
    for (int i = 0; i < n; i++) {
        toggle--;
        flags[i] += 256 * i;
        flags[0] *= 0.5;
        sum = sum * 3 + toggle + flags[i]++ + ~flags[i];
    }
    return sum;
}

int main(void)
{
    double x[] = {0.25, 0, -0.0, 1e-300};
    int v[] = {256, 0, -1, 65536};
    bool flags[5] = {true};
    EXPECT(kernel_conversions(x, v, 4), 15599);
    EXPECT(kernel_updates(flags, 5), -30);
    return wrong;
}
