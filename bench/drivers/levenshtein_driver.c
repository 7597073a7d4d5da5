#include "harness.h"

void kernel_levenshtein(const char *a, size_t a_length, const char *b, size_t b_length, int *table);

void drive(void)
{
    void *a = bytes(N, 4);
    void *b = bytes(M, 4);
    void *table = zeros((N + 1) * (M + 1), sizeof(int));
    RUN(kernel_levenshtein, a, N, b, M, table);
}
