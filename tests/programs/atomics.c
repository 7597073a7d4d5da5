/* Atomics: _Atomic objects under operators, stdatomic.h, and gcc's two sets of builtins. */
#include "expect.h"
#include <stdatomic.h>

int kernel_operators(_Atomic int *counter, _Atomic unsigned *mask, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        sum += (*counter)++;
        sum += *counter *= 2;
        *mask ^= 5u << i;
        sum += *mask + *counter;
    }
    return sum;
}

long kernel_library(atomic_long *cell, int n)
{
    long sum = 0;
    for (int i = 0; i < n; i++) {
        long expected = i & 1 ? atomic_load_explicit(cell, memory_order_acquire) : -1;
        sum += atomic_compare_exchange_strong(cell, &expected, expected + 10);
        sum += expected + atomic_fetch_add(cell, i);
        atomic_thread_fence(memory_order_seq_cst);
        atomic_store(cell, atomic_exchange(cell, 0) + 1);
    }
    return sum;
}

int kernel_builtins(int *plain, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        sum += *plain;
        sum += __atomic_add_fetch(plain, 3, __ATOMIC_RELAXED);
        sum += *plain;
        sum += __sync_val_compare_and_swap(plain, 7, 20);
        sum += __sync_fetch_and_or(plain, i);
    }
    return sum + *plain;
}

int main(void)
{
    _Atomic int counter = 1;
    _Atomic unsigned mask = 0;
    atomic_long cell = 4;
    int plain = 1;
    EXPECT(kernel_operators(&counter, &mask, 4), 299);
    EXPECT(kernel_library(&cell, 5), 182);
    EXPECT(kernel_builtins(&plain, 4), 352);
    return wrong;
}
