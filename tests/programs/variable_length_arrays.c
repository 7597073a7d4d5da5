/* Variable-length arrays: parameters, pointers to them, typedefs, and storage that is reused. */
#include "expect.h"

int kernel_parameters(int n, int m, int a[n][m], int (*b)[n])
{
    int sum = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            b[j][i] = a[i][j] + i;
            sum += b[j][i] * (int)(sizeof a[0] / sizeof a[0][0]);
        }
    return sum + (int)(&b[2] - b);
}

int kernel_fixed_when_declared(int n)
{
    int sum = 0;
    for (int round = 0; round < 3; round++) {
        typedef short Row[n++];
        Row rows[2];
        n += 2;
        for (int i = 0; i < (int)(sizeof(Row) / sizeof(short)); i++)
            sum += rows[1][i] = (short)(i * n);
        sum += (int)sizeof rows + rows[1][1];
    }
    return sum;
}

/* Would take 400 MB of stack if leaving the block did not free the array. */
int kernel_storage(int size, int rounds)
{
    int sum = 0;
again: {
        volatile char buffer[size];
        buffer[0] = 1;
        buffer[size - 1] = rounds & 15;
        sum += buffer[0] + buffer[size - 1];
        if (--rounds > 0)
            goto again;
    }
    return sum;
}

int main(void)
{
    int a[2][3] = {{1, 2, 3}, {4, 5, 6}}, b[3][2];
    EXPECT(kernel_parameters(2, 3, a, b), 74);
    EXPECT(kernel_fixed_when_declared(3), 684);
    EXPECT(kernel_storage(200000, 2000), 17000);
    return wrong;
}
