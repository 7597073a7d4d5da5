/* _Generic, typeof, sizeof and _Alignof, which must see the types that the input gave. */
#include "expect.h"

#define CODE(x) _Generic((x), char: 1, short: 2, int: 3, unsigned: 4, float: 5, double: 6, \
                         const int *: 7, default: 8)
#define HALVE(x) _Generic((x), float: halve_float, default: halve_int)(x)

static float halve_float(float x) { return x / 2; }
static int halve_int(int x) { return x / 2; }

long long kernel_generic(const int *v, short s, float f, int n)
{
    long long sum = 0;
    for (int i = 0; i < n; i++) {
        sum = sum * 7 + CODE(s) + CODE(s + s) * CODE(f * i) + CODE(f * 1.0) + CODE(v + i);
        sum += CODE(i++) + CODE((char)i) + CODE(v[i] + 0u) + CODE(&s);
        sum += (int)(HALVE(f + i) * 4) + HALVE(v[i]);
        _Generic(f, float: s, default: n) += 1;
    }
    return sum + s;
}

int kernel_typeof(unsigned char *bytes, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        __typeof__(*bytes) narrow = bytes[i] * 3;
        __auto_type wide = bytes[i] * 3;
        _Static_assert(sizeof narrow < sizeof wide, "promotion");
        sum += narrow + wide + sizeof(bytes[i]++) + sizeof(narrow + 1) + _Alignof(short);
    }
    return sum;
}

int main(void)
{
    int v[] = {5, 9, 14};
    unsigned char bytes[] = {200, 7, 90};
    EXPECT(kernel_generic(v, 3, 1.5f, 3), 2950);
    EXPECT(kernel_typeof(bytes, 3), 1035);
    return wrong;
}
