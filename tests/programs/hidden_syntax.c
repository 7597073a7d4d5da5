/* What libclang does not show directly: see "What libclang hides" in docs/front-end.md. */
#include "expect.h"

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#define WHILE(condition) for (; condition;)
#define FROM(start) for (start;;)
#define STEPPING(step) for (;; step)

static int loops(void)
{
    int i = 0, sum = 0;
    WHILE(i < 3) sum += i++;
    FROM(i = 10) if (++i > 12) break;
    STEPPING(i++) if (i > 20) break;
    return sum + i;
}

typedef struct { int x; } Point;
enum colour { RED };
#define KIND(x)                                                                                    \
    _Generic(x, char: 1, char *: 2, const char *: 3, Point: 4, Point *: 5, int (*)[2]: 6,          \
             int (*)(void): 7, unsigned long: 8, _Complex float: 9, default: 0)

static int generic(void)
{
    const char letter = 'a';
    Point point = {0};
    int pair[2], triple[3];
    int digits[] = {KIND(letter), KIND("text"), KIND(&letter), KIND(point), KIND(&point),
                    KIND(&pair),  KIND(loops),  KIND(1UL),     KIND(1.0if), KIND(&triple)};
    int right = 0;
    for (int i = 0; i < 10; i++)
        right += digits[i] == (i + 1) % 10;
    return right + __builtin_choose_expr(__builtin_constant_p(right), 100, 0);
}

static int parameters(int list[4], int function(void))
{
    __typeof__(list) copy = list;
    int **address = &list;
    ++*address;
    return (sizeof copy == sizeof(int *)) + copy[0] + list[0] + (*&function)();
}

static int next(va_list *list)
{
    return va_arg(*list, int);
}

static int twice_over(va_list list)
{
    va_list copy;
    va_copy(copy, list);
    int sum = next(&copy) + va_arg(list, int);
    va_end(copy);
    return sum;
}

static int variadic(int count, ...)
{
    va_list list;
    va_start(list, count);
    int sum = twice_over(list);
    va_end(list);
    return sum;
}

typedef union { int *whole; unsigned *positive; } Either __attribute__((transparent_union));

static int transparent(Either either)
{
    return *either.whole;
}

struct deep { char c; struct { union { struct { int items[4]; }; long other; }; }; };

static int aligned(void)
{
    static _Alignas(double) char first;
    static char second __attribute__((aligned(4 * sizeof(long long))));
    char third __attribute__((aligned(1 << 6)));
    return (uintptr_t)&first % _Alignof(double) + (uintptr_t)&second % 32 + (uintptr_t)&third % 64;
}

int main(void)
{
    int list[4] = {10, 20}, two = 2;
    struct deep deep = {.items[2] = 5};
    EXPECT(loops(), 24);
    EXPECT(generic(), 10);
    EXPECT(parameters(list, loops), 55);
    EXPECT(variadic(1, 21), 42);
    EXPECT(transparent(list), 10);
    EXPECT((&deep)->items[two], 5);
    EXPECT(offsetof(struct deep, items[two]), offsetof(struct deep, items) + 2 * sizeof(int));
    EXPECT(aligned(), 0);
    EXPECT(two++ ?: 9, 2);
    EXPECT(two, 3);
    return wrong;
}
