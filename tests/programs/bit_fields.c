/* Bit-fields: truncation, sign, promotion, the value of an assignment, wide and packed ones. */
#include "expect.h"

struct flags {
    unsigned ready : 1, count : 4;
    signed int delta : 5;
    unsigned : 0;
    _Bool seen : 1;
    unsigned long long stamp : 40;
};

struct __attribute__((packed)) straddling {
    unsigned char lead : 3;
    unsigned span : 31;
    int tail : 6;
};

int kernel_truncation(struct flags *f, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        sum += (f->count = i * 7);
        sum += (f->delta += 11) * 3;
        sum += f->count - 20 < 0;
        sum += f->count++;
        f->ready ^= 1;
        f->seen = i & 2;
        sum += f->ready + f->seen + --f->delta;
    }
    return sum;
}

unsigned long long kernel_wide(struct flags *f, int n)
{
    for (int i = 0; i < n; i++)
        f->stamp = (unsigned long long)f->stamp * 1021 + f->count;
    return f->stamp;
}

long long kernel_packed(struct straddling *s, int n)
{
    long long sum = 0;
    for (int i = 1; i < n; i++) {
        s[i].span = s[i - 1].span * 40503u + i;
        s[i].lead = s[i].span;
        s[i].tail = s[i - 1].tail - 9;
        sum += (long long)s[i].span + s[i].lead + s[i].tail;
    }
    return sum;
}

int main(void)
{
    struct flags f = {1, 2, -3, 0, 5};
    struct straddling s[6] = {{1, 77, -1}};
    EXPECT(kernel_truncation(&f, 9), 96);
    EXPECT(kernel_wide(&f, 7), 852344334468);
    EXPECT(kernel_packed(s, 6), 6129009724);
    return wrong;
}
