/* Attributes that change meaning: cleanup, aligned, may_alias, constructor, weak and alias. */
#include "expect.h"
#include <stdint.h>

typedef unsigned short __attribute__((may_alias)) AnyHalf;

static int released, started;

static void release(int *resource) { released = released * 3 + *resource; }
__attribute__((constructor)) static void start(void) { started = 11; }
__attribute__((weak)) int tunable(void) { return 2; }
int counter = 1;
extern int same_counter __attribute__((alias("counter")));

int cautious_cleanup(int n)
{
    for (int i = 0; i < n; i++) {
        __attribute__((cleanup(release))) int resource = i;
        if (i == 1)
            continue;
        resource += tunable();
        if (i == 3)
            return released;
    }
    return -1;
}

__attribute__((noinline, hot)) int kernel_aligned(int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        char pad __attribute__((unused)) = 0;
        _Alignas(64) char line[3] = {1};
        volatile uintptr_t address = (uintptr_t)line;
        sum += address % 64 + line[0] * started;
    }
    return sum;
}

unsigned kernel_may_alias(unsigned *word, AnyHalf *half, int n)
{
    unsigned sum = 0;
    for (int i = 0; i < n; i++) {
        sum += *word;
        half[i & 1] += 3;
        sum += *word;
    }
    return sum;
}

int kernel_alias(int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        sum += counter;
        same_counter += i;
        sum += counter;
    }
    return sum;
}

int main(void)
{
    unsigned word = 1;
    EXPECT(cautious_cleanup(9), 25);
    EXPECT(released, 80);
    EXPECT(kernel_aligned(3), 33);
    EXPECT(kernel_may_alias(&word, (AnyHalf *)&word, 4), 1179686);
    EXPECT(kernel_alias(5), 40);
    return wrong;
}
