/* The common builtins: bit counts, overflow tests, hints, alloca, memory, and type questions. */
#include "expect.h"
#include <stddef.h>

struct packet { char kind; int words[4]; };

long long kernel_bits(unsigned x, int n)
{
    long long sum = 0;
    for (int i = 0; __builtin_expect(i < n, 1); i++) {
        x = x * 2654435761u | 16;
        sum += __builtin_popcount(x) + __builtin_clz(x) * __builtin_ctzll((long long)x << 20);
        sum += (__builtin_bswap32(x) >> 20) + __builtin_ffs(i) + __builtin_abs(i - 3);
        if (x == 0)
            __builtin_unreachable();
    }
    return sum;
}

long long kernel_overflow(int factor, int n)
{
    int product = 1;
    unsigned char small = 0;
    long long sum = 0;
    for (int i = 0; i < n; i++) {
        sum += __builtin_mul_overflow(product, factor, &product) << i;
        sum += __builtin_add_overflow(small, 100, &small);
        sum += product % 1000 + small;
    }
    return sum;
}

int kernel_memory(int n)
{
    struct link { struct link *next; int value; } *list = NULL;
    int sum = 0;
    for (int i = 0; i < n; i++) {
        struct link *fresh = __builtin_alloca(sizeof *fresh), model = {list, i + 1};
        __builtin_memcpy(fresh, &model, sizeof model);
        __builtin_prefetch(list);
        list = fresh;
    }
    for (; list; list = list->next)
        sum = sum * 10 + list->value;
    return sum;
}

int kernel_questions(double x, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        sum += offsetof(struct packet, words[i]) + __builtin_constant_p(3 + 4);
        sum += __builtin_choose_expr(__builtin_types_compatible_p(int, __typeof__(i)), i, n++);
        sum += !!__builtin_isnan(x) + (x < __builtin_inf()) + (int)__builtin_fabs(x);
    }
    return sum;
}

int main(void)
{
    EXPECT(kernel_bits(1, 6), 14288);
    EXPECT(kernel_overflow(1291, 6), 982);
    EXPECT(kernel_memory(4), 4321);
    EXPECT(kernel_questions(-2.5, 4), 62);
    return wrong;
}
