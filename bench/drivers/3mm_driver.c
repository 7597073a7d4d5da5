#include "harness.h"

void kernel_3mm(int n, int m, int p, REAL ARRAY2(A, N, P), REAL ARRAY2(B, P, M),
                REAL ARRAY2(C, M, N), REAL ARRAY2(D, N, P), REAL ARRAY2(AB, N, M),
                REAL ARRAY2(CD, M, P), REAL ARRAY2(G, N, P));

void drive(void)
{
    void *A = reals(N * P);
    void *B = reals(P * M);
    void *C = reals(M * N);
    void *D = reals(N * P);
    void *AB = reals(N * M);
    void *CD = reals(M * P);
    void *G = reals(N * P);
    RUN(kernel_3mm, N, M, P, A, B, C, D, AB, CD, G);
}
