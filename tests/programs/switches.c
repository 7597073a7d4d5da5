/* Switches: case ranges, dense and sparse cases, wide and narrow selectors, falling through. */
#include "expect.h"

int kernel_ranges(const char *text)
{
    int sum = 0;
    for (; *text; text++) {
        switch (*text) {
        case '0' ... '9': sum += *text - '0'; continue;
        default: sum = -sum; break;
        case 'a' ... 'f':
        case 'A' ... 'F': sum += 10; __attribute__((fallthrough));
        case 'z': sum *= 2;
        }
        sum++;
    }
    return sum;
}

int kernel_selectors(long long step, int n)
{
    int sum = 0;
    for (int i = -n; i < n; i++) {
        switch (i * step) {
        case -(1LL << 40) ... -(1LL << 33): sum += 1; break;
        case 0: sum += 20; break;
        case 1LL << 32: sum += 300; break;
        }
        switch ((unsigned char)i) {
            int unset;
        case 0: unset = 2; sum *= unset; break;
        case 1: sum += 3;
        case 2: sum += 5; break;
        case 3: sum -= 7; break;
        case 4: sum ^= 9; break;
        case 255: sum += 4000;
        }
    }
    return sum;
}

int main(void)
{
    EXPECT(kernel_ranges("12az-F9/:"), -78);
    EXPECT(kernel_selectors(1LL << 32, 6), 8365);
    return wrong;
}
