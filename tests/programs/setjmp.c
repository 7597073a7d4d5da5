/* setjmp: after the jump, memory and volatile locals are current, and unchanged locals intact. */
#include "expect.h"
#include <setjmp.h>

static jmp_buf retry;
static int progress;

static void step(int i)
{
    if (++progress % 3 == 0)
        longjmp(retry, i + 1);
}

int cautious_retries(int n, int k)
{
    volatile int sum = 0, i = 0;
    int fixed = n * k;
    progress = 0;
    if (setjmp(retry))
        sum += 1000 * progress + fixed;
    for (; i < n; i++) {
        sum += n * k + progress;
        step(i);
    }
    return sum;
}

/* Calls no setjmp itself, but its stores must be done when the jump leaves it. */
void kernel_interrupted(int *total, int n)
{
    for (int i = 0; i < n; i++) {
        *total += i + 1;
        step(i);
    }
}

int main(void)
{
    static int total;
    EXPECT(cautious_retries(7, 2), 18227);
    progress = 0;
    if (!setjmp(retry))
        kernel_interrupted(&total, 10);
    EXPECT(total, 6);
    return wrong;
}
