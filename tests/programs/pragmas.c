/* Pragmas, which must stay with their statements: OpenMP, unrolling, STDC, pack, push_macro. */
#include "expect.h"

#define FACTOR 2
#define UNROLLED _Pragma("GCC unroll 2")

int cautious_loops(int n, int a[][4], int k)
{
    int sum = 0;
#pragma omp parallel for reduction(+ : sum)
    for (int i = 0; i < n; i++)
#pragma GCC unroll 4
        for (int j = 0; j < 4; j++)
            sum += a[i][j] * (k + 1);
    UNROLLED
    for (int i = 0; i < n; i++)
        sum += a[k][i];
    return sum;
}

double cautious_contraction(const double *x, int n, double k)
{
#pragma STDC FP_CONTRACT OFF
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += x[i] * (k + 1);
    return sum;
}

int cautious_state(int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
#pragma pack(push, 1)
        struct tight { char c; int i; };
#pragma pack(pop)
#pragma push_macro("FACTOR")
#undef FACTOR
#define FACTOR 100
        sum += FACTOR * n + sizeof(struct tight);
#pragma pop_macro("FACTOR")
        sum += FACTOR * n;
    }
    return sum;
}

int main(void)
{
    int a[3][4] = {{1, 2, 3, 4}, {5, 6, 7, 8}, {9}};
    double x[] = {0.5, 1.25, 8};
    EXPECT(cautious_loops(3, a, 1), 108);
    EXPECT(cautious_contraction(x, 3, 3), 39);
    EXPECT(cautious_state(3), 933);
    return wrong;
}
