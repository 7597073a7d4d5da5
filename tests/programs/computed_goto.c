/* Computed goto: a threaded interpreter, and label addresses held in a variable in a loop. */
#include "expect.h"

int kernel_interpreter(const unsigned char *code, int k)
{
    static void *const handlers[] = {&&halt, &&add, &&twice, &&repeat};
    const unsigned char *pc = code;
    int value = 0, rounds = 3;
    goto *handlers[*pc++];
add:
    value += *pc++ + k * k;
    goto *handlers[*pc++];
twice:
    for (int i = 0; i < 2; i++)
        value += value + k * k;
    k++;
    goto *handlers[*pc++];
repeat:
    if (--rounds)
        pc = code;
    goto *handlers[*pc++];
halt:
    return value;
}

int kernel_labels_in_loop(int n, int k)
{
    void *next = &&even;
    int sum = 0;
    for (int i = 0; i < n; i++) {
        goto *next;
    even:
        sum += i * (k + 1);
        next = &&odd;
        continue;
    odd:
        sum *= k + 1;
        next = &&even;
    }
    return sum;
}

int main(void)
{
    unsigned char code[] = {1, 5, 2, 1, 1, 3, 0};
    EXPECT(kernel_interpreter(code, 2), 1486);
    EXPECT(kernel_labels_in_loop(7, 2), 108);
    return wrong;
}
