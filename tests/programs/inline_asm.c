/* Inline asm, with empty templates so that any machine runs it: outputs are new values. */
#include "expect.h"

int cautious_operands(int *cell, int k, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        int copy = 1;
        sum += copy * k;
        __asm__("" : "=r"(copy) : "0"(i + k));
        sum += copy * k;
        __asm__ volatile("" : "=r"(*cell) : "0"(sum) : "memory");
        sum += *cell;
    }
    return sum;
}

int main(void)
{
    int cell = 0;
    EXPECT(cautious_operands(&cell, 3, 4), 426);
    return wrong;
}
