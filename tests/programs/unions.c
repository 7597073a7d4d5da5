/* Unions: punning through members, a common initial sequence, copies and casts. */
#include "expect.h"

union bits {
    float real;
    unsigned word;
    unsigned char byte[4];
};

union shape {
    struct { int kind, side; } square;
    struct { int kind, width, height; } box;
};

unsigned kernel_punning(const float *x, int n)
{
    union bits b;
    unsigned sum = 0;
    for (int i = 0; i < n; i++) {
        b.real = x[i];
        b.word += 1u << 23;
        sum += (unsigned)b.real;
        b.byte[2] = 0;
        sum = sum * 3 + b.word;
    }
    return sum;
}

int kernel_variants(union shape *s, int n)
{
    int area = 0;
    for (int i = 0; i < n; i++) {
        union shape copy = s[i];
        s[i].square.side++;
        area += copy.square.kind ? copy.box.width * copy.box.height : s[i].box.width;
        area += ((union bits)(unsigned)(i << 8)).byte[1];
    }
    return area;
}

int main(void)
{
    float x[] = {1.5f, 20.25f, 300};
    union shape s[] = {{{0, 4}}, {.box = {1, 5, 6}}, {{0, 9}}};
    EXPECT(kernel_punning(x, 3), 1241516225);
    EXPECT(kernel_variants(s, 3), 48);
    return wrong;
}
