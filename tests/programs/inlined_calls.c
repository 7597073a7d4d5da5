/* Small functions whose meaning depends on having their own frame, objects or arguments. */
#include "expect.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

static volatile int zero;

struct pair {
    char tag;
    union {
        double real;
        long long whole;
    } as;
};

static int next_ticket(void)
{
    static int ticket;
    return ++ticket;
}

static int change_argument(int n)
{
    n += 5;
    return n;
}

static int on_stack(int n)
{
    volatile char *room = __builtin_alloca(n);
    room[n - 1] = 1;
    return room[n - 1];
}

static int first_variadic(int count, ...)
{
    va_list list;
    va_start(list, count);
    int first = va_arg(list, int);
    va_end(list);
    return first;
}

static int by_label(int n)
{
    static void *const places[] = {&&even, &&odd};
    goto *places[n & 1];
even:
    return 10;
odd:
    return 11;
}

static jmp_buf again;

static void leave(void)
{
    longjmp(again, 7);
}

static int catches(void)
{
    if (setjmp(again))
        return 7;
    leave();
    return 0;
}

static int is_odd(int n);

static int is_even(int n)
{
    return n ? is_odd(n - 1) : 1;
}

static int is_odd(int n)
{
    return n ? is_even(n - 1) : 0;
}

static int differs_from_own(const int *other)
{
    int own = 1;
    return other ? other != &own : 0;
}

static int lends_own(int (*callee)(const int *))
{
    int own = 2;
    return callee(&own) + own;
}

static struct pair swapped(struct pair *into, struct pair value)
{
    struct pair old = *into;
    *into = value;
    return old;
}

static unsigned read_word(const void *bytes)
{
    unsigned word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static void set_through(int **pointer, int value)
{
    **pointer = value;
}

static void structs(void)
{
    struct pair a = {'a', {1.5}}, b = {'b', {2.5}};
    struct pair *volatile hidden = &b;
    double *real = &hidden->as.real;
    for (int i = zero; i < 3; i++) {
        struct pair copy = *hidden;
        *real += copy.as.real;
        copy = *hidden;
        a = swapped(&a, copy);
        EXPECT(a.tag + copy.as.real, 'a' + (5 << i));
    }
}

int main(void)
{
    int sum = 0, n = 3 + zero, *pointer = &sum;
    for (int i = 0; i < 20000; i++)
        sum += on_stack(4000 + zero);
    EXPECT(sum, 20000);
    EXPECT(next_ticket() + next_ticket(), 3);
    EXPECT(change_argument(n) + change_argument(n) + n, 19);
    EXPECT(first_variadic(1, n) + first_variadic(2, 4, 5), 7);
    EXPECT(by_label(n) + by_label(n + 1), 21);
    EXPECT(catches() + n, 10);
    EXPECT(is_even(n + 7) * 2 + is_odd(n + 7), 2);
    EXPECT(lends_own(differs_from_own), 3);
    EXPECT(read_word("\1\1\1\1\1" + (n & 1)), 0x01010101);
    set_through(&pointer, 9);
    EXPECT(sum, 9);
    structs();
    return wrong;
}
