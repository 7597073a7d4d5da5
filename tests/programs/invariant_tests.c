/* Loops with a test that no iteration changes, and loops with one that only seems so. */
#include "expect.h"

struct filter {
    int is_signed, gain;
};

int kernel_arms(int n, int rows[][4], int row, int mode)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        /* either way */
        if (mode == 2)
            sum += rows[row][i];
        else
            sum -= rows[row][i] * 2;
        if (mode == 2)
            sum++;
    }
    return sum;
}

int kernel_choice(int n, const int *v, unsigned char flags)
{
    int i = 0, sum = 0;
    while (i < n) {
        sum += flags & 4 ? v[i] : -v[i];
        i++;
    }
    return sum;
}

/* The arm that is chosen still has the type of both. */
double kernel_conversion(int n, const int *v, int is_fixed)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += (is_fixed ? 0.5 : v[i]) / 2;
    return sum;
}

int kernel_truth(int n, const int *v, int is_counted)
{
    int count = 0;
    for (int i = 0; i < n; i++)
        count += is_counted && v[i];
    return count;
}

int kernel_operands(int n, const int *v, const int *limit)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        if (limit && v[i] > *limit)
            break;
        if (v[i] < 0 || !limit)
            continue;
        sum += v[i];
    }
    return sum;
}

int kernel_loaded(int n, const int *v, const struct filter *filter)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        if (filter->is_signed)
            sum += v[i];
        else
            sum += v[i] & 7;
    }
    return sum;
}

int kernel_changing(int n, const int *v, int mode)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        if (mode)
            sum += v[i];
        if (v[i] == 1)
            mode = !mode;
    }
    return sum;
}

/* Neither test may run before the loop does. */
int kernel_unsafe(int n, int divisor)
{
    int sum = 0, mode;
    if (n > 0)
        mode = n & 1;
    for (int i = 0; i < n; i++) {
        if (100 / divisor > 3)
            sum += i;
        if (mode)
            sum += 10;
    }
    return sum;
}

int kernel_leaves(int n, const int *v, int strict)
{
    int i = 0;
    do {
        if (!strict) {
            if (v[i] == 4)
                goto found;
        } else if (v[i] < 0) {
            return -1;
        }
    } while (++i < n);
    return 100;
found:
    return i;
}

int main(void)
{
    int rows[2][4] = {{3, 1, 4, -1}, {5, 9, 2, 6}}, limit = 3;
    const int *v = rows[0];
    struct filter filters[] = {{1, 0}, {0, 0}};
    EXPECT(kernel_arms(4, rows, 1, 2), 26);
    EXPECT(kernel_arms(4, rows, 1, 0), -44);
    EXPECT(kernel_choice(4, v, 5), 7);
    EXPECT(kernel_choice(4, v, 3), -7);
    EXPECT(kernel_conversion(4, v, 0) * 2, 7);
    EXPECT(kernel_truth(4, v, 1), 4);
    EXPECT(kernel_operands(4, v, &limit), 4);
    EXPECT(kernel_operands(4, v, 0), 0);
    EXPECT(kernel_loaded(4, v, &filters[0]), 7);
    EXPECT(kernel_loaded(4, v, &filters[1]), 15);
    EXPECT(kernel_loaded(0, v, 0), 0);
    EXPECT(kernel_changing(4, v, 1), 4);
    EXPECT(kernel_changing(4, v, 0), 3);
    EXPECT(kernel_unsafe(0, 0), 0);
    EXPECT(kernel_unsafe(3, 5), 33);
    EXPECT(kernel_leaves(4, v, 0), 2);
    EXPECT(kernel_leaves(4, v, 1), -1);
    return wrong;
}
