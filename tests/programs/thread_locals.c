/* _Thread_local objects: initialized and zeroed, in blocks, and reached through pointers. */
#include "expect.h"

_Thread_local int seed = 7;
static __thread long long history[4];

long long kernel_shared(int *maybe_seed, int n)
{
    for (int i = 0; i < n; i++) {
        history[i & 3] += seed * 3;
        *maybe_seed += i;
        history[0] += seed * 3;
    }
    return history[0] + history[3];
}

int kernel_block_scope(int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        static _Thread_local int visits = 100;
        extern _Thread_local int seed;
        sum += visits++ + seed;
    }
    return sum;
}

int main(void)
{
    int other = 0;
    EXPECT(kernel_shared(&other, 6), 189);
    EXPECT(kernel_shared(&seed, 6), 510);
    EXPECT(kernel_block_scope(3), 369);
    EXPECT(kernel_block_scope(3), 378);
    return wrong;
}
