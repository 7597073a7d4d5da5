/* Variadic functions: promotions, more arguments than registers, structs, va_copy. */
#include "expect.h"
#include <stdarg.h>

struct pair { int count; double weight; };

double kernel_list(const char *format, va_list list)
{
    double sum = 0;
    for (; *format; format++) {
        sum *= 2;
        switch (*format) {
        case 'i': sum += va_arg(list, int); break;
        case 'l': sum += va_arg(list, long long); break;
        case 'd': sum += va_arg(list, double); break;
        case 's': sum += *va_arg(list, const char *); break;
        case 'p': sum += va_arg(list, struct pair).weight; break;
        default: (void)va_arg(list, int);
        }
    }
    return sum;
}

double kernel_twice(const char *format, ...)
{
    double sum = 0;
    va_list list, copy;
    va_start(list, format);
    for (int round = 0; round < 2; round++) {
        va_copy(copy, list);
        sum += kernel_list(format, copy);
        va_end(copy);
    }
    va_end(list);
    return sum;
}

double kernel_caller(int n, float f, signed char c)
{
    double sum = 0;
    for (short i = 0; i < n; i++)
        sum += kernel_twice("id-lspiiiddddddddd", c, f * i, 0, 1LL << 33, "A", (struct pair){1, 2},
                            i, 2, 3, 1., 2., 3., 4., 5., 6., 7., 8., f);
    return sum;
}

int main(void)
{
    EXPECT(kernel_twice(""), 0);
    EXPECT(kernel_caller(3, 1.5f, -4), 844424930859921);
    return wrong;
}
