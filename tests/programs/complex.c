/* _Complex: arithmetic, real operands, parts as places, conversions, tests, and calls. */
#include "expect.h"

#define I 1.0fi

static float _Complex conjugate(float _Complex z) { return ~z; }

double _Complex kernel_orbit(double _Complex c, int n)
{
    double _Complex z = 0;
    for (int i = 0; i < n; i++)
        z = z * z + c * 2.0 - i;
    return z / (2 * I);
}

int kernel_parts(float _Complex *z, int n)
{
    int sum = 0;
    for (int i = 1; i < n; i++) {
        z[i] += conjugate(z[i - 1]) * I;
        __real__ z[i] += 1;
        __imag__ z[0] = -__imag__ z[i];
        sum = sum * 5 + (int)z[i] + (z[i] == z[0]) + (z[i] ? 2 : 0) + (int)__imag__ -z[0];
    }
    return sum;
}

int main(void)
{
    float _Complex z[4] = {1 + 2 * I, 3, -4 * I};
    double _Complex orbit = kernel_orbit(0.5 + 0.25 * I, 3);
    EXPECT(__real__ orbit * 1024, 1408);
    EXPECT(__imag__ orbit * 1024, 1376);
    EXPECT(kernel_parts(z, 4), 262);
    return wrong;
}
