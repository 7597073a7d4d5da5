/* Statement expressions, with loops and jumps inside, local labels, and ?: with no middle. */
#include "expect.h"

#define LARGER(a, b) ({ __typeof__(a) a_ = (a), b_ = (b); a_ > b_ ? a_ : b_; })
#define FIND(v, n, x) \
    ({ __label__ found; int at; for (at = 0; at < (n); at++) if ((v)[at] == (x)) goto found; \
       at = -1; found: at; })

int kernel_macros(const int *v, int n)
{
    int sum = 0, next = 0;
    for (int i = 0; i < n; i++)
        sum = sum * 3 + LARGER(v[next++], 3) + FIND(v, n, i) * FIND(v, n, 5) + (v[i] - 1 ?: 7);
    return sum + next;
}

int kernel_jumps(const int *v, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        int term = ({
            int part = 0;
            if (v[i] == 1)
                continue;
            if (v[i] > 8)
                break;
            for (int j = 0; j < v[i]; j++)
                part += j * n;
            part;
        });
        sum += term;
        ({ if (sum > 1000) return -1; });
    }
    return sum;
}

int main(void)
{
    int v[] = {3, 1, 4, 1, 5, 9, 2};
    EXPECT(kernel_macros(v, 7), 7171);
    EXPECT(kernel_jumps(v, 7), 133);
    return wrong;
}
